#include "player_rule.h"

#include <algorithm>

#include <sensorbus/models/petri/token_player.h>

namespace sensorbus::petri {
namespace {

constexpr std::size_t since_time_out = 1;
constexpr std::size_t first_clock = 2;

}  // namespace

PlayerRule::PlayerRule(const Net& net, std::vector<Stimulus> stimuli)
    : net_(net),
      rule_(net),
      stimuli_(std::move(stimuli)),
      bound_(net.transitions.size()),
      superiors_(superiors(net)) {
  for (const Stimulus& stimulus : stimuli_) {
    for (const TransitionId t : stimulus.sensitised) bound_[t] = true;
  }
  const TokenPlayer playable(net, bound_);
  time_outs_ = petri::time_outs(net, bound_);
  for (const Transition& each : net.transitions) {
    if (each.interval.upper.value_or(each.interval.lower) < PlayerStep::endless / 16) continue;
    throw InputError(each.origin, "this interval is too long to analyse");
  }
}

std::vector<TransitionId> PlayerRule::timed(const Marking& marking) const {
  std::vector<TransitionId> clocks;
  for (TransitionId t = 0; t < net_.transitions.size(); ++t) {
    const Transition& transition = net_.transitions[t];
    const bool matters =
        bound_[t] ? transition.interval != Interval{} : !!transition.interval.upper;
    if (matters && enables(marking, transition)) clocks.push_back(t);
  }
  return clocks;
}

PlayerState PlayerRule::initial() const {
  PlayerState state{initial_marking(net_)};
  for (const Stimulus& stimulus : stimuli_) {
    if (!stimulus.wire) continue;
    state.marking.resize(std::max(state.marking.size(), net_.places.size() + *stimulus.wire + 1));
  }
  const std::vector<TransitionId> clocks = timed(state.marking);
  state.zone = Dbm(first_clock + clocks.size());
  state.zone.set(since_time_out, no_bound, at_most(-1));
  wait(state, clocks);
  return state;
}

void PlayerRule::wait(PlayerState& state, const std::vector<TransitionId>& clocks) const {
  for (std::size_t i = 1; i < state.zone.size(); ++i) state.zone(i, 0) = no_bound;
  for (std::size_t i = 0; i < clocks.size(); ++i) {
    const std::optional<Ticks>& upper = net_.transitions[clocks[i]].interval.upper;
    if (!bound_[clocks[i]] && upper) state.zone.restrict(first_clock + i, 0, at_most(*upper));
  }
}

void PlayerRule::successors(const PlayerState& from, const Visit& visit) {
  enabled_.clear();
  for (const Transition& each : net_.transitions) enabled_.push_back(enables(from.marking, each));
  variable_.assign(net_.transitions.size(), 0);
  std::size_t variable = first_clock;
  for (const TransitionId t : timed(from.marking)) variable_[t] = variable++;

  const Branch start{from, {}, std::vector<bool>(net_.transitions.size())};
  for (const TransitionId t : time_outs_) {
    if (enabled_[t]) time_out(start, t, visit);
  }
  for (std::size_t stimulus = 0; stimulus < stimuli_.size(); ++stimulus) {
    offered_.clear();
    for (const TransitionId t : stimuli_[stimulus].sensitised) {
      if (enabled_[t]) offered_.push_back(t);
    }
    if (!offered_.empty() || stimuli_[stimulus].wire) event(start, stimulus, visit);
  }
}

bool PlayerRule::guard(Branch& branch, PlayerStep::Guard guard) const {
  if (guard.least == 0 && guard.most == PlayerStep::endless) return true;
  const std::size_t clock = variable_[guard.transition];
  branch.step.guards.push_back(guard);
  return branch.state.zone.restrict(0, clock, at_most(-guard.least)) &&
         (guard.most == PlayerStep::endless ||
          branch.state.zone.restrict(clock, 0, at_most(guard.most)));
}

PlayerStep::Guard PlayerRule::window(TransitionId transition) const {
  const Interval& interval = net_.transitions[transition].interval;
  return {transition, interval.lower + (interval.lower_open ? 1 : 0),
          interval.upper ? *interval.upper - (interval.upper_open ? 1 : 0) : PlayerStep::endless};
}

void PlayerRule::outside_window(const Branch& branch, TransitionId transition,
                                const std::function<void(Branch&)>& then) const {
  const auto [ignored, least, most] = window(transition);
  if (least > 0) {
    if (Branch early = branch; guard(early, {transition, 0, least - 1})) then(early);
  }
  if (most < PlayerStep::endless) {
    if (Branch late = branch; guard(late, {transition, most + 1, PlayerStep::endless})) then(late);
  }
}

void PlayerRule::time_out(Branch branch, TransitionId transition, const Visit& visit) {
  bool precedes = true;
  for (const TransitionId t : time_outs_) {
    if (!enabled_[t]) continue;
    const Ticks due = net_.transitions[t].interval.upper.value_or(0);
    precedes = precedes && t != transition;
    if (!guard(branch, {t, t == transition ? due : 0, precedes ? due - 1 : due})) return;
  }
  fire(branch, transition);
  finish(branch, visit);
}

void PlayerRule::event(Branch branch, std::size_t stimulus, const Visit& visit) {
  branch.step.stimulus = stimulus;
  if (const std::optional<std::size_t> wire = stimuli_[stimulus].wire) {
    const Tokens level = stimuli_[stimulus].rising ? 1 : -1;
    if (std::exchange(branch.state.marking[net_.places.size() + *wire], level) == level) return;
  }
  if (!branch.state.zone.restrict(0, since_time_out, at_most(-1))) return;
  for (const TransitionId t : time_outs_) {
    const Interval& interval = net_.transitions[t].interval;
    const Ticks last = interval.upper.value_or(0) - (yields_to_events(interval) ? 0 : 1);
    if (enabled_[t] && !guard(branch, {t, 0, last})) return;
  }
  offer(branch, 0, visit);
}

// The zone is split by an interval only when its transition's turn comes, so a transition that
// has lost its tokens by then costs nothing.
void PlayerRule::offer(Branch& branch, std::size_t turn, const Visit& visit) {
  while (turn < offered_.size() && branch.restarted[offered_[turn]]) ++turn;
  if (turn == offered_.size()) return finish(branch, visit);
  if (Branch inside = branch; guard(inside, window(offered_[turn])))
    contest(inside, turn, 0, visit);
  outside_window(branch, offered_[turn], [&](Branch& missed) { offer(missed, turn + 1, visit); });
}

// A transition inside its interval fires, unless one with priority is inside its own.
void PlayerRule::contest(Branch& branch, std::size_t turn, std::size_t rival, const Visit& visit) {
  const std::vector<TransitionId>& above = superiors_[offered_[turn]];
  while (rival < offered_.size() && std::count(above.begin(), above.end(), offered_[rival]) == 0) {
    ++rival;
  }
  if (rival == offered_.size()) {
    fire(branch, offered_[turn]);
    return offer(branch, turn + 1, visit);
  }
  if (Branch lost = branch; guard(lost, window(offered_[rival]))) offer(lost, turn + 1, visit);
  outside_window(branch, offered_[rival], [&](Branch& on) { contest(on, turn, rival + 1, visit); });
}

void PlayerRule::fire(Branch& branch, TransitionId transition) {
  branch.step.fired.push_back(transition);
  for (const TransitionId t : rule_.fire(transition, branch.state.marking))
    branch.restarted[t] = true;
}

void PlayerRule::finish(Branch& branch, const Visit& visit) const {
  const PlayerStep& step = branch.step;
  if (step.stimulus && step.fired.empty() && !stimuli_[*step.stimulus].wire) return;
  const bool yielded =
      !step.stimulus && yields_to_events(net_.transitions[step.fired.front()].interval);
  const std::vector<TransitionId> clocks = timed(branch.state.marking);
  // A clock that starts now is a copy of the constant zero.
  std::vector<std::size_t> sources = {0, yielded ? 0 : since_time_out};
  for (const TransitionId t : clocks) sources.push_back(branch.restarted[t] ? 0 : variable_[t]);
  PlayerState next{std::move(branch.state.marking), Dbm(sources.size())};
  for (std::size_t a = 0; a < sources.size(); ++a) {
    for (std::size_t b = 0; b < sources.size(); ++b) {
      next.zone(a, b) = branch.state.zone(sources[a], sources[b]);
    }
  }
  wait(next, clocks);
  if (next.zone(0, since_time_out) <= at_most(-1))
    next.zone.set(since_time_out, no_bound, at_most(-1));
  visit(step, next);
}

// The extrapolation Extra+ of Behrmann, Bouyer, Larsen and Pelanek (2006), by largest constants.
void PlayerRule::generalise(PlayerState& state) const {
  std::vector<Ticks> largest = {0, 0};
  for (const TransitionId t : timed(state.marking)) {
    const Interval& interval = net_.transitions[t].interval;
    largest.push_back(interval.upper.value_or(interval.lower));
  }
  Dbm& zone = state.zone;
  std::vector<bool> beyond;
  for (std::size_t i = 0; i < zone.size(); ++i) beyond.push_back(zone(0, i) < at_most(-largest[i]));
  for (std::size_t i = 1; i < zone.size(); ++i) {
    for (std::size_t j = 0; j < zone.size(); ++j) {
      if (i != j && (beyond[i] || beyond[j] || zone(i, j) > at_most(largest[i])))
        zone(i, j) = no_bound;
    }
    if (beyond[i]) zone(0, i) = at_most(-largest[i] - 1);
  }
  zone.close();
}

}  // namespace sensorbus::petri
