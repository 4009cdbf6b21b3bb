#include "net_builder.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::petri {
namespace {

constexpr std::int64_t largest = 1'000'000'000'000;

constexpr std::size_t most_parts = 1'000'000;

void check_count(std::size_t count, std::string_view parts, const Origin& origin) {
  if (count <= most_parts) return;
  throw InputError(origin, fmt::format("the net is over the limit of {} {}", most_parts, parts));
}

void add_to(Tokens& sum, Tokens more, const Origin& origin) {
  if ((sum += more) <= largest) return;
  throw InputError(origin, fmt::format("this adds up to over the limit of {}", largest));
}

}  // namespace

std::int64_t whole_number(std::string_view text, std::string_view what, const Origin& origin) {
  std::string_view digits = trim(text);
  const std::uint64_t factor = digits.ends_with('K') ? 1000 : digits.ends_with('M') ? 1000'000 : 1;
  if (factor > 1) digits.remove_suffix(1);
  if (digits.ends_with(".0")) digits.remove_suffix(2);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
    throw InputError(origin,
                     fmt::format("expected {} (a whole number), but found '{}'", what, trim(text)));
  }
  const std::optional<std::uint64_t> value = parse_unsigned(digits);
  if (!value || *value > largest / factor) {
    throw InputError(origin, fmt::format("{} is over the limit of {}", trim(text), largest));
  }
  return static_cast<std::int64_t>(*value * factor);
}

void NetBuilder::start_file(const std::string& file) {
  ++file_;
  const std::string base = file.substr(file.rfind('/') + 1);
  name(base.substr(0, base.rfind('.')));
}

void NetBuilder::name(const std::string& name) {
  if (file_ == 1 && !name.empty()) net_.name = name;
}

PlaceId NetBuilder::place(const std::string& name, const Origin& origin) {
  const auto [entry, added] = places_.emplace(name, net_.places.size());
  check_count(places_.size(), "places", origin);
  if (added) net_.places.push_back({.name = name, .origin = origin});
  return entry->second;
}

TransitionId NetBuilder::transition(const std::string& name, const Origin& origin) {
  const auto [entry, added] = transitions_.emplace(name, net_.transitions.size());
  check_count(transitions_.size(), "transitions", origin);
  if (added) net_.transitions.push_back({.name = name, .origin = origin});
  return entry->second;
}

void NetBuilder::mark(PlaceId place, Tokens tokens, const Origin& origin) {
  if (tokens == 0) return;
  Place& marked = net_.places[place];
  add_to(marked.initial, tokens, origin);
  if (marked_in_.emplace(place, file_).first->second == file_) return;
  warnings_.push_back(fmt::format("{}: an earlier file marks '{}' too, so it starts with {}",
                                  origin.text(), marked.name, counted(marked.initial, "token")));
}

void NetBuilder::narrow(TransitionId transition, const Interval& interval, const Origin& origin) {
  Interval& all = net_.transitions[transition].interval;
  if (interval.lower > all.lower || (interval.lower == all.lower && interval.lower_open)) {
    all.lower = interval.lower;
    all.lower_open = interval.lower_open;
  }
  if (interval.upper && (!all.upper || *interval.upper < *all.upper ||
                         (*interval.upper == *all.upper && interval.upper_open))) {
    all.upper = interval.upper;
    all.upper_open = interval.upper_open;
  }
  if (!all.empty()) return;
  throw InputError(origin,
                   fmt::format("the interval of '{}' is empty{}", net_.transitions[transition].name,
                               interval.empty() ? "" : ", as this one misses an earlier one"));
}

void NetBuilder::arc(TransitionId transition, PlaceId place, bool from_place,
                     std::optional<ArcKind> test, Tokens weight, const Origin& origin) {
  if (test && !from_place) {
    throw InputError(origin,
                     "a read, inhibitor or stopwatch arc must lead from a place to a transition");
  }
  if (weight == 0) throw InputError(origin, "an arc's weight must be at least 1");
  const ArcKind kind = test.value_or(from_place ? ArcKind::input : ArcKind::output);
  std::vector<Arc>& arcs = net_.transitions[transition].arcs;
  const auto [entry, added] =
      arcs_.emplace(std::tuple(transition, place, kind), Declared{arcs.size(), file_});
  if (added) return arcs.push_back({kind, place, weight});

  Tokens& all = arcs[entry->second.index].weight;
  if (test) {
    const bool needs = kind == ArcKind::read || kind == ArcKind::stopwatch;
    all = needs ? std::max(all, weight) : std::min(all, weight);
    return;
  }
  add_to(all, weight, origin);
  if (entry->second.file == file_) return;
  const std::string& t = net_.transitions[transition].name;
  const std::string& p = net_.places[place].name;
  warnings_.push_back(
      fmt::format("{}: an earlier file has the arc from '{}' to '{}' too, so its weight is {}",
                  origin.text(), from_place ? p : t, from_place ? t : p, all));
}

void NetBuilder::label_place(PlaceId place, const std::string& label) {
  if (!label.empty()) net_.places[place].label = label;
}

void NetBuilder::label_transition(TransitionId transition, const std::string& label) {
  if (!label.empty()) net_.transitions[transition].label = label;
}

void NetBuilder::priority(const std::string& higher, const std::string& lower,
                          const Origin& origin) {
  priorities_.push_back({higher, lower, origin});
  check_count(priorities_.size(), "priorities", origin);
}

Net NetBuilder::finish() {
  for (const Note& label : labels_) {
    if (const auto t = transitions_.find(label.name); t != transitions_.end()) {
      label_transition(t->second, label.text);
    } else if (const auto p = places_.find(label.name); p != places_.end()) {
      label_place(p->second, label.text);
    } else {
      throw InputError(label.origin, fmt::format("there is no node '{}' to label", label.name));
    }
  }
  const auto known = [&](const std::string& name, const Origin& origin) {
    const auto entry = transitions_.find(name);
    return entry != transitions_.end() ? entry->second : transition_named(net_, name, origin);
  };
  for (const auto& [higher, lower, origin] : priorities_) {
    net_.priorities.push_back({known(higher, origin), known(lower, origin), origin});
  }
  superiors(net_);
  return std::move(net_);
}

}  // namespace sensorbus::petri
