#include "master_link.h"

#include <algorithm>

#include <sensorbus/tlm/kernel/sc_time.h>

namespace sensorbus::onewire {

MasterLink::MasterLink(Tap& tap, const MasterTiming& initial)
    : Signalling(tap, initial), idle_([this] { tap_.drive(Drive::high); }) {}

void MasterLink::fit(const FrontEnd& front_end, Volts supply) {
  front_end_ = front_end;
  if (front_end.active_pullup) active_pullup_.emplace(tap_, *front_end.active_pullup, supply);
  end();
}

MasterLink::ResetOutcome MasterLink::reset() {
  hold_off();
  begin(Pulse::reset);
  wait_until(timing.reset_low);
  tap_.drive(Drive::release);
  wait_until(timing.reset_low + timing.presence_sample);
  const bool presence = !sample(Pulse::reset);
  wait_until(timing.reset_low + timing.reset_high);
  end();
  return {presence, !tap_.level()};
}

void MasterLink::write(bool bit, bool then_strong) {
  const Time low = bit ? timing.write1_low : timing.write0_low;
  begin(bit ? Pulse::write1 : Pulse::write0);
  wait_until(low);
  if (timing.boost > 0ns) {
    tap_.drive(Drive::high);
    if (!then_strong) wait_until(low + timing.boost);
  } else if (then_strong) {
    tap_.drive(Drive::release);
    wait_until(low + std::min(strong_pullup_delay, timing.recovery));
  }
  strong_ = then_strong;
  tap_.drive(then_strong ? Drive::high : Drive::release);
  wait_until(std::max(timing.slot, low + timing.recovery));
  end();
}

bool MasterLink::read(bool then_strong) {
  begin(Pulse::read);
  if (timing.read_low <= timing.sample) {
    wait_until(timing.read_low);
    tap_.drive(Drive::release);
  }
  wait_until(timing.sample);
  const bool bit = sample(Pulse::read);
  wait_until(timing.read_low);
  tap_.drive(Drive::release);
  const Time length = std::max(timing.slot, timing.read_low + timing.recovery);
  if (timing.boost > 0ns) {
    wait_until(length - timing.boost);
    tap_.drive(Drive::high);
  }
  wait_until(length);
  set_strong_pullup(then_strong);
  return bit;
}

void MasterLink::set_strong_pullup(bool on) {
  strong_ = on;
  if (on || !front_end_.idle_high) tap_.drive(on ? Drive::high : Drive::release);
  end();
}

bool MasterLink::stall(Time duration) {
  stalled_ += duration;
  return pulsing_;
}

void MasterLink::begin(Pulse pulse) {
  idle_.cancel();
  pulsing_ = true;
  start_ = now();
  stalled_ = 0ns;
  for (const Probe& probe : pulse_probes_) probe(pulse);
  strong_ = false;
  tap_.drive(Drive::low);
}

void MasterLink::wait_until(Time offset) const {
  while (start_ + stalled_ + offset > now())
    sc_core::wait(to_sc(start_ + stalled_ + offset - now()));
}

bool MasterLink::sample(Pulse pulse) const {
  for (const Probe& probe : sample_probes_) probe(pulse);
  return tap_.level();
}

void MasterLink::end() {
  pulsing_ = false;
  if (front_end_.idle_high) idle_.start(idle_delay);
}

}  // namespace sensorbus::onewire
