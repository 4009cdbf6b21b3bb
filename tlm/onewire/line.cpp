#include "line.h"

#include <memory>

#include <sensorbus/tlm/kernel/timer.h>

namespace sensorbus::onewire {

std::function<double()> Tap::hold_peaks(const PeakHolder& start) {
  const auto holder = std::make_shared<PeakHolder>(start);
  on_switching([this, holder] { holder->top_up(voltage(), now()); });
  listen([](bool) {});  // so that it never dozes
  return [holder] { return holder->at(now()); };
}

}  // namespace sensorbus::onewire
