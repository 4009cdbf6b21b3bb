#include "reservoir.h"

namespace sensorbus::onewire {
namespace {

constexpr Time grace = 10us;
constexpr double hysteresis = 0.01;

}  // namespace

Reservoir::Reservoir(Tap& tap, std::function<void(Loss)> on_loss)
    : held_(tap.hold_peaks({capacitance, standby, lost})),
      on_loss_(std::move(on_loss)),
      load_(tap.add_load()),
      above_enough_(tap.add_comparator(enough, {enough.value + hysteresis},
                                       [this](bool above) { on_level(sag_, enough, above); })),
      above_lost_(tap.add_comparator(lost, {lost.value + hysteresis},
                                     [this](bool above) { on_level(loss_, lost, above); })),
      grace_([this] { draw(); }),
      sag_([this] { sagged_ = true; }),
      loss_([this] { on_loss_(Loss::work); }) {
  tap.attend([this](bool level) {
    if (level && held_() < lost.value) on_loss_(Loss::long_low);
  });
}

void Reservoir::begin_work(Amperes current) {
  end_work();
  current_ = current;
  sagged_ = false;
  grace_.start(grace);
}

bool Reservoir::end_work() {
  for (Timer* timer : {&grace_, &sag_, &loss_}) timer->cancel();
  above_enough_.enable(false);
  above_lost_.enable(false);
  load_.set({});
  return !sagged_;
}

void Reservoir::draw() {
  load_.set(Source::drain(current_, {1.0}, {1.5}));
  above_enough_.enable(true);
  above_lost_.enable(true);
  on_level(sag_, enough, above_enough_.level());
  on_level(loss_, lost, above_lost_.level());
}

// The reservoir bridges a dip of the line, but at this current only for a microsecond or two.
void Reservoir::on_level(Timer& timer, Volts level, bool above) {
  if (above) return timer.cancel();
  const double spare = std::max(0.0, held_() - level.value);
  timer.start(from_seconds(capacitance.value * spare / current_.value));
}

}  // namespace sensorbus::onewire
