#include "monitor.h"

#include <utility>

#include <fmt/core.h>

#include "explanation.h"

namespace sensorbus::monitors {

Monitor::Monitor(SharedNet definition, ViolationLog& log, std::size_t room)
    : net_(std::move(definition)),
      definition_(net_),
      log_(log),
      kinds_(*definition_.kinds),
      table_(definition_, kinds_.size(), room),
      ledger_(definition_),
      shared_(table_.start()),
      last_fired_for_(definition_.bindings.size()),
      logged_(definition_.bindings.size()) {
  mark_places_of(shared_, 0ns);
  for (const auto& [name, rule] : definition_.rules) log_.declare(name, rule.severity);
}

void Monitor::mark_places_of(Position& position, Time time) {
  const petri::TokenPlayer& player = table_.unfold(position);
  for (petri::PlaceId p = 0; p < definition_.timers.size(); ++p) {
    const std::optional<std::size_t> timer = ledger_.timer_of(p);
    if (timer && player.tokens(p) > 0) ledger_.mark(*timer, 1, time);
  }
}

void Monitor::play_devices(const Event& event) {
  const std::size_t kind = kinds_.kind_of(event);
  const auto play_for = [&](std::uint64_t device, Position& position) {
    device_ = device;
    play(position, kind, event);
    heeded_ |= position.situation->heeds;
  };
  if (event.device != 0) {
    if (last_named_ == nullptr || last_named_->first != event.device) {
      const auto [entry, added] = devices_.try_emplace(event.device, shared_);
      if (added) mark_places_of(entry->second, event.time);
      last_named_ = &*entry;
    }
    return play_for(event.device, last_named_->second);
  }
  if ((heeded_ & bit_of(event.type)) != 0) {
    heeded_ = 0;
    for (auto& [device, position] : devices_) play_for(device, position);
  }
  device_ = 0;
  play(shared_, kind, event);
}

void Monitor::enter(const Step::Deeds& deeds, Time time) {
  for (const petri::TransitionId t : deeds.timed) {
    if (!definition_.per_device || speaks(t)) ledger_.on_firing(t, time);
  }
  for (const auto& [timer, places] : deeds.marks) ledger_.mark(timer, places, time);
}

void Monitor::work_out(Position& position, std::size_t kind, const Event& event) {
  const petri::Ticks time = event.time.count();
  event_ = &event;
  advance(position, event.time);
  if (Step* step = position.step(kind, time)) {
    take(position, *step, event.time);
  } else {
    petri::TokenPlayer& player = unfold(position);
    if (definition_.vocabulary->types[event.type].restarts && player.dead())
      player.restart(time, *this);
    player.signal(kinds_.sensitised(kind), time, *this);
    fold(position, kind, &kinds_.sensitised(kind), event.time);
  }
  event_ = nullptr;
}

void Monitor::advance(Position& position, Time time) {
  const Situation::TimeOut* due = nullptr;
  while ((due = position.overdue(time.count())) != nullptr && due->after > 0) {
    const Time moment{position.since[due->clock] + due->after};
    if (Step* step = position.step(due->cause, moment.count())) {
      take(position, *step, moment);
    } else {
      unfold(position).time_out(*this);
      fold(position, due->cause, nullptr, moment);
    }
  }
  // Time-outs that take no time may have no end, which the player finds out.
  if (due == nullptr && !position.player) return;
  unfold(position).advance(time.count(), *this);
  table_.settle(position);
}

petri::TokenPlayer& Monitor::unfold(Position& position) {
  deeds_.reset();
  if (!position.player) deeds_.emplace();
  return table_.unfold(position);
}

void Monitor::fold(Position& position, std::size_t cause,
                   const std::vector<petri::TransitionId>* sensitised, Time time) {
  if (!deeds_) return table_.settle(position);
  table_.learn(position, cause, sensitised, time.count(), std::move(*deeds_));
}

MonitorStatistics Monitor::finish(Time end) {
  for (auto& [device, position] : devices_) {
    device_ = device;
    advance(position, end);
  }
  device_ = 0;
  advance(shared_, end);
  for (const std::unique_ptr<Step>& step : table_.steps()) {
    for (const petri::TransitionId t : step->deeds.counted) ledger_.add_firings(t, step->taken);
    step->taken = 0;
  }
  MonitorStatistics statistics = ledger_.finish(end);
  for (petri::TransitionId t = 0; t < logged_.size(); ++t) {
    const std::string& rule = definition_.bindings[t].rule;
    const std::uint64_t firings = statistics.transitions[t].firings;
    if (!rule.empty()) log_.count_more(rule, firings - std::exchange(logged_[t], firings));
  }
  return statistics;
}

bool Monitor::speaks(petri::TransitionId transition) {
  // Once devices are known by name, the net that stood for them no longer speaks.
  if (device_ == 0 && !devices_.empty()) return false;
  // An event that reaches every device's net still happened once.
  return definition_.bindings[transition].triggers.empty() ||
         std::exchange(last_fired_for_[transition], events_seen_) != events_seen_;
}

void Monitor::on_firing(const petri::TokenPlayer& player, petri::TransitionId transition,
                        petri::Ticks time, petri::Ticks clock) {
  const Binding& binding = definition_.bindings[transition];
  const bool counts_value = binding.count.ends_with('$');
  // A rule that the log only counts any more, `finish` counts from the firings.
  const bool reports = !binding.rule.empty() && !log_.sated(binding.rule);
  if (reports || counts_value) deeds_.reset();
  if (deeds_) {
    const bool timed = definition_.per_device || ledger_.needs_time(transition);
    (timed ? deeds_->timed : deeds_->counted).push_back(transition);
  }
  if (!speaks(transition)) return;
  ledger_.on_firing(transition, Time{time});
  if (reports) report(player, transition, Time{time}, Time{clock});
  if (!counts_value) return;
  const ValueFormat* format =
      event_ != nullptr ? definition_.vocabulary->types[event_->type].value : nullptr;
  ledger_.count(binding.count.substr(0, binding.count.size() - 1) +
                (format != nullptr ? format->print(event_->value) : ""));
}

void Monitor::on_output(petri::PlaceId place, bool marked, petri::Ticks time) {
  const std::optional<std::size_t> timer = ledger_.timer_of(place);
  if (!timer) return;
  const int places = marked ? 1 : -1;
  ledger_.mark(*timer, places, Time{time});
  if (!deeds_) return;
  // In the time of one net, which never goes back, a token that is passed on changes nothing.
  auto& marks = deeds_->marks;
  if (!definition_.per_device && !marks.empty() && marks.back() == std::pair{*timer, -places}) {
    marks.pop_back();
  } else {
    marks.emplace_back(*timer, places);
  }
}

void Monitor::report(const petri::TokenPlayer& player, petri::TransitionId transition, Time time,
                     Time clock) {
  constexpr std::uint64_t shown = 6;
  ++logged_[transition];
  const Vocabulary& vocabulary = *definition_.vocabulary;
  const Event* cause = definition_.bindings[transition].triggers.empty() ? nullptr : event_;
  Violation violation = explain(definition_, player, transition, cause, time, clock);
  const std::uint64_t device = device_ != 0 ? device_ : cause != nullptr ? cause->device : 0;
  if (device != 0)
    violation.message += fmt::format(" (device {})", vocabulary.device->print(device));
  for (auto i = events_seen_ - std::min(events_seen_, shown); i < events_seen_; ++i) {
    const Event& event = recent_[i % recent_.size()];
    if (event.time > time) break;
    violation.recent_events.push_back(
        fmt::format("{} {}", to_text(event.time), vocabulary.describe(event.type, event.value)));
  }
  log_.report(std::move(violation));
}

}  // namespace sensorbus::monitors
