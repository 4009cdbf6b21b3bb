// The link layer of every slave model: it turns the edges at a tap into resets and slots.
#pragma once

#include <sensorbus/tlm/kernel/shared_timer.h>
#include <sensorbus/tlm/onewire/line.h>

#include "slave_logic.h"

namespace sensorbus::onewire {

enum class Corner { fast, typical, slow };

struct SlaveTiming {
  Time presence_wait;
  Time presence_low;
  Time sample;  ///< from the fall: when a written bit is sampled, and a sent 0 released
  Time shortest_reset;
  Time longest_reset = Time::max();
  // Beyond these a slave leaves the transaction.
  Time slot_timeout = Time::max();  ///< from the end of a slot's work to the next fall
  Time low_timeout = Time::max();   ///< from the sample to the rise
};

/// Fast and slow are the data sheet's limits, and typical is what real parts do in captures. The
/// data sheet promises only that 480 us is a reset; the shorter values are assumed, and stay above
/// the 285 us that the presence pulses of a fast and a slow part cover together.
constexpr SlaveTiming slave_timing(Corner corner) {
  if (corner == Corner::fast) return {15us, 60us, 15us, 320us};
  if (corner == Corner::slow) return {60us, 240us, 60us, 480us};
  return {28us, 120us, 28us, 400us};
}

class SlaveLink {
 public:
  SlaveLink(Tap& tap, const SlaveTiming& timing, SlaveLogic& logic);

  /// Lets go of the line, and hears nothing until `start`.
  void stop();
  /// If the line is low, it counts as having fallen at `fall`.
  void start(Time fall);
  /// Whether it has just seen a reset end.
  bool answers_reset() const { return state_ == State::before_presence; }

  // For the transaction level, which goes round the link.
  SlaveLogic& logic() const { return logic_; }
  const SlaveTiming& timing() const { return timing_; }
  void note_fall(Time time) { fall_ = time; }
  bool takes_for_reset(Time rise) const {
    const Time low = rise - fall_;
    return state_ != State::stopped && low >= timing_.shortest_reset &&
           low <= timing_.longest_reset;
  }

 private:
  enum class State { stopped, ready, receiving, received_zero, sending, before_presence, presence };

  void on_fall();
  void on_rise();
  void on_timer();

  Tap& tap_;
  SlaveTiming timing_;
  SlaveLogic& logic_;
  State state_ = State::ready;
  Time fall_{};
  Time ready_since_{};
  bool after_presence_ = false;  ///< the line is low for the presence pulses of all slaves
  bool dozing_ = false;          ///< it may have missed the last fall
  SharedTimer timer_;
};

}  // namespace sensorbus::onewire
