#include <cmath>

#include <sensorbus/models/petri/coloured/coloured_net.h>
#include <sensorbus/models/petri/simulation/simulator.h>

#include "support/nets.h"

namespace sensorbus::petri::simulation_test {
namespace {

// The value of "SUBJECT QUANTITY", or of "QUANTITY" alone.
double of(const std::vector<Measure>& measures, const std::string& name) {
  for (const auto& [group, subject, quantity, value] : measures) {
    if (name == (subject.empty() ? group : subject) + (group.empty() ? "" : " ") + quantity)
      return value.value_or(NAN);
  }
  ADD_FAILURE() << "no measure " << name;
  return NAN;
}

std::vector<Measure> run(const std::string& text, const std::function<void(Experiment&)>& set) {
  const Net net = parse_net(text, "n.net");
  Experiment experiment(net);
  set(experiment);
  Random random(1, "test");
  return simulate(experiment, random);
}

std::vector<Measure> run_for(const std::string& text, double time) {
  return run(text, [&](Experiment& experiment) { experiment.time = time; });
}

TEST(NetSimulation, ADeterministicLoopHasItsExactFigures) {
  const auto loop =
      run_for("pl idle (1)\ntr go [1,1] idle -> busy*2\ntr back [3,3] busy*2 -> idle", 40);
  EXPECT_EQ(of(loop, "back firings"), 10);
  EXPECT_EQ(of(loop, "back cycle_time"), 4);
  EXPECT_EQ(of(loop, "back utilisation"), 0.75);
  EXPECT_EQ(of(loop, "busy mean_tokens"), 1.5);
  EXPECT_EQ(of(loop, "busy entered"), 20);
  EXPECT_EQ(of(loop, "idle utilisation"), 0.25);
  EXPECT_EQ(of(loop, "ends time"), 1);
}

TEST(NetSimulation, AQueueMeetsTheFormulasOfMM1) {
  const auto queue =
      run_for("tr come -> q\ntr serve q ->\nnt {delay come} 1 {exponential(2)}", 4e5);
  EXPECT_NEAR(of(queue, "serve utilisation"), 0.5, 0.01);
  EXPECT_NEAR(of(queue, "q mean_tokens"), 1, 0.03);
}

TEST(NetSimulation, EachDistributionHasItsMean) {
  for (const char* delay :
       {"5", "uniform(2, 8)", "discrete(4,6)", "exponential(5)", "normal(5,1)"}) {
    const auto ticks = run("tr t ->", [&](Experiment& experiment) {
      experiment.set_delay("t", delay, {});
      experiment.steps = 40'000;
    });
    EXPECT_NEAR(of(ticks, "t cycle_time"), 5, 0.1) << delay;
  }
  for (const char* bad :
       {"", "-1", "uniform(3,2)", "uniform(1)", "gauss(1,2)", "discrete(1,2.5)", "exponential"}) {
    EXPECT_THAT(input_error([&] { Distribution::parse_delay(bad, {"here"}); }),
                StartsWith("here: "))
        << bad;
  }
}

TEST(NetSimulation, TiesGoByPriorityAndThenByWeight) {
  const std::string net = "pl p (1)\ntr a [1,1] p -> p\ntr b [1,1] p -> p\nnt {weight b} 1 3\n";
  EXPECT_NEAR(of(run_for(net, 20'000), "b firings"), 15'000, 250);
  EXPECT_EQ(of(run_for(net + "pr a > b", 20'000), "b firings"), 0);
  // In floating point, 0.1 + 0.2 comes after 0.3.
  const auto tie = run_for(
      "pl p (1)\npl key (1)\ntr x p -> q\ntr y q key ->\ntr z key ->\npr y > z\n"
      "nt {delay x} 1 {0.1}\nnt {delay y} 1 {0.2}\nnt {delay z} 1 {0.3}",
      1);
  EXPECT_EQ(of(tie, "y firings"), 1);
}

TEST(NetSimulation, ARunEndsByMarkingStepsOrDeadlock) {
  const std::string net = "pl fuel (9)\ntr burn [2,2] fuel -> ash";
  EXPECT_EQ(of(run(net, [](Experiment& e) { e.until.emplace("ash >= 4", e.net); }), "time"), 8);
  EXPECT_EQ(of(run(net, [](Experiment& e) { e.steps = 3; }), "time"), 6);
  EXPECT_EQ(of(run_for(net, 99), "ends deadlock"), 1);
  EXPECT_EQ(of(run_for(net, 99), "time"), 18);
}

TEST(NetSimulation, IntervalsUseStudentsQuantiles) {
  const std::tuple<int, double, double> table[] = {{2, 0.95, 12.706},
                                                   {3, 0.95, 4.303},
                                                   {10, 0.99, 3.250},
                                                   {31, 0.95, 2.042},
                                                   {100, 0.90, 1.660}};
  for (const auto& [count, confidence, quantile] : table) {
    Estimate estimate;
    for (int i = 0; i < count; ++i) estimate.add(i);
    const double error = std::sqrt((count + 1) / 12.0);
    EXPECT_NEAR(estimate.half_width(confidence).value_or(0) / error, quantile, 0.001) << count;
  }
}

using namespace coloured;
using std::tuple;

TEST(ColouredNet, TokensWaitForTheirTimeAndCollectorsSeeThem) {
  ColouredNet net;
  auto& jobs = net.place<int>("jobs", {3, 1, 2}, 10);
  auto& server = net.place<char>("server", {'s'});
  auto& turn = net.place<int>("turn", {1});
  Collector& starts = net.collector("start");
  net.transition("serve",
                 tuple(take(turn), take(jobs, [](int next) { return next; }), take(server)),
                 [&](Occurrence& now, int next, int job, char free) {
                   starts.observe(now.now());
                   now.put(turn, next + 1);
                   now.put(server, free, job);
                 });
  Random random(1, "test");
  const auto measures = net.simulate(random, 100);
  EXPECT_EQ(of(measures, "serve firings"), 3);
  EXPECT_EQ(of(measures, "start least"), 10);
  EXPECT_EQ(of(measures, "start most"), 13);
  EXPECT_EQ(of(measures, "time"), 13);
}

TEST(ColouredNet, TheChoiceIsEvenAmongTransitionsAndThenAmongTokens) {
  ColouredNet net;
  auto& clock = net.place<int>("clock", {0});
  auto& cards = net.place<int>("cards", {1, 2, 3, 4, 50});
  Collector& drawn = net.collector("drawn");
  net.transition("draw",
                 tuple(take(clock), take(cards), guard([](int, int card) { return card < 9; })),
                 [&](Occurrence& now, int, int card) {
                   drawn.observe(card);
                   now.put(cards, card);
                   now.put(clock, 0, 1);
                 });
  net.transition("pass", tuple(take(clock)), [&](Occurrence& now, int) { now.put(clock, 0, 1); });
  net.transition(
      "never", tuple(take(clock)), [](Occurrence&, int) {}, -1);
  Random random(1, "test");
  const auto measures = net.simulate(random, 40'000);
  EXPECT_NEAR(of(measures, "draw firings"), 20'000, 400);
  EXPECT_NEAR(of(measures, "drawn mean"), 2.5, 0.04);
  EXPECT_EQ(of(measures, "never firings"), 0);
}

TEST(ColouredNet, TheStateSpaceHasAnEdgeForEachDistinctBinding) {
  ColouredNet net;
  auto& from = net.place<int>("from", {1, 1, 2});
  auto& to = net.place<int>("to");
  net.transition("move", tuple(take(from)),
                 [&](Occurrence& now, int value) { now.put(to, value, 5); });
  const Net outline = net.outline();
  const Analysis analysis = analyse(outline, {}, Semantics::coloured, net.state_space());
  // A grid of 3 by 2: how many ones have moved, and whether the two has.
  EXPECT_EQ(analysis.found.states, 6U);
  EXPECT_EQ(analysis.found.edges, 7U);
  EXPECT_EQ(analysis.found.deadlocks, 1U);
}

}  // namespace
}  // namespace sensorbus::petri::simulation_test
