// The DS9097: a UART whose TX pulls the line low, and whose RX hears it. At 9600 baud the byte F0
// is a reset; at 115200 baud, 00 is a write-0 and FF a write-1 or a read. There is no strong
// pull-up.
#pragma once

#include <memory>

#include <sensorbus/tlm/onewire/line.h>

#include "master_driver.h"

namespace sensorbus::onewire {

class SerialAdapter {
 public:
  /// `tap` is the master's.
  SerialAdapter(MasterDriver& driver, Tap& tap);

  /// Sends eight data bits and one stop bit, and returns the line at the middle of each data bit.
  std::uint8_t exchange(std::uint8_t byte, unsigned baud);

 private:
  struct Frame {
    std::optional<Time> start;
    std::vector<std::pair<Time, bool>> edges;
  };

  void pulse(Time low, Time high, Time bit);

  MasterDriver& driver_;
  Tap& tap_;
  std::shared_ptr<Frame> frame_ = std::make_shared<Frame>();  ///< the tap's listeners outlive us
};

}  // namespace sensorbus::onewire
