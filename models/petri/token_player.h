// Plays a time Petri net against outside events: the msTPN of Comlan et al. (2017), driven by
// events rather than by a scan on a timer.
//
// A bound transition fires only when its event comes inside its interval. An unbound one is forced
// at its upper bound. After a firing, another transition keeps its clock only if it stayed enabled
// while the inputs were taken; the one that fired starts again.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "net.h"

namespace sensorbus::petri {

/// Whether an event at the very moment of a time-out with this interval comes before it.
inline bool yields_to_events(const Interval& interval) {
  return !interval.upper_open && interval.upper > 0;
}

/// The unbound transitions that have an upper bound, in the order in which they fire when they are
/// due together.
std::vector<TransitionId> time_outs(const Net& net, const std::vector<bool>& bound);

class TokenPlayer {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Called just before `transition` fires. `clock` is how long it has been enabled.
    virtual void on_firing(const TokenPlayer& player, TransitionId transition, Ticks time,
                           Ticks clock) = 0;
    /// Called when a place gains its first token or loses its last: the msTPN's outputs.
    virtual void on_output(PlaceId /*place*/, bool /*marked*/, Ticks /*time*/) {}
  };

  /// `bound` says which transitions wait for an event. Throws an InputError for what cannot be
  /// played exactly. A copy of a player goes on from the same state, on its own.
  TokenPlayer(const Net& net, const std::vector<bool>& bound);

  /// Goes back to the initial marking.
  void restart(Ticks time, Listener& listener);
  /// Goes on from this marking. `since` gives the time at which a transition was enabled.
  void resume(const Marking& marking, const std::function<Ticks(TransitionId)>& since);
  /// Fires the next time-out, which there must be, at its own time.
  void time_out(Listener& listener);
  /// Fires what is forced before `time`. An event at the very bound comes first, unless the bound
  /// is open or zero.
  void advance(Ticks time, Listener& listener);
  /// An event at `time`, to which the `sensitised` transitions are bound. Those that may fire do so
  /// in the net's order, each once, unless one with priority may fire or an earlier one has taken
  /// its tokens.
  void signal(std::span<const TransitionId> sensitised, Ticks time, Listener& listener);

  /// The first time for which `advance` would fire something.
  std::optional<Ticks> next_time_out() const;
  Tokens tokens(PlaceId place) const { return marking_[place]; }
  bool enabled(TransitionId transition) const { return clocks_[transition].running; }
  bool dead() const;
  /// The net's `time_outs`.
  const std::vector<TransitionId>& forced() const;
  const Marking& marking() const { return marking_; }
  /// When an enabled transition's clock started.
  Ticks since(TransitionId transition) const { return clocks_[transition].since; }
  /// Whether a transition's clock has run on ever since `resume`.
  bool undisturbed(TransitionId transition) const { return clocks_[transition].resumed; }

 private:
  struct Structure;
  struct Clock {
    bool running = false;
    bool chosen = false;  ///< about to fire for the current event
    Ticks since = 0;
    bool resumed = false;
  };

  bool enables(TransitionId transition) const;
  void fire(TransitionId transition, Ticks time, Listener& listener);
  void find_next_forced();

  std::shared_ptr<const Structure> structure_;
  Marking marking_;
  std::vector<Clock> clocks_;
  std::optional<TransitionId> next_forced_;
};

}  // namespace sensorbus::petri
