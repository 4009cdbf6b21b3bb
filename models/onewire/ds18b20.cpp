#include "ds18b20.h"

namespace sensorbus::onewire {
namespace {

// The slow corner is the data sheet's limit. Genuine parts take 580 to 615 ms (C. Petrich's
// survey).
Time conversion_time(Corner corner) {
  return corner == Corner::slow ? longest_conversion : corner == Corner::fast ? 580ms : 600ms;
}

// The data sheet's longest and typical write times.
Time copy_time(Corner corner) {
  return corner == Corner::slow ? 10ms : 2ms;
}

// The data sheet's greatest and typical active currents.
Amperes active_current(Corner corner) {
  return {corner == Corner::slow ? 1.5e-3 : 1e-3};
}

// The code 07FF, which a genuine part gives for a conversion that failed (C. Petrich's survey).
constexpr Celsius failed_conversion{127.9375};

}  // namespace

Ds18b20::Ds18b20(Tap& tap, Rom rom, const Ds18b20Spec& spec, Thermometer thermometer)
    : spec_(spec),
      thermometer_(std::move(thermometer)),
      reservoir_(spec.parasite ? std::make_unique<Reservoir>(
                                     tap, [this](Reservoir::Loss loss) { on_loss(loss); })
                               : nullptr),
      functions_(*this, spec.eeprom, spec.parasite),
      logic_(rom, functions_),
      link_(tap, slave_timing(spec.corner), logic_),
      conversion_([this] { end_conversion(); }),
      copy_([this] { end_copy(); }) {
  // External power is taken to come through the same cable.
  tap.on_connection([this](bool connected) {
    if (!connected) restart();
    away_ = away_ || !connected;
  });
  if (spec.parasite) tap.attend([this](bool level) { away_ = away_ && !level; });
}

void Ds18b20::begin_conversion(int resolution) {
  history_.last_begun = now();
  history_.starved = false;
  conversion_.start(spec_.conversion_time.value_or(conversion_time(spec_.corner)) /
                    (1 << (12 - resolution)));
  if (reservoir_) reservoir_->begin_work(active_current(spec_.corner));
}

void Ds18b20::end_conversion() {
  history_.starved = !end_work();
  history_.held = history_.starved ? std::nullopt : history_.last_begun;
  functions_.end_conversion(history_.starved ? failed_conversion : thermometer_(now()));
}

void Ds18b20::begin_copy() {
  copy_.start(copy_time(spec_.corner));
  if (reservoir_) reservoir_->begin_work(active_current(spec_.corner));
}

void Ds18b20::end_copy() {
  functions_.end_copy(end_work());
}

bool Ds18b20::end_work() {
  if (!reservoir_ || reservoir_->end_work()) return true;
  if (on_brown_out) on_brown_out(BrownOut::sagged);
  return false;
}

void Ds18b20::on_loss(Reservoir::Loss loss) {
  if (away_) return;
  history_.starved = functions_.converting();
  restart();
  if (on_brown_out)
    on_brown_out(loss == Reservoir::Loss::work ? BrownOut::starved : BrownOut::long_low);
}

void Ds18b20::restart() {
  if (reservoir_) reservoir_->end_work();
  conversion_.cancel();
  copy_.cancel();
  history_.held.reset();
  history_.restarted = now();
  functions_.power_on();
  logic_.deselect();
}

}  // namespace sensorbus::onewire
