#include <fmt/core.h>

#include "support/bus.h"

namespace sensorbus::onewire::scoreboard_test {
namespace {

void expect_clean(const Scenario& scenario, std::size_t readings) {
  run_program_of(scenario, [&](const BusResult& bus) {
    for (const Violation& violation : bus.log.kept()) ADD_FAILURE() << violation.message;
    EXPECT_EQ(bus.readings.size(), readings);
  });
}

TEST(Scoreboard, AHealthyBusHasNoViolation) {
  expect_clean(bus_scenario("device.a.count = 3\ndevice.b = { power = 'parasite', resolution = 9, "
                            "temperature = '-0.3 degC' }\n"
                            "device.c.type = 'ds2401'\nmaster.repeat = 2"),
               8);
  expect_clean(bus_scenario("device.a = {}\nmaster.program = ['read_rom', 'convert', 'wait 5 s', "
                            "'read', 'read', 'alarm_search']"),
               2);
  expect_clean(bus_scenario("device.a.power = 'parasite'\nmaster.program = ['reset', 'write_bytes "
                            "CC 44 strong', 'wait 750 ms', 'read']"),
               1);
}

TEST(Scoreboard, AllCornersWorkTogether) {
  for (const char* preset : {"standard", "an126"}) {
    run_program_of(bus_scenario(fmt::format("master.timing = '{}'\ndevice.a.corner = "
                                            "'fast'\ndevice.b.corner = 'slow'\ndevice.c = {{}}",
                                            preset)),
                   [](const BusResult& bus) {
                     for (const std::string& rule : broken(bus.log))
                       ADD_FAILURE() << message_of(bus.log, rule);
                     EXPECT_EQ(bus.readings.size(), 3U);
                   });
  }
}

TEST(Scoreboard, AReadingFollowsAChangingTemperature) {
  const Files files;
  run_program_of(bus_scenario(fmt::format("device.a.temperature = '{}'\nmaster.repeat = 2",
                                          files.add("t.csv", "0,20\n0.7,20\n0.7,30"))),
                 [](const BusResult& bus) {
                   EXPECT_THAT(bus.log.kept(), IsEmpty());
                   EXPECT_EQ(bus.readings.at(0).value(), 20);
                   EXPECT_EQ(bus.readings.at(1).value(), 30);
                 });
}

TEST(Scoreboard, ThePowerOnValueIsAWrongReadingDespiteItsCrc) {
  expect_error(bus_scenario("device.a = {}\nmaster.program = ['read']"), "scoreboard.wrong_reading",
               "a read 85 degC, but the truth is 25 degC: no conversion was asked for");
  expect_error(bus_scenario("device.a = {}\nmaster.conversion_wait = '100 ms'"),
               "scoreboard.wrong_reading", "before its conversion had ended");
  expect_error(bus_scenario("device.a.power = 'parasite'\nmaster.strong_pullup = false"),
               "scoreboard.wrong_reading", "needs the strong pull-up");
}

TEST(Scoreboard, AStaleReadingFailsEvenIfItsValueIsRight) {
  expect_error(
      bus_scenario(
          "device.a = {}\nmaster.program = ['convert', 'reset', 'write_bytes CC 44', 'read']"),
      "scoreboard.stale_reading", "before its conversion had ended");
}

// ngspice puts the limit of this bus at 65 m.
TEST(Scoreboard, ALongCableFailsForItsRiseTime) {
  expect_clean(bus_scenario("length = '55 m'\ndevice.a = {}"), 1);
  const Scenario scenario = bus_scenario("length = '75 m'\ndevice.a = {}");
  expect_error(scenario, "onewire.sample_margin", "when the master sampled; it needs 2.2 V");
  expect_error(scenario, "scoreboard.missed_device", "1 of 1 device not found: a");
}

TEST(Scoreboard, NamesWhatTheMasterGotWrong) {
  expect_error(
      bus_scenario("device.a = {}\nmaster = { presence_sample = '200 us', program = ['reset'] }"),
      "scoreboard.no_presence", "no presence pulse");
  expect_error(bus_scenario("device.a = {}\nmaster = { sample = '40 us', program = ['read'] }"),
               "scoreboard.missing_reading", "no reading from a");
  expect_error(bus_scenario("device.a.count = 2\nmaster.program = ['read_rom']"),
               "scoreboard.wrong_rom", "one device only");
  expect_error(bus_scenario("device.a = {}\nmaster = { sample = '40 us', program = ['convert', "
                            "'wait 1 s', 'alarm_search'] }"),
               "scoreboard.wrong_alarm", "the alarm search missed a");
  expect_error(bus_scenario("supply = '2 V'\ndevice.a = {}"), "scoreboard.shorted", "stuck low");
  expect_error(bus_scenario("device.a = {}\nmaster.timing = 'overdrive'"),
               "scoreboard.missed_device", "not found");
}

TEST(LineChecks, NameTheElectricalCause) {
  expect_error(bus_scenario("supply = '2 V'\ndevice.a = {}"), "onewire.levels",
               "the supply is 2 V, and a needs over 2.2 V");
  expect_error(bus_scenario("pullup = '150 ohm'\ndevice.a = {}"), "onewire.levels",
               "down to 2.00 V only");
  expect_error(bus_scenario("length = '20 m'\nmaster.slot = '61 us'\ndevice.a = {}"),
               "onewire.recovery_margin", "began its next pulse");
  expect_error(bus_scenario("master.sample = '25 us'\ndevice.a.corner = 'fast'"),
               "onewire.sample_margin", "a sent a 0 and let go after 15");
  expect_error(bus_scenario("device.a.power = 'parasite'\nmaster.program = ['reset', 'write_bytes "
                            "CC 48', 'wait 20 ms']"),
               "power.brown_out", "a lost power");
}

TEST(Advice, WarnsOfWhatWorksOnlyByLuck) {
  for (const auto& each : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"master = { read_low = '20 us', sample = '25 us' }\ndevice.a = {}",
            {"master.sample_time", "onewire.read1_low"}},
           {"master.presence_sample = '76 us'\ndevice.a = {}", {"master.presence_sample_time"}},
           {"device.a.rom = '10-000000c8cf9b'", {"device.family"}},
           {"master.program = ['wait 1 s']\ndevice.a = {}", {"program.idle"}}}) {
    run_program_of(bus_scenario(each.first), [&](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      EXPECT_EQ(broken(bus.log, Severity::warning), each.second);
    });
  }
}

TEST(Program, ADurationThatCutsItOffIsNoPass) {
  expect_error(bus_scenario("device.a = {}", "duration = '100 ms'"), "program.unfinished",
               "during step 2 of 3");
  run_program_of(bus_scenario("device.a = {}\nmaster.repeat = 5", "duration = '1 s'"),
                 [](const BusResult& bus) {
                   EXPECT_THAT(broken(bus.log), IsEmpty());
                   EXPECT_THAT(broken(bus.log, Severity::warning),
                               ElementsAre("program.repeats_left"));
                 });
  expect_clean(bus_scenario("device.a = {}\nmaster.repeat = 'forever'", "duration = '2 s'"), 3);
}

TEST(Program, RawStepsReturnTheirBytes) {
  run_program_of(bus_scenario("device.a.rom = '289BCFC80000003F'\nmaster.program = ['reset', "
                              "'write_bytes 33', 'read_bytes 3']"),
                 [](const BusResult& bus) {
                   EXPECT_THAT(bus.raw_reads.at(0).bytes, ElementsAre(0x28, 0x9B, 0xCF));
                 });
}

TEST(Program, AUsersMonitorAndSeveritiesApply) {
  const Files files;
  const std::string bus =
      fmt::format("device.a = {{}}\nmonitors = ['{}']",
                  files.add("mine.net", "tr t : {rom_command=CC / rule no_skip} ->"));
  expect_error(bus_scenario(bus), "no_skip", "rom_command=CC");
  expect_clean(bus_scenario(bus, "severity.no_skip = 'off'"), 1);
}

}  // namespace
}  // namespace sensorbus::onewire::scoreboard_test
