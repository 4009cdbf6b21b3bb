// The simulation against the formulas for length, clock tolerance and response time.
#include <fmt/core.h>

#include <sensorbus/tlm/core/random.h>

#include "support/can_bus.h"

namespace sensorbus::can::can_limits_test {
namespace {

// Two nodes at the ends contend for every frame. Their crystals differ a little, so their quanta
// slide through every alignment.
Scenario contest(const std::string& timing, double metres, int kilobits) {
  return can_scenario(fmt::format("{} ms", 12'000 / kilobits),
                      fmt::format(R"(
    bitrate = "{0} kbit/s"
    length = "{1} m"
    {2}
    [node.a]
    send = [{{ id = 0x2AA, length = 1, period = "{3} us" }}]
    [node.b]
    clock_error = "50 ppm"
    send = [{{ id = 0x2A9, length = 1, period = "{3} us" }}])",
                                  kilobits, metres, timing, 171'000 / kilobits));
}

TEST(CanLength, LongestWorkingBusIsWithinAQuantumOfTheFormula) {
  struct Case {
    int kilobits;
    double sample_point;
    int loop_ns;
  };
  for (const auto& [kilobits, sample_point, loop_ns] : {Case{1000, 75, 150},
                                                        {1000, 87.5, 220},
                                                        {500, 75, 150},
                                                        {500, 62.5, 100},
                                                        {250, 87.5, 210},
                                                        {125, 87.5, 150}}) {
    const std::string timing =
        fmt::format("sample_point = \"{} %\"\nloop_delay = \"{} ns\"", sample_point, loop_ns);
    // With true clocks, all the time before the sample point is there for propagation.
    const double bit_ns = 1e6 / kilobits;
    const double formula = (sample_point / 100 * bit_ns / 2 - loop_ns) / 5;
    const double quantum = bit_ns / 16 / 2 / 5;
    double works = 1;
    double fails = 2 * formula;
    while (fails - works > quantum / 16) {
      const double middle = (works + fails) / 2;
      (errors_in(contest(timing, middle, kilobits)) == 0 ? works : fails) = middle;
    }
    fmt::print("{} kbit/s, {} %, {} ns: {:.1f} m, formula {:.1f} m, a quantum is {:.1f} m\n",
               kilobits, sample_point, loop_ns, works, formula, quantum);
    EXPECT_NEAR(works, formula, quantum);
    // The verdict changes at the formula, whatever the luck of the run.
    // Just under it, the 50 ppm use up a little of the margin.
    run_can(contest(timing, formula - quantum / 10, kilobits), [](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      EXPECT_THAT(broken(bus.log, Severity::warning), Contains("can.propagation_marginal"));
      EXPECT_GT(bus.lost_arbitrations(), 50);
    });
    run_can(contest(timing, formula + 0.3, kilobits), [](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), Contains("can.propagation"));
    });
  }
}

TEST(CanLength, SlowRecessiveEdgeShortensTheBus) {
  // An SN65HVD230 with slope control: 535 + 830 ns leave 385 ns of the 1750, or 38.5 m.
  const std::string timing = R"(loop_delay = { dominant = "535 ns", recessive = "830 ns" })";
  EXPECT_EQ(errors_in(contest(timing, 37, 500)), 0);
  EXPECT_GT(errors_in(contest(timing, 52, 500)), 0);
}

TEST(CanLength, SlowDominantEdgeNeedsAnEarlierSamplePoint) {
  const std::string delays = R"(loop_delay = { dominant = "220 ns", recessive = "50 ns" })";
  run_can(contest(delays, 1, 1000), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), AllOf(Contains("can.pulse_width"), Contains("can.node_error")));
  });
  // Only the first node's bits are that short. The monitors, at its pin, must still read them.
  const Scenario mixed = can_scenario("10 ms", R"(
    bitrate = "1 Mbit/s"
    [node.a]
    sample_point = "70 %"
    send = [{ id = 0x2AA, length = 8, period = "200 us" }]
    )" + delays + "\n[node.b]");
  run_can(mixed, [](const BusResult& bus) { EXPECT_THAT(broken(bus.log), IsEmpty()); });
}

// Three contending nodes on as long a bus as the propagation segment covers. 3C gives the longest
// runs without an edge.
Scenario drifting(const BitTiming& timing, std::array<double, 3> errors, std::uint64_t seed) {
  const double quantum_ns = 8000.0 / timing.quanta();
  std::string toml = fmt::format(
      "bitrate = \"125k\"\nlength = \"{} m\"\npropagation = {}\nphase1 = {}\nphase2 = {}\nsjw = "
      "{}\n",
      (timing.propagation * quantum_ns * 0.98 / 2 - 150) / 5, timing.propagation, timing.phase1,
      timing.phase2, timing.sjw);
  for (int i = 0; i < 3; ++i) {
    toml += fmt::format(R"([node.n{0}]
      clock_error = "{1:.6f} %"
      send = [{{ id = 0x7{0}, data = "3C3C3C3C3C3C3C3C", period = "6 ms" }},
              {{ id = 0x1E0F0F0{0}, extended = true, length = 8, mean_interval = "8 ms" }}]
    )",
                        i, 100 * errors[i]);
  }
  return can_scenario("60 ms", toml, {fmt::format("seed={}", seed)});
}

TEST(CanClocks, InsideTheToleranceNoErrorFrameEverComes) {
  Random random(1, "clocks");
  const auto draw = [&](int least, int most) {
    return least + static_cast<int>(random.below(most - least + 1));
  };
  for (int trial = 0; trial < 150; ++trial) {
    BitTiming timing{1, draw(1, 8), draw(1, 8), draw(2, 8)};
    timing.sjw = draw(1, std::min({4, timing.phase1, timing.phase2}));
    if (trial == 0) timing = {1, 1, 4, 4, 4};  // 1.58 %
    if (timing.quanta() < 8) continue;
    const double bit = timing.quanta();
    const double limit = std::min(timing.sjw / (20 * bit), std::min(timing.phase1, timing.phase2) /
                                                               (2 * (13 * bit - timing.phase2)));
    std::array<double, 3> errors = {limit, -limit, limit * (2 * random.uniform() - 1)};
    std::rotate(errors.begin(), errors.begin() + trial % 3, errors.end());
    ASSERT_EQ(errors_in(drifting(timing, errors, trial)), 0) << "trial " << trial;
  }
}

TEST(CanClocks, OutsideItErrorFramesCome) {
  // The tolerance is 0.31 %.
  run_can(drifting({1, 7, 4, 4, 1}, {0.008, -0.008, 0}, 1), [](const BusResult& bus) {
    EXPECT_GT(bus.traffic.error_frames, 0);
    EXPECT_THAT(message_of(bus.log, "can.clock_tolerance"), HasSubstr("a larger sjw"));
  });
  run_can(drifting({1, 7, 4, 4, 1}, {0.0032, -0.0032, 0}, 1), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_THAT(broken(bus.log, Severity::warning), Contains("can.clock_tolerance_marginal"));
  });
}

Scenario random_message_set(std::uint64_t seed) {
  Random random(seed, "messages");
  const std::size_t count = 3 + random.below(18);
  const double load = 0.5 + 0.4 * random.uniform();
  const bool together = random.below(2) == 0;
  std::vector<std::string> lists(2 + random.below(6));
  for (std::size_t i = 0; i < count; ++i) {
    const bool extended = random.below(4) == 0;
    const std::uint64_t id = (random.below(64) << 5 | i) << (extended ? 18 : 0);
    const std::uint64_t bytes = random.below(9);
    const double share = load / static_cast<double>(count) * (0.6 + 0.5 * random.uniform());
    const double period = 2 * ((extended ? 80 : 55) + 10 * static_cast<double>(bytes)) / share;
    // Zeros bring the stuff bits near their most.
    lists[random.below(lists.size())] += fmt::format(
        R"({{ id = {}, extended = {}, data = "{}", period = "{:.0f} us", jitter = "{:.0f} us", offset = "{:.0f} us", deadline = "none" }},)",
        id, extended, std::string(2 * bytes, '0'), period,
        random.below(2) == 0 ? 0 : period * random.uniform() / 2,
        together ? 0 : period * random.uniform());
  }
  std::string toml = fmt::format("length = \"{} m\"\n", random.below(100));
  for (std::size_t i = 0; i < lists.size(); ++i) {
    toml += fmt::format("[node.n{}]\nclock_error = \"{:.3f} %\"\nsend = [{}]\n", i,
                        0.4 * random.uniform() - 0.2, lists[i]);
  }
  return can_scenario("200 ms", toml, {fmt::format("seed={}", seed)});
}

TEST(CanLatency, NeverExceedsTheAnalyticBoundAndComesNearIt) {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    run_can(random_message_set(seed), [](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      double nearest = 0;
      for (const NodeResult& node : bus.nodes) {
        for (const auto& [word, message] : node.messages) {
          EXPECT_GT(message.sent, 10);
          EXPECT_LE(message.latency.most, message.worst_case.value_or(0ns)) << message.id.text();
          nearest = std::max(nearest, to_seconds(message.latency.most) /
                                          to_seconds(message.worst_case.value_or(1s)));
        }
      }
      EXPECT_GT(nearest, 0.7);
    });
  }
}

TEST(CanLatency, WorstCaseBeyondTheDeadlineWarnsEvenIfTheRunWasLucky) {
  run_can(can_scenario("50 ms", R"(
    [node.a]
    send = [{ id = 0x100, length = 8, period = "10 ms", deadline = "400 us" }]
    [node.b]
    send = [{ id = 0x200, length = 8, period = "10 ms", offset = "5 ms" }])"),
          [](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log), IsEmpty());
            EXPECT_THAT(message_of(bus.log, "can.worst_case"),
                        StartsWith("0x100 of a met its deadline"));
            // Blocked by 135 bits, and 135 of its own.
            EXPECT_NEAR(to_seconds(bus.nodes[0].messages.at(0x100).worst_case.value_or(0ns)),
                        540e-6, 2e-6);
          });
}

}  // namespace
}  // namespace sensorbus::can::can_limits_test
