// Remembers what the token player did, so that a monitor need not play the same step twice.
//
// A situation is a marking, together with which transitions were enabled at the same moment and so
// share a clock. What an event does there depends only on the interval that each clock lies in. A
// step holds those intervals as guards, and taking it sets one clock at most.
#pragma once

#include <map>
#include <memory>

#include <sensorbus/models/petri/token_player.h>

#include "monitor_net.h"

namespace sensorbus::monitors {

struct Situation;

struct Step {
  struct Guard {
    std::size_t clock;
    petri::Ticks least;
    petri::Ticks most;
  };
  /// What a step means for the statistics.
  struct Deeds {
    std::vector<petri::TransitionId> counted;  ///< firings whose time does not matter
    std::vector<petri::TransitionId> timed;
    std::vector<std::pair<std::size_t, int>> marks;  ///< a timer, and how many places it gains
  };

  std::vector<Guard> guards;
  Situation* next = nullptr;
  std::size_t started = 0;  ///< a clock
  std::uint64_t taken = 0;
  Step* other = nullptr;  ///< for the same cause, at other times
  bool eventful = false;  ///< it has timed firings or marks
  Deeds deeds;
};

struct Situation {
  struct TimeOut {
    std::size_t clock;
    petri::Ticks after;
    petri::Ticks last_quiet;  ///< the greatest reading of the clock at which an event comes first
    std::size_t cause;
  };

  std::vector<Step*> steps;  ///< the first for each cause: the kinds of event, then the time-outs
  std::uint64_t heeds = 0;   ///< the `bit_of` each type of event that can change it
  std::vector<TimeOut> time_outs;
  petri::Marking marking;
  std::vector<std::size_t> clock_of;  ///< for each transition; 0 if it is not enabled
};

/// Types may share a bit.
inline std::uint64_t bit_of(std::size_t event_type) {
  return std::uint64_t{1} << event_type % 64;
}

/// The state of one copy of a net.
struct Position {
  /// The remembered step for this cause at this time, or null.
  Step* step(std::size_t cause, petri::Ticks time) const {
    for (Step* step = situation->steps[cause]; step != nullptr; step = step->other) {
      bool open = true;
      for (const Step::Guard& guard : step->guards) {
        const petri::Ticks clock = time - since[guard.clock];
        open = open && clock >= guard.least && clock <= guard.most;
      }
      if (open) return step;
    }
    return nullptr;
  }
  /// The first time-out, if it comes before an event at `time`; or null.
  const Situation::TimeOut* overdue(petri::Ticks time) const;

  Situation* situation = nullptr;
  std::vector<petri::Ticks> since;  ///< when each clock started
  /// It holds the state instead, once the table has no room for the situation.
  std::optional<petri::TokenPlayer> player;
};

class StepTable {
 public:
  /// A net that counts in its tokens has situations without end, hence `room` for only so many.
  StepTable(const MonitorNet& monitor, std::size_t kinds_of_event, std::size_t room);

  Position start();
  /// A player in that state. What it plays reaches the position through `settle` or `learn`.
  petri::TokenPlayer& unfold(Position& position);
  void settle(Position& position);
  /// Also remembers the step. `sensitised` is null for a time-out.
  void learn(Position& position, std::size_t cause,
             const std::vector<petri::TransitionId>* sensitised, petri::Ticks time,
             Step::Deeds deeds);

  const std::vector<std::unique_ptr<Step>>& steps() const { return steps_; }

 private:
  Situation* find(const std::vector<std::size_t>& clock_of);
  void describe(Situation& situation) const;
  std::vector<Step::Guard> guards(const Position& position,
                                  const std::vector<petri::TransitionId>& sensitised,
                                  petri::Ticks time) const;

  const MonitorNet& monitor_;
  std::size_t kinds_of_event_;
  std::size_t room_;
  petri::TokenPlayer player_;
  std::map<std::pair<petri::Marking, std::vector<std::size_t>>, Situation> situations_;
  Situation unlisted_;  ///< of a position with its own player
  std::vector<std::unique_ptr<Step>> steps_;
};

}  // namespace sensorbus::monitors
