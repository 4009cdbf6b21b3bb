#include "ows.h"

#include <fmt/core.h>

namespace sensorbus::onewire {

Ows::Ows(Tap& tap, Rom rom, const OwsSpec& spec, OwsSensor& sensor, SupercapClock& clock)
    : tap_(tap),
      spec_(spec),
      sensor_(sensor),
      supercap_(tap, clock, spec.supercap, spec.mcu.least_supply,
                [this](bool on) { on_power(on); }),
      functions_(*this, sensor.describe(), spec.filter),
      logic_(rom, functions_),
      link_(tap, ows_timing, logic_),
      timer_([this] { on_timer(); }) {
  tap.listen([this](bool level) { on_edge(level); });
  supercap_.powered() ? on_power(true) : enter(Mode::off);
}

void Ows::enter(Mode mode, Amperes more) {
  mode_ = mode;
  if (mode != Mode::run) link_.stop();
  const OwsMcu& mcu = spec_.mcu;
  switch (mode) {
    case Mode::off: return supercap_.set(Charging::cold_start, mcu.stop);
    case Mode::stop: return supercap_.set(Charging::controlled, mcu.stop);
    case Mode::charge_pause: return supercap_.set(Charging::controlled, mcu.pause);
    default: return supercap_.set(Charging::trickle, {mcu.run.value + more.value});
  }
}

void Ows::on_power(bool on) {
  timer_.cancel();
  if (on) {
    functions_.power_on();
    sensor_.init();
    return enter(Mode::stop);
  }
  history_.held.reset();
  history_.restarted = now();
  absence_ = "it lost power";
  enter(Mode::off);
  if (on_brown_out) on_brown_out();
}

void Ows::on_edge(bool level) {
  last_edge_ = now();
  level ? on_long_low(now() - fall_, link_.answers_reset()) : on_fall();
}

void Ows::on_fall() {
  fall_ = now();
  mode_at_fall_ = mode_;
  // A module that is pulled out sees its line fall too, but its pin is then left open.
  if (mode_ != Mode::stop || !tap_.connected()) return;
  enter(Mode::waking);
  timer_.start(ows_wake_up(spec_.clock));
}

std::string Ows::unpowered() {
  return fmt::format("its supercapacitor was at {:.2f} V, and it starts at {:.2f} V",
                     supercap_.voltage().value,
                     spec_.mcu.least_supply.value + SupercapSpec::hysteresis.value);
}

void Ows::on_long_low(Time low, bool taken_for_reset) {
  if (low < slave_timing(Corner::fast).shortest_reset) return;
  if (taken_for_reset) {
    absence_.clear();
  } else if (mode_at_fall_ == Mode::off) {
    absence_ = unpowered();
  } else if (mode_at_fall_ == Mode::charge_pause || mode_at_fall_ == Mode::measuring) {
    absence_ = "it was still busy with a Convert, and heard nothing";
  } else if (low < ows_timing.shortest_reset || low > ows_timing.longest_reset) {
    absence_ = fmt::format("it takes only {} to {} for a reset, and saw {}",
                           to_text(ows_timing.shortest_reset), to_text(ows_timing.longest_reset),
                           to_short_text(low));
  } else {
    absence_ = fmt::format("at {} it takes {} to wake up, and missed the reset",
                           to_text(spec_.clock), to_short_text(ows_wake_up(spec_.clock)));
  }
}

void Ows::begin_conversion() {
  history_.last_begun = now();
  enter(Mode::charge_pause);
  timer_.start(ows_charge_pause);
}

void Ows::on_timer() {
  switch (mode_) {
    case Mode::waking: {
      // The firmware cannot time its own sleep, so it takes a fixed time to have passed.
      const Time credit = std::min(ows_wake_up(spec_.clock), ows_wake_up(ows_usual_clock));
      link_.start(now() - credit);
      enter(Mode::run);
      return timer_.start(spec_.stay_awake);
    }
    case Mode::charge_pause: {
      const OwsSensor::Demand demand = sensor_.measure();
      enter(Mode::measuring, demand.current);
      return timer_.start(demand.duration);
    }
    case Mode::measuring:
      functions_.end_conversion(sensor_.read());
      history_.held = history_.last_begun;
      link_.start(now());
      enter(Mode::run);
      return timer_.start(spec_.stay_awake);
    default:
      if (last_traffic) last_edge_ = std::max(last_edge_, last_traffic());
      if (last_edge_ + spec_.stay_awake <= now()) return enter(Mode::stop);
      return timer_.start(last_edge_ + spec_.stay_awake - now());
  }
}

}  // namespace sensorbus::onewire
