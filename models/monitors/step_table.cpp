#include "step_table.h"

#include <algorithm>
#include <limits>

namespace sensorbus::monitors {
namespace {

using petri::Ticks;
using petri::TransitionId;

constexpr Ticks endless = std::numeric_limits<Ticks>::max();
constexpr std::uint64_t every_type = ~std::uint64_t{0};

// The readings of a clock that are on the same side of an interval as this one, or in it too.
std::pair<Ticks, Ticks> span_like(Ticks clock, const petri::Interval& interval) {
  const Ticks least = interval.lower + (interval.lower_open ? 1 : 0);
  const Ticks most = interval.upper ? *interval.upper - (interval.upper_open ? 1 : 0) : endless;
  if (clock < least) return {-endless, least - 1};
  return clock > most ? std::pair{most + 1, endless} : std::pair{least, most};
}

}  // namespace

const Situation::TimeOut* Position::overdue(Ticks time) const {
  const auto first = std::ranges::min_element(
      situation->time_outs, {}, [&](const auto& each) { return since[each.clock] + each.after; });
  if (first == situation->time_outs.end()) return nullptr;
  return time - since[first->clock] > first->last_quiet ? &*first : nullptr;
}

StepTable::StepTable(const MonitorNet& monitor, std::size_t kinds_of_event, std::size_t room)
    : monitor_(monitor),
      kinds_of_event_(kinds_of_event),
      room_(room),
      player_(*monitor.start),
      unlisted_{.steps = std::vector<Step*>(kinds_of_event), .heeds = every_type} {}

Position StepTable::start() {
  player_ = *monitor_.start;
  Position position{&unlisted_, std::vector<Ticks>(monitor_.bindings.size() + 1)};
  settle(position);
  return position;
}

petri::TokenPlayer& StepTable::unfold(Position& position) {
  if (position.player) return *position.player;
  const Situation& situation = *position.situation;
  player_.resume(situation.marking,
                 [&](TransitionId t) { return position.since[situation.clock_of[t]]; });
  return player_;
}

// Transitions that the player has enabled may have been so at several times, if time-outs fired.
void StepTable::settle(Position& position) {
  if (position.player) return;
  std::vector<std::size_t> clock_of(monitor_.bindings.size());
  std::vector<bool> used(position.since.size());
  for (TransitionId t = 0; t < clock_of.size(); ++t) {
    if (player_.undisturbed(t)) used[clock_of[t] = position.situation->clock_of[t]] = true;
  }
  std::map<Ticks, std::size_t> started;
  for (TransitionId t = 0; t < clock_of.size(); ++t) {
    if (!player_.enabled(t) || player_.undisturbed(t)) continue;
    const std::size_t free = std::find(used.begin() + 1, used.end(), false) - used.begin();
    clock_of[t] = started.try_emplace(player_.since(t), free).first->second;
    used[clock_of[t]] = true;
    position.since[clock_of[t]] = player_.since(t);
  }
  position.situation = find(clock_of);
  if (position.situation == &unlisted_) position.player = player_;
}

void StepTable::learn(Position& position, std::size_t cause,
                      const std::vector<TransitionId>* sensitised, Ticks time, Step::Deeds deeds) {
  if (position.player) return;
  Situation& from = *position.situation;
  auto step = std::make_unique<Step>();
  if (sensitised != nullptr) step->guards = guards(position, *sensitised, time);
  settle(position);
  if (position.player) return;
  step->next = position.situation;
  for (TransitionId t = 0; t < monitor_.bindings.size(); ++t) {
    if (player_.enabled(t) && !player_.undisturbed(t)) step->started = step->next->clock_of[t];
  }
  step->eventful = !deeds.timed.empty() || !deeds.marks.empty();
  step->deeds = std::move(deeds);
  Step** last = &from.steps[cause];
  while (*last != nullptr) last = &(*last)->other;
  *last = steps_.emplace_back(std::move(step)).get();
}

std::vector<Step::Guard> StepTable::guards(const Position& position,
                                           const std::vector<TransitionId>& sensitised,
                                           Ticks time) const {
  std::vector<Step::Guard> guards;
  const auto narrow = [&](std::size_t clock, std::pair<Ticks, Ticks> span) {
    auto guard = std::ranges::find(guards, clock, &Step::Guard::clock);
    if (guard == guards.end()) guard = guards.insert(guard, {clock, -endless, endless});
    *guard = {clock, std::max(guard->least, span.first), std::min(guard->most, span.second)};
  };
  for (const Situation::TimeOut& time_out : position.situation->time_outs)
    narrow(time_out.clock, {-endless, time_out.last_quiet});
  for (const TransitionId t : sensitised) {
    const std::size_t clock = position.situation->clock_of[t];
    const petri::Interval& interval = monitor_.net.transitions[t].interval;
    if (clock != 0 && interval != petri::Interval{})
      narrow(clock, span_like(time - position.since[clock], interval));
  }
  return guards;
}

Situation* StepTable::find(const std::vector<std::size_t>& clock_of) {
  std::pair key{player_.marking(), clock_of};
  if (const auto known = situations_.find(key); known != situations_.end()) return &known->second;
  if (situations_.size() >= room_) return &unlisted_;
  Situation& situation = situations_[std::move(key)];
  situation.marking = player_.marking();
  situation.clock_of = clock_of;
  describe(situation);
  return &situation;
}

void StepTable::describe(Situation& situation) const {
  for (const TransitionId t : player_.forced()) {
    if (!player_.enabled(t)) continue;
    const petri::Interval& interval = monitor_.net.transitions[t].interval;
    situation.time_outs.push_back({situation.clock_of[t], *interval.upper,
                                   *interval.upper - (petri::yields_to_events(interval) ? 0 : 1),
                                   kinds_of_event_ + situation.time_outs.size()});
  }
  situation.steps.resize(kinds_of_event_ + situation.time_outs.size());
  if (player_.dead() || !situation.time_outs.empty()) situation.heeds = every_type;
  for (TransitionId t = 0; t < monitor_.bindings.size(); ++t) {
    if (!player_.enabled(t)) continue;
    for (const Trigger& trigger : monitor_.bindings[t].triggers)
      situation.heeds |= bit_of(trigger.type);
  }
}

}  // namespace sensorbus::monitors
