#include "ledger.h"

namespace sensorbus::monitors {

Ledger::Ledger(const MonitorNet& monitor) : monitor_(monitor) {
  const auto number = [](auto& all, const std::string& name) -> std::size_t {
    if (name.empty()) return none;
    const auto known = std::ranges::find_if(all, [&](auto& each) { return each.name == name; });
    if (known != all.end()) return known - all.begin();
    all.push_back({name});
    return all.size() - 1;
  };
  for (const Binding& binding : monitor.bindings)
    entries_.push_back({0, number(spans_, binding.open), number(spans_, binding.extend)});
  for (const std::string& name : monitor.timers) timer_of_.push_back(number(timers_, name));
}

std::optional<std::size_t> Ledger::timer_of(petri::PlaceId place) const {
  return timer_of_[place] == none ? std::nullopt : std::optional(timer_of_[place]);
}

// The time-outs of one device's net may come to light after a later event of another's.
void Ledger::mark(std::size_t timer, int places, Time time) {
  MarkedTime& marked = timers_[timer];
  const Time moment = std::max(marked.since, time);
  if (marked.marked_places > 0) marked.total += moment - marked.since;
  marked.since = moment;
  marked.marked_places += places;
}

void Ledger::reopen(Span& span, Time time) {
  if (span.opened && span.extended) span.durations.add(*span.extended - *span.opened);
  span.opened = time;
  span.extended.reset();
}

MonitorStatistics Ledger::finish(Time end) {
  MonitorStatistics statistics{.name = monitor_.net.name, .counts = counts_};
  for (Span& span : spans_) reopen(span, end);
  for (petri::TransitionId t = 0; t < entries_.size(); ++t) {
    const Binding& binding = monitor_.bindings[t];
    const Entry& entry = entries_[t];
    statistics.transitions.push_back(
        {monitor_.net.transitions[t].name, entry.firings, !binding.rule.empty()});
    if (!binding.count.empty() && !binding.count.ends_with('$'))
      statistics.counts[binding.count] += entry.firings;
    if (entry.opens != none) statistics.spans[binding.open] = spans_[entry.opens].durations;
  }
  for (const MarkedTime& timer : timers_)
    statistics.times[timer.name] =
        timer.total + (timer.marked_places > 0 ? end - timer.since : 0ns);
  return statistics;
}

}  // namespace sensorbus::monitors
