#include "slave_link.h"

#include <utility>

namespace sensorbus::onewire {

SlaveLink::SlaveLink(Tap& tap, const SlaveTiming& timing, SlaveLogic& logic)
    : tap_(tap), timing_(timing), logic_(logic), timer_([this] { on_timer(); }) {
  tap_.attend([this](bool level) {
    if (std::exchange(dozing_, false)) fall_ = tap_.fell();
    if (state_ != State::stopped) level ? on_rise() : on_fall();
  });
}

void SlaveLink::stop() {
  state_ = State::stopped;
  timer_.cancel();
  tap_.drive(Drive::release);
  logic_.deselect();
}

void SlaveLink::start(Time fall) {
  state_ = State::ready;
  fall_ = fall;
  dozing_ = tap_.doze(0ns);
}

void SlaveLink::on_fall() {
  fall_ = now();
  if (state_ != State::ready) return;
  if (fall_ - ready_since_ > timing_.slot_timeout) logic_.deselect();
  const Turn turn = logic_.turn();
  if (turn == Turn::ignore) return;
  if (turn == Turn::send_zero) tap_.drive(Drive::low);
  state_ = turn == Turn::receive ? State::receiving : State::sending;
  timer_.start(timing_.sample);
}

void SlaveLink::on_rise() {
  ready_since_ = now();
  const Time low = ready_since_ - fall_;
  if (low >= timing_.shortest_reset && low <= timing_.longest_reset) {
    logic_.on_reset();
    state_ = State::before_presence;
    timer_.start(timing_.presence_wait);
  } else if (low - timing_.sample > timing_.low_timeout && !after_presence_) {
    state_ = State::ready;
    logic_.deselect();
  } else if (state_ == State::received_zero) {
    // A reset begins like a 0, so a 0 counts only once the line has risen in time.
    state_ = State::ready;
    logic_.on_slot(false);
  }
  after_presence_ = false;
  // Only a reset concerns a slave that is not addressed.
  if (state_ == State::ready && logic_.turn() == Turn::ignore)
    dozing_ = tap_.doze(timing_.shortest_reset);
}

void SlaveLink::on_timer() {
  const State state = state_;
  state_ = State::ready;
  ready_since_ = now();
  if (state == State::before_presence) {
    state_ = State::presence;
    after_presence_ = true;
    tap_.drive(Drive::low);
    timer_.start(timing_.presence_low);
  } else if (state == State::receiving && !tap_.level()) {
    state_ = State::received_zero;
  } else {
    tap_.drive(Drive::release);
    if (state != State::presence) logic_.on_slot(true);
  }
}

}  // namespace sensorbus::onewire
