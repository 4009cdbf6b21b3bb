#include "explanation.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::monitors {
namespace {

using petri::Interval;
using petri::TransitionId;

std::string describe(const Interval& interval) {
  const std::string from = (interval.lower_open ? "over " : "") + to_text(Time{interval.lower});
  if (!interval.upper) return interval.lower_open ? from : "at least " + from;
  const std::string to = (interval.upper_open ? "under " : "") + to_text(Time{*interval.upper});
  if (interval.lower == 0) return interval.upper_open ? to : "at most " + to;
  return from + " to " + to;
}

bool competes(const petri::Transition& a, const petri::Transition& b) {
  return std::any_of(a.arcs.begin(), a.arcs.end(), [&](const petri::Arc& arc) {
    return arc.kind == petri::ArcKind::input &&
           std::any_of(b.arcs.begin(), b.arcs.end(), [&](const petri::Arc& other) {
             return other.kind == arc.kind && other.place == arc.place;
           });
  });
}

// The enabled transitions that want the same tokens and break no rule.
std::vector<TransitionId> lawful_rivals(const MonitorNet& monitor, const petri::TokenPlayer& player,
                                        TransitionId transition) {
  std::vector<TransitionId> rivals;
  for (TransitionId t = 0; t < monitor.bindings.size(); ++t) {
    if (monitor.bindings[t].rule.empty() && player.enabled(t) &&
        competes(monitor.net.transitions[transition], monitor.net.transitions[t])) {
      rivals.push_back(t);
    }
  }
  return rivals;
}

// The lawful intervals for this event; failing those, whatever lies outside the rule's own.
std::vector<Interval> lawful_intervals(const MonitorNet& monitor,
                                       const std::vector<TransitionId>& rivals, const Event* cause,
                                       const Interval& broken) {
  if (cause == nullptr) return {{0, broken.upper, false, broken.upper_open}};
  std::vector<Interval> intervals;
  for (const TransitionId t : rivals) {
    const Interval& interval = monitor.net.transitions[t].interval;
    if (monitor.bindings[t].accepts(*cause) && interval != Interval{})
      intervals.push_back(interval);
  }
  if (!intervals.empty() || broken == Interval{}) return intervals;
  if (broken.lower > 0) intervals.push_back({0, broken.lower, false, !broken.lower_open});
  if (broken.upper) intervals.push_back({*broken.upper, std::nullopt, !broken.upper_open, false});
  return intervals;
}

// Other values of the same event say the most; failing those, the other events.
std::string lawful_events(const MonitorNet& monitor, const std::vector<TransitionId>& rivals,
                          const Event& cause) {
  std::vector<std::string> values;
  std::vector<std::string> events;
  for (const TransitionId t : rivals) {
    for (const Trigger& trigger : monitor.bindings[t].triggers) {
      const EventType& type = monitor.vocabulary->types[trigger.type];
      const std::string range = trigger.value && trigger.last > *trigger.value
                                    ? " to " + type.value->print(trigger.last)
                                    : "";
      const std::string name =
          trigger.value ? monitor.vocabulary->describe(trigger.type, *trigger.value) + range
                        : std::string(type.name);
      if (trigger.type == cause.type && trigger.value) {
        values.push_back(values.empty() ? name : type.value->print(*trigger.value) + range);
      }
      if (std::find(events.begin(), events.end(), name) == events.end()) events.push_back(name);
    }
  }
  if (events.empty()) return "no such event";
  return listing(values.empty() ? events : values);
}

}  // namespace

Violation explain(const MonitorNet& monitor, const petri::TokenPlayer& player,
                  TransitionId transition, const Event* cause, Time time, Time clock) {
  const std::string& name = monitor.bindings[transition].rule;
  const Rule& rule = monitor.rules.at(name);
  Violation violation{.rule = name, .severity = rule.severity, .time = time};
  const std::vector<TransitionId> rivals = lawful_rivals(monitor, player, transition);
  const std::vector<Interval> intervals =
      lawful_intervals(monitor, rivals, cause, monitor.net.transitions[transition].interval);
  if (intervals.empty() && cause != nullptr) {
    violation.measured = monitor.vocabulary->describe(cause->type, cause->value);
    violation.allowed = lawful_events(monitor, rivals, *cause);
    violation.message = fmt::format("{}: saw {}", rule.text, violation.measured);
    if (!rivals.empty()) violation.message += ", allowed " + violation.allowed;
    return violation;
  }
  std::vector<std::string> ranges;
  ranges.reserve(intervals.size());
  for (const Interval& interval : intervals) ranges.push_back(describe(interval));
  violation.measured = (cause == nullptr ? "over " : "") + to_text(clock);
  violation.allowed = listing(ranges);
  violation.measured_time = clock;
  if (intervals.size() == 1) {
    violation.least_time = Time{intervals.front().lower};
    if (intervals.front().upper) violation.most_time = Time{*intervals.front().upper};
  }
  violation.message =
      fmt::format("{}: measured {}, allowed {}", rule.text, violation.measured, violation.allowed);
  return violation;
}

}  // namespace sensorbus::monitors
