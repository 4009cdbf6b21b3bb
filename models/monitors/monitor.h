// One monitor at work: it plays its net against a bus's events, reports the rules that break, and
// keeps its statistics.
#pragma once

#include <array>
#include <map>
#include <vector>

#include <sensorbus/tlm/core/violation.h>

#include "event_kinds.h"
#include "ledger.h"
#include "step_table.h"

namespace sensorbus::monitors {

class Monitor final : private petri::TokenPlayer::Listener {
 public:
  /// It remembers the steps from up to `room` situations. With none, the player plays every step.
  Monitor(SharedNet definition, ViolationLog& log, std::size_t room = 2000);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  bool hears(std::size_t event_type) const { return kinds_.heard(event_type); }
  /// Only what it `hears`, and in order of time.
  void observe(const Event& event) {
    recent_[events_seen_++ % recent_.size()] = event;
    definition_.per_device ? play_devices(event) : play(shared_, kinds_.kind_of(event), event);
  }
  /// Fires the time-outs up to `end`, completes the log's counts, and returns the statistics.
  MonitorStatistics finish(Time end);

 private:
  void play(Position& position, std::size_t kind, const Event& event) {
    Step* step = position.step(kind, event.time.count());
    step != nullptr ? take(position, *step, event.time) : work_out(position, kind, event);
  }
  void take(Position& position, Step& step, Time time) {
    position.situation = step.next;
    position.since[step.started] = time.count();
    ++step.taken;
    if (step.eventful) enter(step.deeds, time);
  }
  void enter(const Step::Deeds& deeds, Time time);
  void play_devices(const Event& event);
  void work_out(Position& position, std::size_t kind, const Event& event);
  void advance(Position& position, Time time);
  void mark_places_of(Position& position, Time time);

  petri::TokenPlayer& unfold(Position& position);
  void fold(Position& position, std::size_t cause,
            const std::vector<petri::TransitionId>* sensitised, Time time);
  bool speaks(petri::TransitionId transition);
  void on_firing(const petri::TokenPlayer& player, petri::TransitionId transition,
                 petri::Ticks time, petri::Ticks clock) override;
  void on_output(petri::PlaceId place, bool marked, petri::Ticks time) override;
  void report(const petri::TokenPlayer& player, petri::TransitionId transition, Time time,
              Time clock);

  SharedNet net_;
  const MonitorNet& definition_;
  ViolationLog& log_;
  const EventKinds& kinds_;
  StepTable table_;
  Ledger ledger_;
  /// The net of the whole bus. With a net for each device, it stands for those not yet named.
  Position shared_;
  std::map<std::uint64_t, Position> devices_;
  std::pair<const std::uint64_t, Position>* last_named_ = nullptr;
  std::uint64_t heeded_ = 0;  ///< at least the types of event that a device's net heeds

  const Event* event_ = nullptr;
  std::uint64_t device_ = 0;          ///< whose net is being played
  std::optional<Step::Deeds> deeds_;  ///< of the step being played, unless it cannot be repeated
  std::array<Event, 8> recent_;
  std::uint64_t events_seen_ = 0;
  std::vector<std::uint64_t> last_fired_for_;  ///< for each transition, a value of `events_seen_`
  std::vector<std::uint64_t> logged_;  ///< for each transition, the firings that the log knows of
};

}  // namespace sensorbus::monitors
