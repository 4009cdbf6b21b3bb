// The slaves of a bus at the transaction level, where resets and bits go straight to their logic.
//
// After a reset all slaves are in the same state, so the group hears the ROM command, and the code
// of a Match ROM, on their behalf. A slave that is not addressed stays as it was, ready for the
// next reset at no cost.
#pragma once

#include <deque>
#include <unordered_map>

#include "ows.h"

namespace sensorbus::onewire {

class SlaveGroup {
 public:
  /// Before the simulation starts. `ows` is null for other devices.
  void add(Tap& tap, SlaveLink& link, Ows* ows);

  /// The earliest presence pulse, to the end of the latest; and the longest 0.
  const SlaveTiming& together() const { return together_; }

  /// Whether one may have to be woken, so that `wake` must come, at the fall's own time. It must
  /// before every reset.
  bool drowsy() const { return drowsy_; }
  void wake();
  void on_fall(Time time) { last_edge_ = time; }
  void on_pulse(Time fall, Time rise) {
    last_fall_ = fall;
    last_edge_ = rise;
  }
  /// Returns whether any answers it. Those in `deaf`, as numbered by `add`, do not hear it.
  bool on_reset(Time fall, Time rise, std::span<const std::size_t> deaf);

  /// At a slot's fall, in place of `on_fall`: whether all leave the line alone.
  bool answer(Time fall) {
    if (fall - last_edge_ > least_patience_) time_out(fall);
    on_fall(fall);
    bool level = true;
    for (const Slave* slave : addressed_) level = level && slave->logic.turn() != Turn::send_zero;
    return level;
  }
  /// Whether this slot ends a function command, so that `on_slot` must come at its own time.
  bool ends_command() const {
    return std::ranges::any_of(addressed_, [](auto* slave) { return slave->logic.ends_command(); });
  }
  void on_slot(bool bit) {
    if (awaited_ > 0) {
      shift_ = shift_ >> 1 | std::uint64_t{bit} << 63;
      if (--awaited_ == 0) on_address();
      return;
    }
    for (Slave* slave : addressed_) slave->logic.on_slot(bit);
    std::erase_if(addressed_, [](const Slave* slave) { return slave->logic.idle(); });
  }

 private:
  struct Slave {
    std::size_t number;
    Tap& tap;
    SlaveLink& link;
    SlaveLogic& logic;
    Ows* ows;
    bool ready = false;  ///< it has had a reset, and nothing since
  };

  void on_address();
  void unready(Slave& slave);
  void time_out(Time fall);

  std::deque<Slave> slaves_;
  std::unordered_map<std::uint64_t, Slave*> by_code_;
  std::vector<Slave*> unready_;
  std::vector<Slave*> addressed_;
  std::vector<Slave*> impatient_;  ///< those that give up in a pause
  SlaveTiming together_{};
  Time least_patience_ = Time::max();
  Time last_fall_{};
  Time last_edge_{};
  std::uint64_t shift_ = 0;
  int awaited_ = 0;  ///< bits of the ROM command, or of the code to match
  bool matching_ = false;
  bool drowsy_ = true;
};

}  // namespace sensorbus::onewire
