#include "monitor_net.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/models/petri/net_reader.h>
#include <sensorbus/tlm/core/text.h>

#include "event_kinds.h"

namespace sensorbus::monitors {
namespace {

template <class Work>
void at_origin(const Origin& origin, Work work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(origin, error.what());
  }
}

Trigger parse_trigger(const std::string& text, const Vocabulary& vocabulary) {
  const std::vector<std::string> parts = split(text, "=");
  std::vector<std::string> names;
  for (const EventType& type : vocabulary.types) names.emplace_back(type.name);
  const auto name = std::find(names.begin(), names.end(), parts.front());
  if (name == names.end()) {
    throw InputError(
        fmt::format("unknown event '{}'; {}", parts.front(), suggest(parts.front(), names)));
  }
  Trigger trigger{static_cast<std::size_t>(name - names.begin())};
  if (parts.size() == 1) return trigger;
  const ValueFormat* format = vocabulary.types[trigger.type].value;
  if (format == nullptr) throw InputError(fmt::format("the event '{}' has no value", *name));
  const std::string_view values = std::string_view(text).substr(text.find('=') + 1);
  const std::size_t dots = values.find("..");
  trigger.value = format->parse(trim(values.substr(0, dots)));
  trigger.last = dots == std::string_view::npos ? *trigger.value
                                                : format->parse(trim(values.substr(dots + 2)));
  if (trigger.last < *trigger.value)
    throw InputError(fmt::format("the range '{}' is empty; put its lower end first", trim(values)));
  return trigger;
}

void parse_action(const std::string& text, Binding& binding) {
  const std::map<std::string, std::string*> verbs = {{"rule", &binding.rule},
                                                     {"count", &binding.count},
                                                     {"open", &binding.open},
                                                     {"extend", &binding.extend}};
  const std::vector<std::string> parts = words(text);
  const auto verb = verbs.find(parts.front());
  if (verb == verbs.end() || parts.size() != 2) {
    throw InputError(fmt::format(
        "unknown action '{}'; expected rule NAME, count NAME, open NAME or extend NAME", text));
  }
  if (!verb->second->empty()) throw InputError(fmt::format("'{}' is there twice", verb->first));
  *verb->second = parts.back();
}

Binding parse_label(const petri::Transition& transition, const Vocabulary& vocabulary) {
  const std::vector<std::string> halves = split(transition.label, "/");
  if (halves.size() > 2) throw InputError("a label has one '/' at most");
  Binding binding;
  for (const std::string& text : words(halves.front(), "|")) {
    binding.triggers.push_back(parse_trigger(text, vocabulary));
  }
  if (halves.size() == 2) {
    for (const std::string& text : words(halves.back(), ",")) parse_action(text, binding);
  }
  if (binding.triggers.empty() && !transition.interval.upper) {
    throw InputError(
        fmt::format("'{}' would never fire: give it an event as its label, or an upper bound",
                    transition.name));
  }
  return binding;
}

std::string parse_place_label(const std::string& label) {
  const std::vector<std::string> parts = words(label);
  if (parts.empty()) return "";
  if (parts.size() == 2 && parts.front() == "time") return parts.back();
  throw InputError(fmt::format("unknown place label '{}'; expected {{time NAME}}", label));
}

// A note that is neither a setting nor a rule's is the author's own.
void read_note(const petri::Note& note, MonitorNet& monitor, Time& unit) {
  const std::string head(trim(note.text.substr(0, note.text.find(':'))));
  const auto rule = monitor.rules.find(note.name);
  if (note.name == "time_unit") {
    unit = parse_time(note.text);
    if (unit < 1ns) throw InputError("the time unit must be at least 1 ns");
  } else if (note.name == "scope") {
    if (head != "bus" && head != "device") throw InputError("the scope must be bus or device");
    monitor.per_device = head == "device";
  } else if (rule != monitor.rules.end()) {
    rule->second.severity = parse_severity(head);
    const std::size_t colon = note.text.find(':');
    if (colon != std::string::npos) rule->second.text = trim(note.text.substr(colon + 1));
  } else if (head == "error" || head == "warning") {
    throw InputError(
        fmt::format("no transition reports the rule '{0}'; label one with / rule {0}", note.name));
  } else if (const std::string hint = suggest(note.name, {"time_unit", "scope"});
             hint.starts_with("did")) {
    throw InputError(fmt::format("unknown setting '{}'; {}", note.name, hint));
  }
}

// A slip in a place's name makes a new place, and would quietly turn off all that follows it.
void refuse_unmarkable_places(const petri::Net& net) {
  std::vector<bool> markable;
  markable.reserve(net.places.size());
  for (const petri::Place& place : net.places) markable.push_back(place.initial > 0);
  const auto starved = [&](const petri::Transition& transition) {
    return std::find_if(transition.arcs.begin(), transition.arcs.end(), [&](const petri::Arc& arc) {
      return (arc.kind == petri::ArcKind::input || arc.kind == petri::ArcKind::read) &&
             !markable[arc.place];
    });
  };
  for (std::vector<bool> before; std::exchange(before, markable) != markable;) {
    for (const petri::Transition& transition : net.transitions) {
      if (starved(transition) != transition.arcs.end()) continue;
      for (const petri::Arc& arc : transition.arcs) {
        if (arc.kind == petri::ArcKind::output) markable[arc.place] = true;
      }
    }
  }
  for (const petri::Transition& transition : net.transitions) {
    const auto arc = starved(transition);
    if (arc == transition.arcs.end()) continue;
    throw InputError(
        transition.origin,
        fmt::format("'{0}' can never fire, as the place '{1}' never gets a token; check "
                    "its spelling, or mark it with: pl {1} (1)",
                    transition.name, net.places[arc->place].name));
  }
  for (const petri::Transition& transition : net.transitions) {
    for (const petri::Arc& arc : transition.arcs) {
      if (markable[arc.place]) continue;
      throw InputError(
          transition.origin,
          fmt::format(
              "nothing can inhibit '{}', as the place '{}' never gets a token; check its spelling",
              transition.name, net.places[arc.place].name));
    }
  }
}

}  // namespace

bool Binding::accepts(const Event& event) const {
  return std::any_of(triggers.begin(), triggers.end(), [&](const Trigger& trigger) {
    return trigger.type == event.type && trigger.admits(event.value);
  });
}

MonitorNet::MonitorNet(petri::Net source, const Vocabulary& events)
    : net(std::move(source)), vocabulary(&events) {
  for (const petri::Transition& transition : net.transitions) {
    at_origin(transition.origin, [&] { bindings.push_back(parse_label(transition, events)); });
    if (const std::string& rule = bindings.back().rule; !rule.empty()) {
      rules.try_emplace(rule,
                        Rule{.text = fmt::format("{} fired '{}'", net.name, transition.name)});
    }
  }
  for (const petri::Place& place : net.places) {
    at_origin(place.origin, [&] { timers.push_back(parse_place_label(place.label)); });
  }
  Time unit = 1us;
  for (const petri::Note& note : net.notes) {
    at_origin(note.origin, [&] { read_note(note, *this, unit); });
  }
  for (petri::Transition& transition : net.transitions) scale(transition, unit.count());
  refuse_unmarkable_places(net);
  // What the player refuses is refused now, before anything runs.
  start = std::make_shared<petri::TokenPlayer>(net, bound());
  kinds = std::make_shared<EventKinds>(*this);
  if (start->dead() && !net.transitions.empty()) {
    throw InputError(net.transitions.front().origin,
                     "no transition is enabled at the start; mark a place, as in: pl idle (1)");
  }
}

std::vector<bool> MonitorNet::bound() const {
  std::vector<bool> bound;
  bound.reserve(bindings.size());
  for (const Binding& binding : bindings) bound.push_back(!binding.triggers.empty());
  return bound;
}

MonitorNets parse_monitors(std::span<const EmbeddedFile> files, const Vocabulary& events) {
  MonitorNets nets;
  for (const EmbeddedFile& file : files)
    nets.emplace_back(MonitorNet(petri::parse_net(file.text, std::string(file.name)), events));
  return nets;
}

void add_monitor(MonitorNets& nets, const std::string& file, const Origin& named_at) {
  MonitorNet added(petri::read_net(file, named_at), *nets.front()->vocabulary);
  if (added.net.transitions.empty()) throw InputError({file}, "this net has no transition");
  for (const MonitorNet& other : nets) {
    if (other.net.name == added.net.name) {
      throw InputError({file}, fmt::format("there is already a monitor named '{}'; rename this one "
                                           "in its `net` line",
                                           added.net.name));
    }
    for (const auto& [name, rule] : added.rules) {
      if (!other.rules.contains(name)) continue;
      throw InputError({file}, fmt::format("the rule '{}' belongs to the monitor '{}'; give yours "
                                           "another name",
                                           name, other.net.name));
    }
  }
  nets.push_back(std::move(added));
}

}  // namespace sensorbus::monitors
