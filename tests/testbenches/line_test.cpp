// The electrical line, as a scenario's result shows it.
#include <cmath>

#include <fmt/core.h>

#include "support/bus.h"

namespace sensorbus::onewire::line_test {
namespace {

void expect_pass(const std::string& toml) {
  run_program_of(bus_scenario(toml),
                 [&](const BusResult& bus) { EXPECT_THAT(broken(bus.log), IsEmpty()) << toml; });
}

void expect_error(const std::string& toml, const std::string& rule, const std::string& message) {
  SCOPED_TRACE(toml);
  onewire::expect_error(bus_scenario(toml), rule, message);
}

std::string far_sensors(double metres, int ohms, int count) {
  return fmt::format("length = '{} m'\npullup = '{} ohm'\ndevice.a.count = {}\n", metres, ohms,
                     count);
}

// ngspice puts the longest bus on which a 1 still reads as a 1 at 65, 140 and 420 m.
TEST(Line, HasTheLengthLimitsOfACircuitSimulator) {
  for (const auto& [metres, ohms, count] : {std::tuple{65, 4700, 1}, {140, 2200, 10}}) {
    expect_pass(far_sensors(0.9 * metres, ohms, count));
    expect_error(far_sensors(1.1 * metres, ohms, count), "onewire.sample_margin", "it needs 2.2 V");
  }
  // That is for a slot on a rested line. One that follows a write-0 starts lower, and fails sooner.
  expect_pass(far_sensors(370, 1000, 10));
  expect_error(far_sensors(420, 1000, 10), "onewire.sample_margin", "it needs 2.2 V");
  const std::string rested =
      "master.slot = '200 us'\ndevice.a.low_threshold = '1.6 V'\nmaster.low_threshold = '1.6 V'";
  expect_pass(far_sensors(0.9 * 420, 1000, 10) + rested);
  expect_error(far_sensors(1.1 * 420, 1000, 10) + rested, "onewire.sample_margin",
               "it needs 2.2 V");
}

TEST(Line, GivesEachTapsMargins) {
  run_program_of(
      bus_scenario("length = '0 m'\ndevice.a.capacitance = '975 pF'"), [](const BusResult& bus) {
        const double low = 5 * 100.0 / 4800;
        const double rise = 4700e-9 * std::log((5 - low) / (5 - 2.2));
        const double fall = 1e-9 / (1 / 4700.0 + 1 / 100.0) * std::log((5 - low) / (0.8 - low));
        const auto& master = bus.master.value().margins.worst;
        const auto& device = bus.devices[0].margins.worst;
        EXPECT_NEAR(master[TapMargins::sampled_one]->value, 5 - (5 - low) * std::exp(-9 / 4.7),
                    1e-3);
        EXPECT_NEAR(master[TapMargins::sampled_zero]->margin, 2.2 - low, 1e-3);
        EXPECT_NEAR(master[TapMargins::read1_low]->margin, 9e-6 - rise, 2e-9);
        EXPECT_NEAR(device[TapMargins::write1_low]->margin, 9e-6 - rise + fall, 30e-9);
        EXPECT_NEAR(device[TapMargins::low_level]->margin, 0.8 - low, 1e-3);
        EXPECT_NEAR(device[TapMargins::high_level]->value, 5 - (5 - low) * std::exp(-10 / 4.7),
                    1e-3);
      });
}

TEST(Line, NamesATapThatTheMasterCannotSeeFail) {
  expect_error("length = '50 m'\ndevice.a.threshold = '3.2 V'\nmaster.recovery = '30 us'",
               "tap.timing", "at a, a write-1 is low for 1");
  expect_error("length = '50 m'\ndevice.a.power = 'parasite'", "tap.missed_pulse", "must pass 3 V");
}

TEST(Line, BranchesAndStubsAddTheirCapacitance) {
  const std::string star =
      "length = '25 m'\nbranch.b = { at = '0 m', length = '25 m' }\n"
      "device.a.branch = 'b'\n";
  expect_pass(star + "device.c = {}");
  expect_error(star + "device.c.stub = '25 m'", "onewire.sample_margin", "2.2 V");
  expect_error(star + "cable_capacitance = '100 pF/m'", "onewire.sample_margin", "2.2 V");
}

TEST(FrontEnd, AnActivePullUpReachesFarther) {
  expect_error(far_sensors(200, 2200, 10), "onewire.sample_margin", "2.2 V");
  expect_pass(far_sensors(200, 2200, 10) + "master.front_end = 'active'");
}

TEST(FrontEnd, SlewControlStopsTheUndershoot) {
  for (const bool slew : {false, true}) {
    const std::string master = slew ? "master.slew = '1.5 V/us'" : "";
    run_program_of(bus_scenario(far_sensors(30, 2200, 1) + "master.pulldown = '10 ohm'\n" + master),
                   [&](const BusResult& bus) {
                     EXPECT_THAT(broken(bus.log), IsEmpty());
                     EXPECT_EQ(bus.devices[0].margins.extremes.lowest < -0.5, !slew);
                   });
  }
}

TEST(FrontEnd, PullingAgainstAForcedHighIsAViolation) {
  // The slow part holds a 0 for 60 us, and the booster takes the end of a read slot.
  const std::string bus =
      "device.a.corner = 'slow'\n[onewire.bus.master]\ntiming = 'ows'\nwrite0_low = '65 us'\nslot "
      "= '80 us'\n";
  expect_pass(bus + "boost = '20 us'");
  expect_error(bus + "boost = '21 us'", "onewire.contention",
               "a pulls the line low while the master forces it high");
}

TEST(Overload, IsAFailedRunWithACause) {
  expect_error("device.a = { count = 10, load = '1 mA' }", "power.overload",
               "draws more than the pull-up gives");
  expect_error("device.a = { type = 'ows', supercap_start = '0 V' }", "power.overload",
               "draws more");
  expect_error(
      "master.timing = 'ows'\ndevice.a = { type = 'ows', count = 80, supercap_start = '4.154 V' }",
      "power.overload", "still draws 26.4 mA after 600 s");
}

TEST(Overload, AShortDoesNotSetTheActivePullUpOscillating) {
  run_program_of(bus_scenario("length = '30 m'\nmaster.timing = 'ows'\ndevice.a = {}\nfault.f = { "
                              "type = 'short', at = '10 m' }"),
                 [](const BusResult& bus) {
                   EXPECT_THAT(broken(bus.log),
                               AllOf(Contains("power.overload"), Contains("scoreboard.shorted")));
                   EXPECT_THAT(broken(bus.log, Severity::warning), Not(Contains("onewire.glitch")));
                 });
}

TEST(Overload, TooMuchCapacitanceIsNamedByItsRiseTime) {
  expect_error("device.a.capacitance = '25 nF'", "scoreboard.no_presence",
               "on a line that took 65.");
}

TEST(Line, KeepsToThePartsRatings) {
  expect_error("supply = '12 V'\ndevice.a = {}", "power.supply", "a takes at most 5.5 V");
  expect_error("supply = '2.9 V'\ndevice.a = {}", "power.supply", "a takes at least 3 V");
  run_program_of(bus_scenario("length = '30 m'\nmaster.timing = 'ows'\ndevice.a = {}"),
                 [](const BusResult& bus) {
                   EXPECT_THAT(message_of(bus.log, "tap.overshoot"),
                               HasSubstr("the line at a overshoots"));
                 });
}

TEST(Overload, FullSupercapacitorsDoNotHideIt) {
  expect_pass("device.a.type = 'ows'");
  expect_error("device.a = { type = 'ows', count = 2 }", "power.idle_budget",
               "it draws 0.66 mA, and through 4.7 kohm that leaves a.1 only 1.70 V");
}

TEST(Parasite, AConversionNeedsThreeVolts) {
  const std::string weak = "device.a.power = 'parasite'\nmaster.strong_pullup = false\n";
  expect_pass(weak + "pullup = '1.5 kohm'");
  expect_error(weak + "pullup = '2.2 kohm'", "scoreboard.wrong_reading", "read 127.9375 degC");
  expect_error(weak + "pullup = '4.7 kohm'", "scoreboard.wrong_reading", "read 85 degC");
}

TEST(Parasite, AllAtOnceNeedMoreThanALimitedPullUpGives) {
  const std::string bus =
      "device.a = { power = 'parasite', count = 20 }\n"
      "master.current_limit = '10 mA'\n";
  expect_error(bus, "power.brown_out", "lost power");
  expect_pass(bus + "master.program = ['convert_each', 'read']");
}

TEST(Parasite, ItsReservoirOutlastsALawfulResetOnly) {
  const std::string bus = "device.a.power = 'parasite'\n";
  expect_pass(bus + "supply = '3.1 V'\npullup = '1 kohm'\nmaster.reset_low = '960 us'");
  expect_error(bus + "master.reset_low = '3 ms'", "power.brown_out", "longer than its reservoir");
}

TEST(Fault, ACutLosesWhatLiesBeyondItUntilItIsMended) {
  const std::string bus =
      "length = '30 m'\ndevice.near.at = '5 m'\ndevice.far = {}\n"
      "master.program = ['wait 10 ms', 'search']\n"
      "fault.spade = { type = 'cut', at = '50 %', time = '2 ms'";
  expect_error(bus + " }", "scoreboard.missed_device",
               "1 of 2 devices not found: far; as for far, it is beyond a cut");
  expect_pass(bus + ", duration = '3 ms' }");
}

TEST(Fault, AGlitchMakesASlaveCountASlotTooMany) {
  expect_error("device.a = {}\nfault.spike = { type = 'glitch', slot = 5, delay = '35 us' }",
               "scoreboard.missed_device", "1 of 1");
  expect_pass(
      "device.a = {}\nfault.spike = { type = 'glitch', slot = 1, delay = '10 us', duration = '200 "
      "ns' }");
}

TEST(Fault, ASearchNeedFindOnlyWhatIsPluggedIn) {
  const std::string bus = "device = { a = {}, b = {} }\nmaster.repeat = 2\n";
  run_program_of(bus_scenario(bus + "fault.f = { type = 'plug', device = 'b', time = '0.3 s' }\n"
                                    "master.conversion_wait = '750 ms'"),
                 [](const BusResult& result) {
                   EXPECT_THAT(broken(result.log), IsEmpty());
                   EXPECT_EQ(result.readings.size(), 3U);
                 });
  expect_error(bus + "fault.f = { type = 'unplug', device = 'b', time = '0.3 s' }",
               "scoreboard.missing_reading", "no reading from b: it is unplugged");
  expect_error(
      bus + "fault.f = { type = 'unplug', device = 'b', time = '0.3 s', duration = '1 ms' }",
      "scoreboard.wrong_reading", "it has lost power since the last Convert");
}

TEST(Fault, OneThatNeverComesIsNoPass) {
  expect_error("device.a = {}\nfault.f = { type = 'short', time = '1 h' }", "fault.not_reached",
               "ended first");
  expect_error("device.a = {}\nfault.f = { type = 'glitch', step = 1, slot = 201 }",
               "fault.not_reached", "there were 200");
  expect_error(
      "device.a = {}\nmaster.program = ['reset', 'write_bytes CC', 'wait 1 s', 'reset']\n"
      "fault.f = { type = 'stretch', slot = 8, delay = '1 ms', duration = '50 us' }",
      "fault.not_reached", "no slot to stretch");
}

TEST(Line, RefusesImpossibleValuesByName) {
  for (const std::string key :
       {"length = '-1 m'", "cable_capacitance = '0 pF/m'", "cable_inductance = '0 nH/m'",
        "cable_resistance = '-1 ohm/m'", "device.a.capacitance = '0 pF'", "device.a.stub = '-3 m'",
        "device.a.load = '-1 mA'", "device.a.branch = 'none'", "branch.b.length = '-2 m'",
        "master.slew = '0 V/us'", "master.current_limit = '0 A'", "master.active_pullup = '9 ohm'",
        "fault.f.type = 'flood'", "trace.devices = 'nobody'"}) {
    EXPECT_THAT(input_error([&] { bus_scenario(key); }),
                HasSubstr("onewire.bus." + key.substr(0, key.find(' '))));
  }
  for (const std::string key :
       {"supercap = '0 F'", "supercap_start = '6 V'", "value = '101 %'", "clock = '0 Hz'",
        "value2 = '1 V'", "sensor_name = 'eleven chars'"}) {
    EXPECT_THAT(input_error([&] { bus_scenario("[onewire.bus.device.a]\ntype = 'ows'\n" + key); }),
                HasSubstr("device.a." + key.substr(0, key.find(' '))));
  }
}

}  // namespace
}  // namespace sensorbus::onewire::line_test
