#include <filesystem>

#include <pugixml.hpp>

#include <sensorbus/tlm/core/csv.h>

#include "support/sweeps.h"

namespace sensorbus::sweep_cli_test {
namespace {

using nlohmann::json;

const Words lengths = {"--vary", "onewire.hall.length=20 m,100 m"};

TEST(Sweep, PointsAreInGridOrderAndAgreeWithRun) {
  const SweepPlace here;
  const ProgramOutcome outcome = here.sweep(
      lengths + Words{"--vary", "onewire.hall.pullup=1 kohm,4k7", "--seeds", "2", "--seed", "7"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output, HasSubstr("2 of 8 points failed"));
  EXPECT_EQ(here.column("points", "/set/onewire.hall.length"),
            json({20, 20, 20, 20, 100, 100, 100, 100}));
  EXPECT_EQ(here.column("points", "/set/onewire.hall.pullup"),
            json({1000, 1000, 4700, 4700, 1000, 1000, 4700, 4700}));
  EXPECT_EQ(here.column("points", "/seed"), json({7, 8, 7, 8, 7, 8, 7, 8}));
  const json swept = here.result();
  pugi::xml_document junit;
  ASSERT_TRUE(junit.load_string(here.output("junit.xml").c_str()));
  EXPECT_EQ(junit.select_nodes("//testcase").size(), 8);
  EXPECT_EQ(junit.select_nodes("//failure").size(), 2);
  EXPECT_EQ(parse_csv(here.output("points.csv"), "").size(), 9);

  ASSERT_EQ(swept["causes"].size(), 1);
  EXPECT_EQ(here.shell(swept["causes"][0]["reproduce"].get<std::string>() + " --no-report").status,
            1);
  const json alone = here.result();
  EXPECT_EQ(alone["violations"][0]["rule"], swept["points"][6]["cause"]);
  for (const auto& [name, margin] : alone["margins"].items())
    EXPECT_EQ(margin["margin"], swept["points"][6]["margins"][name]);
}

TEST(Sweep, ALimitIsBracketed) {
  const SweepPlace here;
  ASSERT_EQ(here.sweep({"--limit", "onewire.hall.length=1 m..200 m"}).status, 0);
  const json limit = here.result()["limits"][0];
  EXPECT_EQ(limit["path"], "onewire.hall.length");
  EXPECT_EQ(limit["monotonic"], true);
  // After a write-0, 4.7 kohm has 9 us to lift 52 pF/m and 50 pF of pins from 0.1 to 2.2 V.
  const double lumped = (9e-6 / 4700 / std::log(4.9 / 2.8) - 50e-12) / 52e-12;
  EXPECT_NEAR(limit["last_pass"].get<double>(), lumped, 0.05 * lumped);
  EXPECT_NEAR(limit["first_fail"].get<double>() - limit["last_pass"].get<double>(), 0.1, 1e-9);
  for (const auto& [key, status] : {std::pair{"last_pass", 0}, {"first_fail", 1}})
    EXPECT_EQ(here.sensorbus({"run", "hall.toml", "--no-report", "--set",
                              "onewire.hall.length=" + limit[key].dump() + " m"})
                  .status,
              status);
}

TEST(Sweep, ALimitMayLieBelowOrNowhereOrTwice) {
  const SweepPlace here;
  const auto search = [&](const std::string& range, int status, const std::string& text) {
    const ProgramOutcome outcome = here.sweep({"--limit", "onewire.hall.pullup=" + range});
    EXPECT_EQ(outcome.status, status);
    EXPECT_THAT(outcome.output, HasSubstr(text));
    return here.result()["limits"][0];
  };
  // The 100 ohm pull-down must take 5 V under 0.8 V: that needs over 525 ohm.
  json limit = search("200 ohm..2000 ohm:50 ohm", 0, "passes down to 550 ohm, fails at 500 ohm");
  EXPECT_EQ(limit["last_pass"], 550);
  EXPECT_TRUE(search("1 kohm..2 kohm", 0, "the limit lies beyond")["first_fail"].is_null());
  EXPECT_TRUE(search("100 ohm..400 ohm", 1, "fails at every value")["last_pass"].is_null());
  EXPECT_EQ(search("100 ohm..320 kohm:100 ohm", 0, "not monotonic")["passing"][0]["from"], 600);
  limit = search("200 ohm..50200 ohm:50 ohm", 0, "not monotonic");
  EXPECT_EQ(limit["monotonic"], false);
  EXPECT_EQ(limit["passing"][0]["from"], 550);
  EXPECT_EQ(limit["passing"][0]["to"], limit["last_pass"]);
}

TEST(Sweep, DrawsGiveAYield) {
  const SweepPlace here;
  // Three quarters of this range are over the 525 ohm that the levels need.
  const Words draws = {"--set",       "onewire.hall.length=1 m",
                       "--tolerance", "onewire.hall.pullup=425 ohm..825 ohm",
                       "--draws",     "60"};
  EXPECT_EQ(here.sweep(draws).status, 1);
  const json result = here.result();
  int passed = 0;
  for (const json& point : result["points"]) {
    const double pullup = point["set"]["onewire.hall.pullup"];
    EXPECT_TRUE(pullup >= 425 && pullup <= 825);
    if (std::abs(pullup - 525) > 3) {
      EXPECT_EQ(point["verdict"] == "pass", pullup > 525) << pullup;
    }
    passed += point["verdict"] == "pass" ? 1 : 0;
  }
  const json yield = result["yields"][0];
  EXPECT_EQ(yield["passed"], passed);
  EXPECT_LT(yield["low"], 0.75);
  EXPECT_GT(yield["high"], 0.75);
  EXPECT_EQ(here.sweep(draws + Words{"--min-yield", "50 %"}).status, 0);
  // Reached, but not shown.
  EXPECT_EQ(
      here.sweep(draws + Words{"--min-yield", std::to_string(100 * passed / 60 - 1) + " %"}).status,
      1);
}

TEST(Sweep, EveryCauseOfALowYieldCountsAsFailing) {
  const SweepPlace here;
  EXPECT_EQ(here.sweep({"--tolerance", "onewire.hall.length=10 m..600 m", "--draws", "30",
                        "--min-yield", "80 %"})
                .status,
            1);
  const json fails = here.column("causes", "/fails");
  EXPECT_GT(fails.size(), 1);
  EXPECT_THAT(fails.get<std::vector<bool>>(), testing::Each(true));
}

TEST(Sweep, TakesAFolderAndRecordsFigures) {
  const SweepPlace here;
  here.add("all/a.toml", SweepPlace::hall);
  here.add("all/deep/b.TOML", std::string(SweepPlace::hall) + "master.repeat = 3");
  here.add("all/design.toml", "top = 'm'");
  EXPECT_EQ(here.sweep({"--record", "onewire.*.resets"}, "all").status, 0);
  EXPECT_EQ(here.column("points", "/scenario"), json({"all/a.toml", "all/deep/b.TOML"}));
  EXPECT_EQ(here.column("points", "/figures/onewire.hall.resets"), json({1, 3}));
  EXPECT_THAT(here.sweep({"--record", "onewire.hall.rests"}).output,
              HasSubstr("WARN  --record found no number"));
}

TEST(Sweep, WarnsOfWhatItLeavesOut) {
  const SweepPlace here;
  EXPECT_THAT(here.sweep({"--vary", "onewire.hall.length=10 m..100 m:50 m"}).output,
              HasSubstr("WARN  the steps of onewire.hall.length end at 60 m"));
  EXPECT_THAT(here.sweep({"--set", "onewire.hall.level=transaction"}).output,
              HasSubstr("WARN  1 point ran at the transaction level"));
}

TEST(Sweep, VariesAnRtlParameter) {
  const SweepPlace here;
  const std::string scenario = source("testbenches/examples/faults/answers_once.toml");
  const std::string parameters = "onewire.bus.device.fpga.parameters.";
  EXPECT_EQ(here.sweep({"--vary", parameters + "ANSWERS_ONCE=0,1"}, scenario).status, 1);
  EXPECT_EQ(here.column("points", "/verdict"), json({"pass", "fail"}));
  const ProgramOutcome unknown = here.sweep({"--vary", parameters + "ANSWERS_TWICE=0,1"}, scenario);
  EXPECT_EQ(unknown.status, 2);
  EXPECT_THAT(unknown.output, HasSubstr("ANSWERS_TWICE"));
}

TEST(Sweep, BadInputIsRefusedBeforeAnythingRuns) {
  const SweepPlace here;
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"--vary", "onewire.hall.lenght=1 m,2 m"}, "did you mean 'length'?"},
      {{"--vary", "onewire.hal.length=1 m,2 m"}, "did you mean 'hall'?"},
      {{"--vary", "onewire.hall.length=1 m,2 V"}, "2 V"},
      {{"--limit", "onewire.hall.length=9 m..9 m"}, "the range is empty"},
      {{"--vary", "onewire.hall.length=1 m..2000 m:1 m", "--seeds", "501"},
       "over the limit of 1000000"},
      {lengths + lengths, "is varied already"},
      {{"--tolerance", "onewire.hall.supply=5 %"}, "no number to vary around"},
      {{"--tolerance", "onewire.hall.pullup=5 %", "--min-yield", "99 %"}, "--draws 381"},
      {lengths + Words{"--tolerance", "onewire.hall.length=1 m..5 m"}, "is varied already"},
      {{"--draws", "5"}, "nothing is drawn"},
      {{"--shard", "2/2"}, "shards count from 0"},
      {{"--jobs", "0"}, "--jobs 0: a whole number"},
      {{"--memory", "lots"}, "--memory lots: a size"},
      {{"--baseline", "hall.toml"}, "hall.toml: this is not a whole result.json"}};
  for (const auto& [arguments, message] : cases) {
    const ProgramOutcome outcome = here.sweep(arguments);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.output, HasSubstr(message));
    EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out"))) << message;
  }
}

TEST(Sweep, APointThatCrashesOrHangsIsRecordedAndTheRestGoOn) {
  const SweepPlace here;
  // The length of the first pulse chooses the fate.
  here.add("m.v", R"(module m(input clk, input dq, output low);
    int n = 0;
    assign low = 0;
    always @(posedge clk) if (!dq) n <= n + 1; else if (n > 900) while (n != 1) $c("");
      else if (n > 800) $c("while (true) asm volatile(\"\" : : \"r\"(new char[1 << 20]));");
      else if (n > 700) $c("abort();");
    endmodule)");
  here.add("m.toml",
           "top = 'm'\nsources = ['m.v']\nclock = { port = 'clk', frequency = '1 MHz' }\npins = { "
           "in = 'dq', pull_low = 'low' }\nrom = '021CB801000000A2'");
  here.add("rtl.toml",
           "[onewire.b]\nmaster.program = ['reset']\ndevice.m.design = 'm.toml'\ndevice.a.type = "
           "'ds2401'");
  const ProgramOutcome outcome = here.sweep(
      {"--vary", "onewire.b.master.reset_low=750 us,850 us,950 us,500 us", "--memory", "64 MiB"},
      "rtl.toml");
  EXPECT_EQ(outcome.status, 3) << outcome.output;
  EXPECT_EQ(here.column("points", "/outcome"), json({"crashed", "out_of_memory", "hung", "pass"}));
  EXPECT_EQ(here.column("points", "/verdict"), json({"fail", "fail", "fail", "pass"}));
}

TEST(Sweep, APointHasATimeLimitAndMayBeInvalid) {
  const SweepPlace here;
  EXPECT_EQ(here.sweep({"--set", "onewire.hall.master.repeat=forever", "--set", "duration=300 d",
                        "--timeout", "50 ms"})
                .status,
            3);
  EXPECT_THAT(here.result()["points"][0]["message"].get<std::string>(),
              HasSubstr("--timeout is 50 ms"));
  EXPECT_EQ(here.sweep({"--vary", "onewire.hall.length=5 m,20 m", "--vary",
                        "onewire.hall.device.a.at=1 m,10 m"})
                .status,
            1);
  EXPECT_EQ(here.column("points", "/outcome"), json({"pass", "invalid", "pass", "pass"}));
}

TEST(Sweep, ComparesWithAnEarlierResult) {
  const SweepPlace here;
  const Words grid = {"--vary", "onewire.hall.length=20 m,50 m,100 m"};
  const Words known = {"--baseline", "old", "--allow-known"};
  EXPECT_EQ(here.sweep(grid + Words{"--out", "old"}).status, 1);
  EXPECT_EQ(here.sweep(grid + known).status, 0);
  EXPECT_THAT(here.result()["comparison"]["shrunk"], IsEmpty());
  const ProgramOutcome worse =
      here.sweep(grid + known + Words{"--set", "onewire.hall.pullup=6.8 kohm"});
  EXPECT_EQ(worse.status, 1);
  EXPECT_THAT(worse.output, AllOf(HasSubstr("newly fails  length=50 m"),
                                  HasSubstr("shrank       hall.sampled_one")));
  EXPECT_EQ(here.result()["comparison"]["newly_failing_count"], 1);
  // A point that the baseline lacks is not known to fail.
  EXPECT_EQ(here.sweep(Words{"--vary", "onewire.hall.length=110 m"} + known).status, 1);

  EXPECT_EQ(here.result()["comparison"]["newly_failing_count"], 1);
  // Nor is a new fault at a point that failed already.
  const Words two = {"--vary", "onewire.hall.length=100 m", "--set",
                     "expect.figures.onewire.hall.resets=2"};
  EXPECT_THAT(here.sweep(two + known).output,
              AllOf(HasSubstr("not with expect: onewire.hall.resets"), HasSubstr("FAIL")));
  EXPECT_THAT(here.sweep(grid + known + Words{"--out", "old"}).output,
              HasSubstr("would replace its baseline"));

  const Words limit = {"--limit", "onewire.hall.length=1 m..100 m:1 m"};
  here.sweep(limit + Words{"--out", "old"});
  EXPECT_EQ(here.sweep(limit + known).status, 0);
  EXPECT_EQ(here.sweep(limit + known + Words{"--set", "onewire.hall.pullup=5 kohm"}).status, 1);
  here.sweep(limit);
  EXPECT_THAT(here.sweep(limit + Words{"--set", "onewire.hall.pullup=6.8 kohm", "--baseline",
                                       "sensorbus-out"})
                  .output,
              HasSubstr("shrank       most onewire.hall.length"));
}

TEST(Sweep, ShowsProgressOnATerminalOnly) {
  const SweepPlace here;
  EXPECT_THAT(
      here.shell(R"(script -qec "'$0' sweep hall.toml --no-report --seeds 300" /dev/null)").output,
      testing::ContainsRegex("#-+\\] [0-9]+ of 300 done, [0-9]+ s left"));
  const ProgramOutcome quiet = here.sweep({"--json"});
  EXPECT_EQ(json::parse(quiet.output), here.result());
}

// A few points of each map: its command at the top of the file, on a coarser grid.
TEST(Sweep, TheShippedMapsHaveBothVerdicts) {
  const SweepPlace here;
  const auto verdicts = [&](const std::string& name, const std::string& first,
                            const std::string& second) {
    here.sweep({"--vary", first, "--vary", second}, source("testbenches/examples/sweeps/" + name));
    std::string text;
    for (const json& verdict : here.column("points", "/verdict"))
      text += verdict == "pass" ? '.' : 'x';
    return text;
  };
  EXPECT_EQ(verdicts("length_and_pullup.toml", "onewire.hall.length=50 m,200 m",
                     "onewire.hall.pullup=470 ohm,1 kohm,4.7 kohm"),
            "x..x.x");
  EXPECT_EQ(verdicts("sample_and_length.toml", "onewire.hall.master.sample=8 us,15 us,20 us",
                     "onewire.hall.length=10 m,70 m"),
            ".x..xx");
  // CiA's table gives 25 m at 1 Mbit/s, and 500 m at 125 kbit/s.
  EXPECT_EQ(verdicts("can_length_and_bitrate.toml", "can.backbone.length=25 m,500 m,1000 m",
                     "can.backbone.bitrate=1 Mbit/s,125 kbit/s"),
            "..x.xx");
}

}  // namespace
}  // namespace sensorbus::sweep_cli_test
