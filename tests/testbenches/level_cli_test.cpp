// The transaction level and long runs, as a user meets them.
#include "support/cli.h"

namespace sensorbus::level_cli_test {
namespace {

const std::string quick =
    "[onewire.hall]\nlevel = 'transaction'\ndevice.a.temperature = '21.5 degC'\n";

TEST(LevelCli, APassSaysWhatWasNotChecked) {
  const Workplace here;
  here.add("s.toml", quick);
  const ProgramOutcome outcome = here.sensorbus({"run", "s.toml"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output, AllOf(HasSubstr("not checked  pulse timing"),
                                    HasSubstr("; the signals on hall were not checked\n")));
  const nlohmann::json result = here.result();
  const nlohmann::json& hall = result["onewire"]["hall"];
  EXPECT_EQ(hall["level"], "transaction");
  for (const char* rule : {"onewire.sample_margin", "onewire.write0_low", "tap.timing"}) {
    EXPECT_FALSE(hall["rules"].contains(rule));
    EXPECT_THAT(hall["unchecked_rules"], Contains(rule));
  }
  EXPECT_THAT(result["reproduce"].get<std::string>(), Not(HasSubstr("--waves")));
  EXPECT_THAT(here.output("junit.xml"), HasSubstr("the transaction level cannot check it"));
  EXPECT_THAT(here.output("report.html"), HasSubstr("hall ran at the transaction level"));
  EXPECT_EQ(here.output("hall.readings.csv"),
            "time_s,device,value,unit,truth,value2,unit2,supply_v\n" +
                hall["readings"][0]["time_s"].dump() + ",a,21.5,degC,21.5,,,\n");

  const ProgramOutcome waves = here.sensorbus({"run", "s.toml", "--waves"});
  EXPECT_EQ(waves.status, 2);
  EXPECT_THAT(waves.output, HasSubstr("--waves: the bus hall is at the transaction level"));
}

// The limits are the DS18B20 data sheet's.
TEST(LevelCli, AMasterOutsideTheDataSheetGetsAWarning) {
  const Workplace here;
  here.add("s.toml", quick);
  for (const auto& [change, warning] :
       {std::pair("reset_low=400 us",
                  "reset_low is 400 us, and the data sheet allows at least 480 us"),
        {"write1_low=20 us", "write1_low is 20 us, and the data sheet allows at most 15 us"}}) {
    EXPECT_THAT(
        here.sensorbus({"run", "s.toml", "--set", std::string("onewire.hall.master.") + change})
            .output,
        HasSubstr(warning));
  }
  EXPECT_THAT(here.sensorbus({"run", "s.toml"}).output, Not(HasSubstr("master.timing")));
}

TEST(LevelCli, ASweepSaysSoToo) {
  const Workplace here;
  here.add("s.toml", quick);
  EXPECT_THAT(here.sensorbus({"sweep", "s.toml", "--vary", "onewire.hall.supply=2 V,5 V"}).output,
              AllOf(HasSubstr("2 points ran at the transaction level"), HasSubstr("reproduce:"),
                    Not(HasSubstr("--waves"))));
}

TEST(LevelCli, BusesOfBothLevelsFeedOneGateway) {
  const Workplace here;
  here.add(
      "s.toml",
      quick +
          "[onewire.yard]\nlevel = 'transaction'\ndevice.b = {}\n[onewire.loft]\ndevice.c = {}\n"
          "[can.line]\nbitrate = '250 kbit/s'\nnode.gateway.forward = 'hall'\nnode.panel = {}\n");
  EXPECT_EQ(here.sensorbus({"run", "s.toml"}).status, 0);
  const nlohmann::json result = here.result();
  EXPECT_EQ(result["can"]["line"]["nodes"]["gateway"]["readings"][0]["value"], 21.5);
  for (const char* bus : {"hall", "yard"})
    EXPECT_EQ(result["onewire"][bus]["readings"][0]["time_s"],
              result["onewire"]["loft"]["readings"][0]["time_s"]);
}

// The temperature leaves its bounds only after the list is full.
TEST(LevelCli, ALongRunStreamsItsReadingsAndNoBoundPassesOnTheFirstAlone) {
  const Workplace here;
  here.add("late.csv", "0,20\n10050,20\n10050,30\n");
  here.add("s.toml", R"([onewire.hall]
level = 'transaction'
device.a.temperature = 'late.csv'
master = { program = ['convert', 'read', 'wait 0.2 s'], conversion_wait = '0.783 s', repeat = 10100 }
[expect.figures]
"onewire.hall.readings" = 10100
"onewire.hall.readings.0.value" = 20
"onewire.hall.devices.a.readings.least" = "20 degC"
"onewire.hall.readings.a.value" = { most = "25 degC" }
"onewire.*.readings.last.value" = 20
"onewire.hall.devices.a.readings.most" = { most = "25 degC" }
)");
  const ProgramOutcome outcome = here.sensorbus({"run", "s.toml"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output, AllOf(HasSubstr("10100 readings"), HasSubstr("30 degC"),
                                    HasSubstr("all are in hall.readings.csv")));
  const nlohmann::json result = here.result();
  std::vector<std::string> messages;
  for (const nlohmann::json& violation : result["violations"])
    messages.push_back(violation["message"]);
  EXPECT_THAT(messages, testing::UnorderedElementsAre(HasSubstr("only the first 10000 of 10100"),
                                                      HasSubstr("only the first 10000 of 10100"),
                                                      HasSubstr("most is 30 degC")));
  EXPECT_EQ(result["onewire"]["hall"]["readings"].size(), 10000U);
  EXPECT_EQ(result["onewire"]["hall"]["readings_left_out"], 100);
  EXPECT_EQ(std::ranges::count(here.output("hall.readings.csv"), '\n'), 10101);
}

TEST(LevelCli, TheYearsFirstHourPasses) {
  const Workplace here;
  const ProgramOutcome outcome =
      here.sensorbus({"run", source("testbenches/examples/year.toml"), "--set", "duration=1 h"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output,
              AllOf(HasSubstr("115 devices, 690 readings"), Not(HasSubstr("WARN"))));
}

}  // namespace
}  // namespace sensorbus::level_cli_test
