#include "transaction_link.h"

#include <sensorbus/tlm/kernel/sc_time.h>

namespace sensorbus::onewire {

TransactionLink::TransactionLink(SteadyLine& line, Tap& tap, const MasterTiming& initial,
                                 const FrontEnd& front_end)
    : Signalling(tap, initial), line_(line) {
  front_end_ = front_end;
  if (front_end.idle_high) line.rest(0ns, idle_delay);
}

void TransactionLink::resume(Time lead) {
  const Time before = std::exchange(kernel_, now());
  const bool paused = kernel_ + lead > local_;
  local_ = std::max(local_, kernel_ + lead);
  paused || kernel_ != before ? synchronise() : look_ahead();
  if (local_ >= horizon_) synchronise();
}

void TransactionLink::synchronise() {
  if (local_ > kernel_) sc_core::wait(to_sc(local_ - kernel_));
  kernel_ = local_;
  line_.stir();
  look_ahead();
}

void TransactionLink::look_ahead() {
  horizon_ = kernel_ + (line_.watched() ? 0ns : time_to_next_activity(1h));
}

void TransactionLink::wake_slaves() {
  synchronise();
  slaves_.wake();
  look_ahead();
}

Signalling::ResetOutcome TransactionLink::reset() {
  if (front_end_.hold_off) {
    synchronise();
    hold_off();
    kernel_ = local_ = now();
  }
  wake_slaves();
  const Time fall = local_;
  strong_ = false;
  slaves_.on_fall(fall);
  drive(Drive::low);
  pass(fall + timing.reset_low);
  drive(Drive::release);

  const Time rise = local_;
  const std::vector<SteadyLine::Starved>& starved = line_.starved();
  if (!starved.empty()) on_starved(rise, starved.front());
  stuck_ = !starved.empty() && starved.front().tap == 0;
  std::vector<std::size_t> deaf;
  for (const SteadyLine::Starved& each : starved) {
    if (each.tap > 0) deaf.push_back(each.tap - 1);
  }
  const bool presence = slaves_.on_reset(fall, rise, deaf);
  announce(fall);
  if (presence) {
    pass(rise + slaves_.together().presence_wait);
    const Time answer = local_;
    drive(Drive::low);
    pass(answer + slaves_.together().presence_low);
    drive(Drive::release);
    announce(answer);
  }
  pass(rise + timing.reset_high);
  return {presence, stuck_};
}

void TransactionLink::announce(Time fall) {
  slaves_.on_pulse(fall, local_);
  if (!stuck_) on_pulse(fall, local_);
}

// Up to the rise, where the slaves take the bit. Returns the bit on the line.
bool TransactionLink::slot(Time low, bool bit) {
  if (slaves_.drowsy()) wake_slaves();
  const Time fall = local_;
  const bool answer = slaves_.answer(fall);
  drive(Drive::low);
  pass(fall + (answer ? low : std::max(low, slaves_.together().sample)));
  announce(fall);
  if (slaves_.ends_command()) {
    synchronise();
    slaves_.on_slot(bit && answer);
    look_ahead();
  } else {
    slaves_.on_slot(bit && answer);
  }
  return answer && !stuck_;
}

void TransactionLink::write(bool bit, bool then_strong) {
  const Time fall = local_;
  const Time low = bit ? timing.write1_low : timing.write0_low;
  slot(low, bit);
  if (timing.boost > 0ns) {
    drive(Drive::high);
    if (!then_strong) pass(fall + low + timing.boost);
  } else if (then_strong) {
    drive(Drive::release);
    pass(fall + low + std::min(strong_pullup_delay, timing.recovery));
  }
  strong_ = then_strong;
  drive(then_strong ? Drive::high : Drive::release);
  pass(fall + std::max(timing.slot, low + timing.recovery));
}

bool TransactionLink::read(bool then_strong) {
  const Time end = local_ + std::max(timing.slot, timing.read_low + timing.recovery);
  const bool bit = slot(timing.read_low, true);
  drive(Drive::release);
  if (timing.boost > 0ns) {
    pass(end - timing.boost);
    drive(Drive::high);
  }
  pass(end);
  strong_ = then_strong;
  return bit;
}

void TransactionLink::set_strong_pullup(bool on) {
  strong_ = on;
  if (on || !front_end_.idle_high) drive(on ? Drive::high : Drive::release);
  if (front_end_.idle_high) line_.rest(local_, idle_delay);
}

}  // namespace sensorbus::onewire
