// The shipped scenarios against the figures of Dudak et al. (2018).
#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>

#include "support/bus.h"

namespace sensorbus::onewire::ows_paper_test {
namespace {

// The scenarios have a bus, or a device, for the STM32F030 and then one for the STM32L031.
void with_both(const Scenario& scenario,
               const std::function<void(const PowerTotals&, const PowerTotals&)>& expectations) {
  isolated([&] {
    const Result result = simulate(scenario);
    EXPECT_TRUE(result.passed()) << to_summary(result);
    expectations(result.onewire.front().devices.front().power.value(),
                 result.onewire.back().devices.back().power.value());
  });
}

PowerTotals::Sample at(const PowerTotals& power, Time time) {
  return *std::find_if(power.curve.begin(), power.curve.end(),
                       [&](const PowerTotals::Sample& sample) { return sample.time >= time; });
}

class TestA : public testing::TestWithParam<int> {};

TEST_P(TestA, PassesAtThisManyMetres) {
  const std::string length = "onewire.bus.length=" + std::to_string(GetParam()) + " m";
  run_program_of(example("ows/test_a.toml", {length}), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_EQ(bus.found.size(), 47U);
    EXPECT_EQ(bus.readings.size(), 47U);
  });
}

INSTANTIATE_TEST_SUITE_P(OwsPaper, TestA, testing::Values(150, 300, 450, 500));

// The paper does not say where its devices were.
TEST(OwsPaper, TestAsMasterAlsoServesOtherPlacings) {
  for (const std::string length : {"150 m", "300 m", "450 m", "500 m"}) {
    for (const std::string devices : {"a.count = 10", "a = { count = 10, spacing = '15 m' }",
                                      "a.count = 40\no = { type = 'ows', count = 7 }"}) {
      run_program_of(
          bus_scenario(fmt::format("length = '{}'\nmaster.timing = 'ows'\n[onewire.bus.device]\n{}",
                                   length, devices),
                       "duration = '20 ms'\nseverity.program.unfinished = 'off'"),
          [&](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log), IsEmpty()) << length << ", " << devices;
            EXPECT_EQ(bus.traffic.resets, 2U);
          });
    }
  }
}

TEST(OwsPaper, TestAFailsAt500MetresWithAPlainPullUp) {
  run_program_of(example("ows/test_a.toml",
                         {"onewire.bus.master.timing=standard", "onewire.bus.pullup=4.7 kohm"}),
                 [](const BusResult& bus) {
                   EXPECT_THAT(broken(bus.log), AllOf(Contains("scoreboard.missed_device"),
                                                      Contains("onewire.recovery_margin")));
                 });
}

// A cable without an end would hold the master's first step. This one's open end sends a second,
// which arrives after 1,000 m at 5.2 ns/m.
TEST(OwsPaper, TestAShowsTheReflectionAt500Metres) {
  run_firmware(example("ows/test_a.toml"), [](MasterDriver& driver, Bench& bench) {
    auto probe = [&, last = 0ns](Time time) mutable {
      driver.sleep(time - std::exchange(last, time));
      return bench.master_tap().voltage().value;
    };

    bench.master_tap().drive(Drive::low);
    const double first = probe(200ns);
    const double plateau = probe(4000ns);
    const double before_echo = probe(5000ns);
    const double after_echo = probe(6200ns);
    EXPECT_NEAR(first, 5.0 * 60 / (60 + 100), 0.15);
    EXPECT_GT(before_echo - after_echo, 3 * std::abs(plateau - before_echo));
  });
}

TEST(OwsPaper, TestB1) {
  with_both(example("ows/test_b1.toml"), [](const PowerTotals& f030, const PowerTotals& l031) {
    EXPECT_NEAR(to_seconds(f030.first_brown_out.value()), 2400, 0.05 * 2400);
    EXPECT_EQ(l031.brown_outs, 0U);
  });
}

TEST(SlowOwsPaper, TestB2) {
  with_both(example("ows/test_b2.toml"), [](const PowerTotals& f030, const PowerTotals& l031) {
    EXPECT_NEAR(to_seconds(f030.first_brown_out.value()), 240, 24);
    EXPECT_NEAR(at(l031, 420s).voltage.value, 3.7, 0.1);
    EXPECT_NEAR(l031.end.value, 3.7, 0.1);
  });
}

// The paper does not say which of the two it was.
TEST(OwsPaper, TestB2WithConvert) {
  with_both(example("ows/test_b2_convert.toml"),
            [](const PowerTotals& f030, const PowerTotals& l031) {
              EXPECT_LT(l031.start.value - l031.lowest.value, 0.05);
              EXPECT_GT(f030.start.value - f030.lowest.value, 0.05);
              for (const PowerTotals* power : {&f030, &l031})
                EXPECT_NEAR(at(*power, 90s).voltage.value, power->end.value, 0.005);
            });
}

TEST(OwsPaper, StartUp) {
  with_both(example("ows/start_up.toml"), [](const PowerTotals& f030, const PowerTotals& l031) {
    EXPECT_NEAR(to_seconds(f030.started.value()), 17, 1.7);
    EXPECT_NEAR(to_seconds(l031.started.value()), 1, 0.1);
    EXPECT_NEAR(at(f030, 10s).charging.value, 0.012, 0.0012);
    EXPECT_NEAR(f030.peak_charging.value, 0.08, 0.008);
    EXPECT_NEAR(at(f030, 170s).charging.value, 330e-6, 33e-6);
  });
}

TEST(OwsPaper, ChargePerMeasurement) {
  with_both(example("ows/one_measurement.toml"),
            [](const PowerTotals& f030, const PowerTotals& l031) {
              EXPECT_NEAR(f030.coulombs_used, 2.733e-3, 0.2733e-3);
              EXPECT_NEAR(l031.coulombs_used, 1.81e-3, 0.181e-3);
            });
}

}  // namespace
}  // namespace sensorbus::onewire::ows_paper_test
