#include "event_kinds.h"

#include <set>

namespace sensorbus::monitors {

EventKinds::EventKinds(const MonitorNet& monitor) {
  const std::vector<EventType>& types = monitor.vocabulary->types;
  std::vector<std::set<std::uint64_t>> starts(types.size());
  for (const Binding& binding : monitor.bindings) {
    for (const Trigger& trigger : binding.triggers) {
      starts[trigger.type].insert(0);
      if (trigger.value) starts[trigger.type].insert({*trigger.value, trigger.last + 1});
    }
  }
  for (std::size_t type = 0; type < types.size(); ++type) {
    if (types[type].restarts) starts[type].insert(0);
    Type& entry = types_.emplace_back(Type{!starts[type].empty(), size()});
    for (const std::uint64_t value : starts[type]) {
      if (value > 0) entry.later_kinds.push_back(value);
      std::vector<petri::TransitionId>& sensitised = sensitised_.emplace_back();
      for (petri::TransitionId t = 0; t < monitor.bindings.size(); ++t) {
        if (monitor.bindings[t].accepts({.type = type, .value = value})) sensitised.push_back(t);
      }
    }
  }
}

}  // namespace sensorbus::monitors
