// TokenPlayer's rule, applied to a whole zone of clock values at once. The player counts whole
// ticks, so an open bound is the closed one next to it.
#pragma once

#include <functional>

#include <sensorbus/models/petri/firing.h>

#include "dbm.h"
#include "state_space.h"

namespace sensorbus::petri {

struct PlayerState {
  /// The places, and then each wire: 1 if it is high, -1 if it is low, 0 before its first edge.
  Marking marking;
  /// Variable 1 is the time since a time-out that an event at its moment would have preceded. The
  /// others are the clocks of `PlayerRule::timed`.
  Dbm zone;
};

/// A time-out, or an event and all that it fires.
struct PlayerStep {
  /// A transition's clock is from `least` to `most`.
  struct Guard {
    TransitionId transition;
    Ticks least;
    Ticks most;
  };
  static constexpr Ticks endless = Ticks{1} << 59;

  std::optional<std::size_t> stimulus;
  std::vector<Guard> guards;
  std::vector<TransitionId> fired;
};

class PlayerRule {
 public:
  PlayerRule(const Net& net, std::vector<Stimulus> stimuli);

  PlayerState initial() const;
  /// Each successor includes the waiting that may follow the step.
  using Visit = std::function<void(const PlayerStep&, PlayerState&)>;
  void successors(const PlayerState& from, const Visit& visit);
  /// Forgets differences that no interval can tell, so that there are finitely many zones.
  void generalise(PlayerState& state) const;

  /// The enabled transitions whose interval matters.
  std::vector<TransitionId> timed(const Marking& marking) const;
  const std::vector<Stimulus>& stimuli() const { return stimuli_; }
  bool waits_for_event(TransitionId transition) const { return bound_[transition]; }
  const std::vector<TransitionId>& time_outs() const { return time_outs_; }

 private:
  struct Branch {
    PlayerState state;
    PlayerStep step;
    std::vector<bool> restarted;
  };

  bool guard(Branch& branch, PlayerStep::Guard guard) const;
  PlayerStep::Guard window(TransitionId transition) const;
  void outside_window(const Branch& branch, TransitionId transition,
                      const std::function<void(Branch&)>& then) const;
  void time_out(Branch branch, TransitionId transition, const Visit& visit);
  void event(Branch branch, std::size_t stimulus, const Visit& visit);
  void offer(Branch& branch, std::size_t turn, const Visit& visit);
  void contest(Branch& branch, std::size_t turn, std::size_t rival, const Visit& visit);
  void fire(Branch& branch, TransitionId transition);
  void finish(Branch& branch, const Visit& visit) const;
  void wait(PlayerState& state, const std::vector<TransitionId>& clocks) const;

  const Net& net_;
  FiringRule rule_;
  std::vector<Stimulus> stimuli_;
  std::vector<bool> bound_;
  std::vector<TransitionId> time_outs_;
  std::vector<std::vector<TransitionId>> superiors_;

  // Of the state whose successors are being made.
  std::vector<bool> enabled_;
  std::vector<std::size_t> variable_;
  std::vector<TransitionId> offered_;  ///< those that the event in hand could fire
};

}  // namespace sensorbus::petri
