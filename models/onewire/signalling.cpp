#include "signalling.h"

#include <algorithm>

#include <sensorbus/tlm/kernel/sc_time.h>

namespace sensorbus::onewire {
namespace {

// A hold-off looks again soon, as the current may only be charging the cable, and then less often.
constexpr Time first_poll = 20us;
constexpr Time last_poll = 10ms;

}  // namespace

Time Signalling::held_off() const {
  return held_off_ + now() - holding_since_.value_or(now());
}

// Once it has given up, it does not wait again until it has seen the current under the limit.
void Signalling::hold_off() {
  if (!front_end_.hold_off) return;
  const auto busy = [&] { return tap_.supplied() > *front_end_.hold_off; };
  holding_since_ = now();
  for (Time poll = first_poll; busy() && !overloaded_; poll = std::min(2 * poll, last_poll)) {
    sc_core::wait(to_sc(poll));
    overloaded_ = busy() && now() - *holding_since_ >= front_end_.longest_hold_off;
    if (overloaded_ && on_overload) on_overload(tap_.supplied());
  }
  overloaded_ = busy();
  held_off_ = held_off();
  holding_since_.reset();
}

}  // namespace sensorbus::onewire
