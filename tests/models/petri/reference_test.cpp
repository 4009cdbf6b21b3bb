// Seeded random nets against references that are as plain as can be, and share no code with the
// analyser but the reader.
#include <map>
#include <set>

#include <sensorbus/models/petri/simulation/simulator.h>

#include "support/nets.h"

namespace sensorbus::petri::reference_test {
namespace {

bool can_fire(const Marking& marking, const Transition& transition) {
  return std::all_of(transition.arcs.begin(), transition.arcs.end(), [&](const Arc& arc) {
    if (arc.kind == ArcKind::inhibitor) return marking[arc.place] < arc.weight;
    return arc.kind == ArcKind::output || marking[arc.place] >= arc.weight;
  });
}

struct Game {
  const Net& net;
  Marking marking;

  explicit Game(const Net& played) : net(played) {
    for (const Place& place : net.places) marking.push_back(place.initial);
  }
  bool enabled(TransitionId t) const { return can_fire(marking, net.transitions[t]); }
  // Returns which transitions keep their clocks.
  std::vector<bool> fire(TransitionId fired) {
    std::vector<bool> kept(net.transitions.size(), true);
    for (const ArcKind kind : {ArcKind::read, ArcKind::input, ArcKind::output}) {
      for (const Arc& arc : net.transitions[fired].arcs) {
        if (arc.kind != kind || kind == ArcKind::read) continue;
        marking[arc.place] += kind == ArcKind::input ? -arc.weight : arc.weight;
      }
      for (TransitionId t = 0; t < kept.size(); ++t) kept[t] = kept[t] && t != fired && enabled(t);
    }
    return kept;
  }
};

// Bounds on x[i] - x[j], as a value and whether it may be reached.
struct System {
  using Limit = std::pair<Ticks, bool>;
  static constexpr Limit none = {1'000'000, false};
  static constexpr Limit zero = {0, true};
  std::vector<std::vector<Limit>> limits;

  explicit System(std::size_t size) : limits(size, std::vector<Limit>(size, none)) {
    for (std::size_t i = 0; i < size; ++i) limits[i][i] = zero;
  }
  void add(std::size_t i, std::size_t j, Limit limit) {
    limits[i][j] = std::min(limits[i][j], limit);
  }
  void add_lower(std::size_t i, std::size_t j, const Interval& in) {
    add(j, i, {-in.lower, !in.lower_open});
  }
  void add_upper(std::size_t i, std::size_t j, const Interval& in) {
    if (in.upper) add(i, j, {*in.upper, !in.upper_open});
  }
  bool solve() {
    for (std::size_t k = 0; k < limits.size(); ++k) {
      for (std::size_t i = 0; i < limits.size(); ++i) {
        for (std::size_t j = 0; j < limits.size() && limits[i][k] != none; ++j) {
          const Limit a = limits[i][k];
          const Limit b = limits[k][j];
          if (b != none) add(i, j, {a.first + b.first, a.second && b.second});
        }
        if (limits[i][i] < zero) return false;
      }
    }
    return true;
  }
};

// The state class graph by the four steps of Roux and Berthomieu. Variable t + 1 is transition t.
struct NaiveGraph {
  std::vector<std::pair<Marking, System>> classes;
  std::vector<std::map<TransitionId, std::size_t>> edges;
  std::map<std::pair<Marking, decltype(System::limits)>, std::size_t> numbers;

  std::size_t enter(const Game& game, System domain, const std::vector<bool>& kept) {
    for (TransitionId t = 0; t < kept.size(); ++t) {
      if (kept[t] || !game.enabled(t)) continue;
      domain.add_lower(t + 1, 0, game.net.transitions[t].interval);
      domain.add_upper(t + 1, 0, game.net.transitions[t].interval);
    }
    domain.solve();
    const auto [entry, added] =
        numbers.emplace(std::pair(game.marking, domain.limits), classes.size());
    if (added) classes.emplace_back(game.marking, domain);
    return entry->second;
  }

  explicit NaiveGraph(const Net& net) {
    const std::size_t count = net.transitions.size();
    enter(Game(net), System(count + 1), std::vector<bool>(count));
    for (std::size_t c = 0; c < classes.size(); ++c) {
      edges.emplace_back();
      for (TransitionId t = 0; t < count; ++t) {
        Game game(net);
        game.marking = classes[c].first;
        const std::vector<TransitionId> above = superiors(net)[t];
        const auto enabled = [&](TransitionId other) { return game.enabled(other); };
        if (!enabled(t) || std::any_of(above.begin(), above.end(), enabled)) continue;
        System first = classes[c].second;
        for (TransitionId k = 0; k < count; ++k) {
          if (enabled(k)) first.add(t + 1, k + 1, System::zero);
        }
        if (!first.solve()) continue;
        const std::vector<bool> kept = game.fire(t);
        System next(count + 1);
        for (std::size_t i = 0; i <= count; ++i) {
          for (std::size_t j = 0; j <= count; ++j) {
            if ((i > 0 && !kept[i - 1]) || (j > 0 && !kept[j - 1])) continue;
            next.add(i, j, first.limits[i > 0 ? i : t + 1][j > 0 ? j : t + 1]);
          }
        }
        edges[c][t] = enter(game, next, kept);
      }
    }
  }

  std::set<std::size_t> reach(std::size_t from) const {
    std::set<std::size_t> seen = {from};
    for (std::vector<std::size_t> open = {from}; !open.empty();) {
      const std::size_t c = open.back();
      open.pop_back();
      for (const auto& [t, target] : edges[c]) {
        if (seen.insert(target).second) open.push_back(target);
      }
    }
    return seen;
  }
};

// Calls `check` for random nets of up to 120 states, with their analysis.
void for_random_nets(int count, const Features& features,
                     const std::function<void(const Net&, const Analysis&)>& check) {
  Random random(1, testing::UnitTest::GetInstance()->current_test_info()->name());
  for (int done = 0; done < count && !testing::Test::HasFailure();) {
    const std::string text = random_net(random, features);
    SCOPED_TRACE(text);
    const Net net = parse_net(text, "random.net");
    Questions questions{.limits = {120}};
    if (features.events) questions.stimuli = stimuli_by_label(net);
    const Analysis analysis = analyse(net, questions);
    if (!analysis.complete() || analysis.found.states < 3) continue;
    check(net, analysis);
    ++done;
  }
}

void expect_naive_graph(const Net& net, const Analysis& analysis) {
  const NaiveGraph naive(net);
  const std::size_t size = naive.classes.size();
  std::size_t edges = 0;
  std::size_t deadlocks = 0;
  std::vector<std::size_t> reached_by(size);
  std::vector<std::size_t> firable_from(net.transitions.size());
  std::set<std::set<std::size_t>> futures;  // one for each strongly connected component
  for (std::size_t c = 0; c < size; ++c) {
    edges += naive.edges[c].size();
    deadlocks += naive.edges[c].empty() ? 1 : 0;
    std::set<TransitionId> ahead;
    for (const std::size_t later : *futures.insert(naive.reach(c)).first) {
      ++reached_by[later];
      for (const auto& [t, target] : naive.edges[later]) ahead.insert(t);
    }
    for (const TransitionId t : ahead) ++firable_from[t];
  }
  std::vector<TransitionId> live;
  std::vector<TransitionId> dead;
  for (TransitionId t = 0; t < firable_from.size(); ++t) {
    if (firable_from[t] == size) live.push_back(t);
    if (firable_from[t] == 0) dead.push_back(t);
  }
  EXPECT_EQ(analysis.found.states, size);
  EXPECT_EQ(analysis.found.edges, edges);
  EXPECT_EQ(analysis.found.deadlocks, deadlocks);
  EXPECT_EQ(analysis.live_transitions, live);
  EXPECT_EQ(analysis.dead_transitions, dead);
  EXPECT_EQ(analysis.property("cyclic").holds, reached_by[0] == size);
  const Liveness liveness = analysis.liveness.value_or(Liveness{});
  EXPECT_EQ(liveness.home_states, std::count(reached_by.begin(), reached_by.end(), size));
  EXPECT_EQ(liveness.components.count, futures.size());
}

TEST(NetReference, MarkingGraphsAgree) {
  for_random_nets(100, {.intervals = false, .priorities = true}, expect_naive_graph);
}

TEST(NetReference, ClassGraphsAgree) {
  for_random_nets(200, {}, expect_naive_graph);
}

// Whether dates exist for a firing sequence, by the definition. With `dates`, whether these do.
bool feasible(const Net& net, const std::vector<Label>& sequence,
              const std::vector<Ticks>& dates = {}) {
  System system(sequence.size() + 1);
  Game game(net);
  std::vector<std::size_t> since(net.transitions.size());
  const std::vector<std::vector<TransitionId>> above = superiors(net);
  for (std::size_t step = 1; step <= sequence.size(); ++step) {
    const TransitionId fired = sequence[step - 1];
    if (!game.enabled(fired)) return false;
    system.add(step - 1, step, System::zero);
    system.add_lower(step, since[fired], net.transitions[fired].interval);
    for (TransitionId t = 0; t < since.size(); ++t) {
      if (!game.enabled(t)) continue;
      const Interval& interval = net.transitions[t].interval;
      system.add_upper(step, since[t], interval);
      if (std::count(above[fired].begin(), above[fired].end(), t) == 0) continue;
      system.add(step, since[t], {interval.lower, interval.lower_open});
    }
    if (!dates.empty()) {
      system.add(step, 0, {dates[step - 1], true});
      system.add(0, step, {-dates[step - 1], true});
    }
    const std::vector<bool> kept = game.fire(fired);
    for (TransitionId t = 0; t < since.size(); ++t) since[t] = kept[t] ? since[t] : step;
  }
  return system.solve();
}

std::set<StateId> after(const Analysis& analysis, const std::set<StateId>& states, Label label) {
  std::set<StateId> next;
  for (const StateId state : states) {
    for (const Edge& edge : analysis.found.graph.edges(state)) {
      if (edge.label == label) next.insert(edge.target);
    }
  }
  return next;
}

TEST(NetReference, UnderPrioritiesTheGraphHasExactlyTheFeasibleSequences) {
  Random random(1, "walks");
  for_random_nets(150, {.priorities = true}, [&](const Net& net, const Analysis& analysis) {
    for (int walk = 0; walk < 6; ++walk) {
      std::vector<Label> sequence;
      std::set<StateId> states = {0};
      while (sequence.size() < 8) {
        std::vector<Label> possible;
        for (Label t = 0; t < net.transitions.size(); ++t) {
          sequence.push_back(t);
          if (feasible(net, sequence)) possible.push_back(t);
          ASSERT_EQ(!after(analysis, states, t).empty(), feasible(net, sequence))
              << testing::PrintToString(sequence);
          sequence.pop_back();
        }
        if (possible.empty()) break;
        sequence.push_back(possible[random.below(possible.size())]);
        states = after(analysis, states, sequence.back());
      }
      Net finer = net;
      for (Transition& transition : finer.transitions) scale(transition, 100);
      std::vector<Ticks> dates;
      for (const Firing& firing : analysis.space->schedule(sequence))
        dates.push_back(std::llround(firing.time * 100));
      ASSERT_TRUE(feasible(finer, sequence, dates)) << testing::PrintToString(dates);
    }
  });
}

TEST(NetReference, TheSimulatorStaysInsideTheGraph) {
  Random random(1, "simulation");
  for_random_nets(150, {.priorities = true}, [&](const Net& net, const Analysis& analysis) {
    Experiment experiment(net);
    experiment.steps = 100;
    std::set<StateId> states = {0};
    simulate(experiment, random, [&](double, TransitionId fired, const Marking&) {
      states = after(analysis, states, fired);
    });
    EXPECT_FALSE(states.empty());
  });
}

// With closed bounds, the extreme times are whole. So play tick by tick, with a stopwatch that
// starts at a firing of t0, and collect what it shows at the next firing of t1.
std::set<Ticks> stopwatch_readings(const Net& net, Ticks horizon) {
  using State = std::tuple<Marking, std::vector<Ticks>, Ticks>;
  constexpr Ticks stopped = -1;
  std::set<Ticks> readings;
  std::vector<State> open = {
      {Game(net).marking, std::vector<Ticks>(net.transitions.size()), stopped}};
  for (std::set<State> seen; !open.empty();) {
    const auto [marking, clocks, watch] = open.back();
    const bool fresh = seen.insert(open.back()).second;
    open.pop_back();
    if (!fresh) continue;
    std::vector<Ticks> later = clocks;
    bool may_wait = true;
    for (TransitionId t = 0; t < clocks.size(); ++t) {
      Game game(net);
      game.marking = marking;
      if (!game.enabled(t)) continue;
      const Interval& interval = net.transitions[t].interval;
      may_wait = may_wait && clocks[t] != interval.upper;
      later[t] = std::min(clocks[t] + 1, interval.upper.value_or(interval.lower));
      if (clocks[t] < interval.lower) continue;
      std::vector<Ticks> next = clocks;
      const std::vector<bool> kept = game.fire(t);
      for (TransitionId k = 0; k < next.size(); ++k) next[k] = kept[k] ? next[k] : 0;
      if (t == 1 && watch != stopped) {
        readings.insert(watch);
        continue;
      }
      open.emplace_back(game.marking, next, watch);
      if (t == 0 && watch == stopped) open.emplace_back(game.marking, next, 0);
    }
    if (may_wait)
      open.emplace_back(marking, later, watch == stopped ? stopped : std::min(watch + 1, horizon));
  }
  return readings;
}

TEST(NetReference, LatenciesAgreeWithPlayingTickByTick) {
  constexpr Ticks horizon = 60;
  int bounded = 0;
  for_random_nets(200, {.open_bounds = false}, [&](const Net& net, const Analysis&) {
    const std::set<Ticks> readings = stopwatch_readings(net, horizon);
    const std::optional<Interval> times = latency_between(net, 0, 1, {}).times;
    ASSERT_EQ(times.has_value(), !readings.empty());
    if (!times) return;
    EXPECT_EQ(times->lower, *readings.begin());
    EXPECT_EQ(times->upper.value_or(horizon), *readings.rbegin());
    bounded += times->upper ? 1 : 0;
  });
  EXPECT_GT(bounded, 20);
}

// The player, given the events of a path to a zone, fires what the path says and when.
void expect_replay(const Net& net, const Analysis& analysis, StateId state) {
  const std::vector<Stimulus> stimuli = stimuli_by_label(net);
  const std::vector<Label> path = analysis.found.path_to(state);
  const std::vector<Firing> firings = analysis.space->schedule(path);
  RecordedPlayer player(net, stimuli);
  std::size_t next = 0;
  for (const Label label : path) {
    for (const Stimulus& stimulus : stimuli) {
      if (stimulus.name == firings[next].event)
        player.signal(stimulus.sensitised, std::llround(firings[next].time));
    }
    next += analysis.space->fired_by(label).size();
  }
  player.advance(std::llround(firings.back().time) + 1);
  ASSERT_GE(player.firings.size(), firings.size());
  for (std::size_t i = 0; i < firings.size(); ++i) {
    ASSERT_EQ(player.firings[i], std::to_string(std::llround(firings[i].time)) + " " +
                                     net.transitions[firings[i].transition].name);
  }
}

TEST(NetReference, TheZonesAreWhatTheTokenPlayerCanReach) {
  Random random(1, "events");
  int compared = 0;
  for_random_nets(300, {.priorities = true, .events = true},
                  [&](const Net& net, const Analysis& analysis) {
                    std::set<Marking> markings;
                    for (StateId state = 0; state < analysis.found.states; ++state) {
                      const char* const stuck = analysis.space->deadlock(state, true);
                      if (stuck != nullptr && std::string_view(stuck).ends_with("without end"))
                        return;
                      Marking marking;
                      analysis.space->read_marking(state, marking);
                      markings.insert(marking);
                    }
                    for (StateId state = 1; state < analysis.found.states; ++state)
                      expect_replay(net, analysis, state);
                    ++compared;

                    const std::vector<Stimulus> stimuli = stimuli_by_label(net);
                    for (int run = 0; run < 20 && !stimuli.empty(); ++run) {
                      RecordedPlayer player(net, stimuli);
                      for (Ticks time = 0; time < 20;) {
                        time += static_cast<Ticks>(random.below(2 + run % 4));
                        player.signal(stimuli[random.below(stimuli.size())].sensitised, time);
                      }
                      for (const Marking& marking : player.markings)
                        ASSERT_TRUE(markings.contains(marking));
                      for (const TransitionId t :
                           analysis.dead_transitions.value_or(std::vector<TransitionId>{})) {
                        ASSERT_FALSE(player.fired[t]) << t;
                      }
                    }
                  });
  EXPECT_GT(compared, 150) << "most nets should not fire without end";
}

}  // namespace
}  // namespace sensorbus::petri::reference_test
