// Skipping is held to stepping: the same edges at the same times.
#include <fmt/core.h>

#include <sensorbus/rtl/cosim/build.h>
#include <sensorbus/rtl/cosim/model.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/random.h>

#include "support/bus.h"
#include "support/random_rtl.h"

namespace sensorbus::rtl::skipping_test {
namespace {

std::string library_of(const std::string& design_file) {
  const BuiltDesign built = build(read_design(Setting::load(design_file)), {});
  EXPECT_EQ(built.skipping.off_because, "");
  return built.library;
}

struct Stimulus {
  std::uint64_t seed;
  std::int32_t mode;
  double hertz;
  Time length;
  Time longest_gap;
};

struct Trace {
  std::vector<std::pair<Time::rep, std::uint32_t>> edges;
  std::int64_t stepped = 0;
};

// The gaps between the line's edges are of all sizes. Half of them recur, as a bus's slots do.
Trace trace_of(const std::string& library, const Stimulus& stimulus, bool skip) {
  Random random(stimulus.seed, "line");
  const auto any_gap = [&] {
    return Time{std::llround(std::pow(stimulus.longest_gap.count(), std::sqrt(random.uniform())))};
  };
  const std::array usual = {any_gap(), any_gap(), Time{6us}, Time{64us}};
  Model model(library, {stimulus.hertz, 10'000, static_cast<int>(stimulus.seed), stimulus.mode},
              skip);
  Trace trace;
  bool line = true;
  for (Time time{}; time < stimulus.length;) {
    time += random.below(2) == 0 ? usual[random.below(usual.size())] : any_gap();
    for (Time quiet = model.quiet_until(), edge; (edge = model.advance(time)) < time;
         quiet = model.quiet_until()) {
      if (edge < quiet) ADD_FAILURE() << "an edge came in a time that was promised to be quiet";
      trace.edges.emplace_back(edge.count(), model.pins());
    }
    if (random.below(8) == 0) continue;
    model.set_inputs(time, line = !line, stimulus.mode);
    trace.edges.emplace_back(time.count(), model.pins());
  }
  trace.stepped = model.stepped();
  return trace;
}

/// Returns the share of the clock's edges that were stepped in spite of skipping.
double expect_same_edges(const std::string& library, const Stimulus& stimulus) {
  const Trace stepped = trace_of(library, stimulus, false);
  const Trace skipped = trace_of(library, stimulus, true);
  const auto [one, other] = std::ranges::mismatch(stepped.edges, skipped.edges);
  EXPECT_TRUE(one == stepped.edges.end() && other == skipped.edges.end())
      << "mode " << stimulus.mode << " with seed " << stimulus.seed << " differs from edge "
      << one - stepped.edges.begin();
  return static_cast<double>(skipped.stepped) / (2 * stimulus.hertz * to_seconds(stimulus.length));
}

struct Kind {
  const char* name;
  std::int32_t mode;  ///< of counters.sv
  double most_stepped;
};

class Skipping : public testing::TestWithParam<Kind> {};

TEST_P(Skipping, GivesTheEdgesOfStepping) {
  const std::string library = library_of(source("tests/designs/counters.toml"));
  isolated([&] {
    for (const auto& [seed, hertz] : {std::pair{1U, 10e6}, {2U, 7'372'800 * 1.000123}}) {
      EXPECT_LE(expect_same_edges(library, {seed, GetParam().mode, hertz, 120ms, 20ms}),
                GetParam().most_stepped);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(Of, Skipping,
                         testing::Values(Kind{"Nothing", 0, 0.1},
                                         Kind{"FreeRunningCounter", 1, 0.1}, Kind{"LongLfsr", 2, 2},
                                         Kind{"ShortLfsr", 4, 0.2}, Kind{"LongTimeOut", 8, 0.1},
                                         Kind{"Prescaler", 16, 0.5}, Kind{"Memory", 32, 0.1},
                                         Kind{"BothClockEdges", 64, 0.1},
                                         Kind{"WideCounter", 128, 0.1},
                                         Kind{"DerivedClock", 256, 0.5}, Kind{"Finish", 513, 0.1},
                                         Kind{"AllCounters", 489, 0.5}, Kind{"Everything", 511, 2}),
                         [](const auto& kind) { return kind.param.name; });

// --gtest_random_seed=N tries another design.
TEST(SlowSkipping, GivesTheEdgesOfSteppingOnRandomLogic) {
  constexpr int blocks = 100;
  const std::uint64_t seed = GTEST_FLAG_GET(random_seed);
  const Files files;
  files.add("m.sv", random_rtl(seed, blocks));
  const std::string library = library_of(
      files.add("m.toml",
                "top = 'm'\nsources = ['m.sv']\nclock = { port = 'clk', frequency = '10 MHz' }\n"
                "pins = { in = 'line', pull_low = 'pull' }\ntie = { mode = '$temperature' }"));
  isolated([&] {
    int mostly_skipped = 0;
    for (int block = 0; block < blocks; ++block) {
      const Stimulus stimulus{seed * blocks + block, block, 10e6, 10ms, 5ms};
      mostly_skipped += expect_same_edges(library, stimulus) < 0.5 ? 1 : 0;
    }
    EXPECT_GT(mostly_skipped, blocks / 4);
  });
}

// Two slaves on unlike clocks must each wait for the other's edges.
TEST(SkippingOnABus, GivesTheEdgesOfStepping) {
  const Files files;
  const auto edges = [&](const std::string& cycles_a, const std::string& cycles_b) {
    const std::string slave =
        "design = 'rtl/slave/ds18b20_slave.toml', parameters = { CONVERSION_MS = 16 }";
    Scenario scenario = onewire::bus_scenario(fmt::format(
        "length = '20 m'\n"
        "device.a = {{ {0}, cycles = '{1}', at = '3 m', temperature = '-3 degC' }}\n"
        "device.b = {{ {0}, cycles = '{2}', clock_error = '1.7 %', rom = '289BCFC80000003F' }}\n"
        "device.model = {{}}",
        slave, cycles_a, cycles_b));
    for (onewire::DeviceSpec& device : scenario.onewire.front().devices) {
      if (auto* rtl = std::get_if<onewire::RtlSpec>(&device.model)) rtl->design.frequency = {4e6};
    }
    std::string log;
    onewire::run_firmware(scenario, [&](onewire::MasterDriver& driver, onewire::Bench& bench) {
      for (const std::size_t i : {0, 1}) {
        bench.device_tap(i).on_pull(
            [&log, i](bool low) { log += fmt::format("{} {} {}\n", now().count(), i, low); });
      }
      Random random(1, "pauses");
      for (int round = 0; round < 5; ++round) {
        EXPECT_EQ(driver.search().found.size(), 3U);
        onewire::command(driver, {0x44});
        for (int poll = 0; poll < 20; ++poll) {
          driver.sleep(Time(random.below(2'000'000)));
          driver.read_bit();
        }
        onewire::scratchpad_of(driver);
      }
      files.add("log", log);
    });
    return read_text(files.file("log"));
  };
  const std::string stepped = edges("step", "step");
  EXPECT_GT(stepped.size(), 10'000U);
  EXPECT_TRUE(edges("skip", "skip") == stepped);
  EXPECT_TRUE(edges("skip", "step") == stepped);
}

}  // namespace
}  // namespace sensorbus::rtl::skipping_test
