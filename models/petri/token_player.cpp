#include "token_player.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "firing.h"

namespace sensorbus::petri {

struct TokenPlayer::Structure {
  Net net;
  std::vector<std::vector<TransitionId>> superiors;
  std::vector<std::vector<TransitionId>> affected;
  std::vector<std::vector<Arc>> effects;
  std::vector<TransitionId> forced;
};

namespace {

void refuse_unplayable(const Net& net, const std::vector<bool>& bound) {
  refuse_stopwatches(net, "the token player");
  for (const Priority& priority : net.priorities) {
    if (bound[priority.higher] == bound[priority.lower]) continue;
    throw InputError(priority.origin,
                     "the token player does not support a priority between a transition that waits "
                     "for an event and one that does not");
  }
}

}  // namespace

std::vector<TransitionId> time_outs(const Net& net, const std::vector<bool>& bound) {
  std::vector<TransitionId> forced;
  for (TransitionId t = 0; t < net.transitions.size(); ++t) {
    if (!bound[t] && net.transitions[t].interval.upper) forced.push_back(t);
  }
  const std::vector<std::vector<TransitionId>> above = superiors(net);
  const auto rank = [&](TransitionId t) {
    return std::pair(yields_to_events(net.transitions[t].interval), above[t].size());
  };
  std::stable_sort(forced.begin(), forced.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
  return forced;
}

TokenPlayer::TokenPlayer(const Net& net, const std::vector<bool>& bound) {
  refuse_unplayable(net, bound);
  auto structure = std::make_shared<Structure>(Structure{net, superiors(net), affected_by(net)});
  for (const Transition& transition : net.transitions) {
    structure->effects.push_back(effects_of(transition));
  }
  structure->forced = time_outs(net, bound);
  structure_ = std::move(structure);
  marking_ = initial_marking(net);
  for (TransitionId t = 0; t < net.transitions.size(); ++t) clocks_.push_back({enables(t)});
  find_next_forced();
}

void TokenPlayer::restart(Ticks time, Listener& listener) {
  for (PlaceId p = 0; p < marking_.size(); ++p) {
    const Tokens initial = structure_->net.places[p].initial;
    if ((std::exchange(marking_[p], initial) > 0) != (initial > 0)) {
      listener.on_output(p, initial > 0, time);
    }
  }
  for (TransitionId t = 0; t < clocks_.size(); ++t) clocks_[t] = {enables(t), false, time};
  find_next_forced();
}

void TokenPlayer::resume(const Marking& marking, const std::function<Ticks(TransitionId)>& since) {
  marking_ = marking;
  for (TransitionId t = 0; t < clocks_.size(); ++t)
    clocks_[t] = enables(t) ? Clock{true, false, since(t), true} : Clock{};
  find_next_forced();
}

void TokenPlayer::time_out(Listener& listener) {
  const TransitionId t = next_forced_.value();
  fire(t, clocks_[t].since + *structure_->net.transitions[t].interval.upper, listener);
}

const std::vector<TransitionId>& TokenPlayer::forced() const {
  return structure_->forced;
}

bool TokenPlayer::dead() const {
  return std::none_of(clocks_.begin(), clocks_.end(), [](const Clock& c) { return c.running; });
}

bool TokenPlayer::enables(TransitionId transition) const {
  return petri::enables(marking_, structure_->net.transitions[transition]);
}

void TokenPlayer::find_next_forced() {
  next_forced_.reset();
  Ticks earliest = 0;
  for (const TransitionId t : structure_->forced) {
    if (!clocks_[t].running) continue;
    const Ticks due = clocks_[t].since + *structure_->net.transitions[t].interval.upper;
    if (!next_forced_ || due < earliest) {
      next_forced_ = t;
      earliest = due;
    }
  }
}

std::optional<Ticks> TokenPlayer::next_time_out() const {
  if (!next_forced_) return std::nullopt;
  const Interval& interval = structure_->net.transitions[*next_forced_].interval;
  return clocks_[*next_forced_].since + *interval.upper + (yields_to_events(interval) ? 1 : 0);
}

void TokenPlayer::advance(Ticks time, Listener& listener) {
  constexpr int most_at_one_instant = 100'000;
  Ticks instant = -1;
  for (int at_instant = 0; next_forced_;) {
    const Transition& transition = structure_->net.transitions[*next_forced_];
    const Ticks upper = *transition.interval.upper;
    const Ticks due = clocks_[*next_forced_].since + upper;
    if (due > time || (due == time && yields_to_events(transition.interval))) return;
    at_instant = std::exchange(instant, due) == due ? at_instant + 1 : 0;
    if (at_instant > most_at_one_instant) {
      throw InputError(transition.origin,
                       fmt::format("'{}' fires without end while no time passes", transition.name));
    }
    fire(*next_forced_, due, listener);
  }
}

void TokenPlayer::signal(std::span<const TransitionId> sensitised, Ticks time, Listener& listener) {
  advance(time, listener);
  const auto firable = [&](TransitionId t) {
    return clocks_[t].running &&
           structure_->net.transitions[t].interval.contains(time - clocks_[t].since);
  };
  const auto outranks = [&](TransitionId t) {
    return firable(t) && std::find(sensitised.begin(), sensitised.end(), t) != sensitised.end();
  };
  for (const TransitionId t : sensitised) {
    const std::vector<TransitionId>& above = structure_->superiors[t];
    clocks_[t].chosen = firable(t) && std::none_of(above.begin(), above.end(), outranks);
  }
  for (const TransitionId t : sensitised) {
    if (clocks_[t].chosen) fire(t, time, listener);
  }
  advance(time, listener);
}

void TokenPlayer::fire(TransitionId transition, Ticks time, Listener& listener) {
  listener.on_firing(*this, transition, time, time - clocks_[transition].since);
  const std::vector<Arc>& arcs = structure_->net.transitions[transition].arcs;
  const std::vector<TransitionId>& affected = structure_->affected[transition];
  for (const Arc& arc : arcs) marking_[arc.place] -= arc.kind == ArcKind::input ? arc.weight : 0;
  for (const TransitionId t : affected) {
    if (clocks_[t].running && (t == transition || !enables(t))) clocks_[t] = {};
  }
  for (const Arc& arc : arcs) marking_[arc.place] += arc.kind == ArcKind::output ? arc.weight : 0;
  for (const TransitionId t : affected) {
    const bool enabled = enables(t);
    if (enabled != clocks_[t].running) clocks_[t] = {enabled, false, time};
  }
  for (const Arc& effect : structure_->effects[transition]) {
    const Tokens after = marking_[effect.place];
    if ((after > 0) != (after - effect.weight > 0))
      listener.on_output(effect.place, after > 0, time);
  }
  find_next_forced();
}

}  // namespace sensorbus::petri
