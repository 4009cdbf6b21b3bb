#include "support/sweeps.h"

namespace sensorbus::expect_test {
namespace {

const std::string bus =
    "[onewire.hall]\nlength = '10 m'\ndevice.a = { type = 'ds18b20', temperature = '21.5 degC' "
    "}\ndevice.b = { type = 'ds18b20', temperature = '-3 degC' }\n";

void expect_run(const std::string& expect, int status, const std::string& text,
                const Words& arguments = {}) {
  const Workplace here;
  here.add("s.toml", bus + expect);
  const ProgramOutcome outcome = here.sensorbus(Words{"run", "s.toml", "--no-report"} + arguments);
  EXPECT_EQ(outcome.status, status) << expect << outcome.output;
  EXPECT_THAT(outcome.output, HasSubstr(text));
}

TEST(Expect, AViolationMustOccurAndExcusesOnlyItself) {
  const Words too_long = {"--set", "onewire.hall.length=200 m"};
  const std::string missed = "[expect]\nviolations = ['scoreboard.missed_device']\n";
  expect_run(missed + "allow = ['onewire.*', 'tap.*', 'scoreboard.*']", 0,
             "errors that the scenario expects", too_long);
  expect_run(missed, 1, "FAIL  hall", too_long);
  expect_run(missed, 1, "scoreboard.missed_device was expected, and did not occur");
  expect_run("[expect]\nviolations = ['scoreboard.mised_device']", 2,
             "did you mean 'scoreboard.missed_device'?");
  expect_run("[expect]\nallow = ['scorebored.*']", 2, "s.toml:6");
}

TEST(Expect, FiguresAreHeldToTheirBounds) {
  const auto figure = [](const std::string& line, int status, const std::string& text) {
    expect_run("[expect.figures]\n" + line, status, text);
  };
  figure(
      "'onewire.hall.found' = 2\n'onewire.hall.readings.a.value' = '21.5 degC'\nsimulated_s = { "
      "most = '900 ms' }\n"
      "onewire.hall.devices.last.name = 'b'\n'margins.*.margin' = { least = 0 }",
      0, "PASS");
  figure("'onewire.hall.readings.*.value' = { least = '0 degC' }", 1,
         "readings.b.value is -3 degC; at least 0 degC is expected (s.toml:6)");
  figure("'margins.hall.sampled_one.margin' = { least = '3000 mV' }", 1,
         "at least 3000 mV is expected");
  figure("'margins.hall.sampled_one.margin' = { least = '1 us' }", 1,
         "cannot be compared with 1 us");
  figure(
      "'onewire.hall.statistics.utilisation' = { least = '0.1 %', most = '100 %' }\n"
      "'onewire.hall.statistics.payload_bits_per_s' = { most = '16 kbit/s' }",
      0, "PASS");
  for (const std::string key : {"statistics.utilisation", "resets"})
    figure("'onewire.hall." + key + "' = { most = '100 kbit/s' }", 1, "cannot be compared");
  figure("'onewire.hall.reset' = { least = 0 }", 1, "did you mean 'resets'?");
  figure("'margins.hall.sampled_one' = { least = 3 }", 1, "is a table");
  figure("'margins.hall.*.margin' = { least = 0 }", 0, "PASS");
  figure("'can.*.frames' = { least = 0 }", 1, "can has no '*'");
  figure("simulated_s = { least = 2, most = 1 }", 2, "its least is above its most");
  figure("simulated_s = { lest = 2, most = 3 }", 2, "did you mean 'least'?");
}

TEST(Baseline, OfARunNamesNewFailuresAndShrunkMargins) {
  const SweepPlace here;
  const Words run = {"run", "hall.toml", "--no-report"};
  here.sensorbus(run + Words{"--out", "old"});
  EXPECT_THAT(here.sensorbus(run + Words{"--baseline", "old"}).output,
              HasSubstr("0 newly failing, 0 newly passing, 0 margins shrank"));
  const ProgramOutcome longer = here.sensorbus(
      run + Words{"--baseline", "old/result.json", "--set", "onewire.hall.length=100 m"});
  EXPECT_THAT(longer.output, AllOf(HasSubstr("newly fails  onewire.recovery_margin on hall"),
                                   HasSubstr("shrank       hall.high_level")));
  EXPECT_THAT(here.sweep({"--baseline", "old"}).output,
              HasSubstr("this is a result of run; one of sweep is needed"));
}

TEST(Expect, ViolationsThatAreNotListedStillCount) {
  const Words fifty_resets = {
      "--set", "onewire.hall.master={ program = ['reset'], repeat = 50, reset_low = '1 ms' }"};
  expect_run("[expect.figures]\nviolations = { most = 25 }", 1, "violations is 50;", fifty_resets);
}

}  // namespace
}  // namespace sensorbus::expect_test
