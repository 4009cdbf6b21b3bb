#include "net.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "formats/tina_lexer.h"

namespace sensorbus::petri {
namespace {

template <class Node>
std::size_t named(const std::vector<Node>& nodes, const std::string& name, std::string_view kind,
                  const Origin& named_at) {
  std::vector<std::string> names;
  for (const Node& node : nodes) {
    if (node.name == name) return names.size();
    names.push_back(node.name);
  }
  std::string hint = suggest(name, names);
  if (hint.starts_with("expected")) hint = "the net has " + first_few(names);
  throw InputError(named_at, fmt::format("there is no {} '{}'; {}", kind, name, hint));
}

}  // namespace

std::vector<std::vector<TransitionId>> superiors(const Net& net) {
  const std::size_t count = net.transitions.size();
  std::vector<std::vector<const Priority*>> direct(count);
  for (const Priority& priority : net.priorities) direct[priority.lower].push_back(&priority);

  std::vector<std::vector<TransitionId>> all(count);
  std::vector<TransitionId> seen_from(count, count);
  constexpr std::size_t most_pairs = 10'000'000;
  std::size_t pairs = 0;
  for (TransitionId t = 0; t < count; ++t) {
    for (std::vector<const Priority*> open = direct[t]; !open.empty();) {
      const Priority& priority = *open.back();
      open.pop_back();
      if (priority.higher == t) {
        throw InputError(priority.origin, fmt::format("the priorities put '{}' above itself",
                                                      net.transitions[t].name));
      }
      if (std::exchange(seen_from[priority.higher], t) == t) continue;
      if (++pairs > most_pairs) {
        throw InputError(
            priority.origin,
            fmt::format("the priorities are over the limit of {} ordered pairs", most_pairs));
      }
      all[t].push_back(priority.higher);
      open.insert(open.end(), direct[priority.higher].begin(), direct[priority.higher].end());
    }
  }
  return all;
}

void scale(Transition& transition, Ticks factor) {
  constexpr Ticks longest = 4'000'000'000'000'000'000;
  Interval& interval = transition.interval;
  if (interval.upper.value_or(interval.lower) > longest / factor) {
    throw InputError(transition.origin, "this interval is over a hundred years");
  }
  interval.lower *= factor;
  if (interval.upper) *interval.upper *= factor;
}

bool is_timed(const Net& net) {
  return std::any_of(net.transitions.begin(), net.transitions.end(),
                     [](const Transition& each) { return each.interval != Interval{}; });
}

void refuse_stopwatches(const Net& net, std::string_view engine) {
  for (const Transition& transition : net.transitions) {
    for (const Arc& arc : transition.arcs) {
      if (arc.kind != ArcKind::stopwatch && arc.kind != ArcKind::stopwatch_inhibitor) continue;
      throw InputError(transition.origin,
                       fmt::format("'{}' has a stopwatch arc, which {} does not support",
                                   transition.name, engine));
    }
  }
}

PlaceId place_named(const Net& net, const std::string& name, const Origin& named_at) {
  return named(net.places, name, "place", named_at);
}

TransitionId transition_named(const Net& net, const std::string& name, const Origin& named_at) {
  return named(net.transitions, name, "transition", named_at);
}

std::string to_text(const Interval& interval) {
  return fmt::format("{}{},{}{}", interval.lower_open ? ']' : '[', interval.lower,
                     interval.upper ? std::to_string(*interval.upper) : "w",
                     interval.upper && !interval.upper_open ? ']' : '[');
}

std::string to_text(const Net& net, const Marking& marking) {
  std::vector<std::string> parts;
  for (PlaceId p = 0; p < net.places.size(); ++p) {
    if (marking[p] == 0) continue;
    parts.push_back(spelled(net.places[p].name) +
                    (marking[p] > 1 ? fmt::format("*{}", marking[p]) : ""));
  }
  return parts.empty() ? "nothing" : join(parts, " ");
}

std::string spelled(std::string_view name) {
  if (TinaLexer::is_plain(name)) return std::string(name);
  std::string text = "{";
  for (const char c : name) {
    if (c == '{' || c == '}' || c == '\\') text += '\\';
    text += c;
  }
  return text + "}";
}

}  // namespace sensorbus::petri
