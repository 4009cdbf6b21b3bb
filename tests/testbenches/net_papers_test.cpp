// The published results that docs/net-papers.md sets ours beside.
#include <cstdlib>
#include <set>

#include <fmt/core.h>

#include "support/cli.h"
#include "support/nets.h"

namespace sensorbus::petri::net_papers_test {
namespace {

using nlohmann::json;

json result_of(std::vector<std::string> arguments, int status = 0) {
  const Workplace place;
  const ProgramOutcome outcome = place.sensorbus(std::move(arguments));
  EXPECT_EQ(outcome.status, status) << outcome.output;
  return place.result();
}

const std::string controllers = "P3U1 + P6U1 + P3U2 + P6U2 + P3U3 + P6U3 + P3U4 + P6U4";
const std::string ring = "P3U1 + P6U1; P3U2 + P6U2; P3U3 + P6U3; P3U4 + P6U4";

TEST(Proway, HasThePublishedClassesAndLiveness) {
  const json result = result_of({"net", "analyze", example_net("proway.net"), "--show",
                                 "P3U1 and P2U3 and P1U3 and P7U3 and P12U4 and not P2U2"});
  EXPECT_EQ(result["states"], 180);
  EXPECT_EQ(result["safe"], true);
  EXPECT_EQ(result["cyclic"], false);
  const std::set<int> alive = {1, 3, 4, 5, 6, 9, 10, 11, 19};
  std::vector<std::string> live;
  std::vector<std::string> dead;
  for (int station = 1; station <= 4; ++station) {
    for (int t = 1; t <= 22; ++t)
      (alive.contains(t) ? live : dead).push_back(fmt::format("T{}U{}", t, station));
  }
  EXPECT_EQ(result["live_transitions"], json(live));
  EXPECT_EQ(result["dead_transitions"], json(dead));

  // Class C38. The paper prints its last bound without the sign.
  ASSERT_EQ(result["shown"].size(), 1U);
  EXPECT_EQ(result["shown"][0]["marking"],
            json::parse(R"({"P3U1": 1, "P2U3": 1, "P8U1": 1, "P1U2": 1,
      "P8U2": 1, "P1U3": 1, "P7U3": 1, "P9U3": 1, "P9U4": 1, "P12U4": 1})"));
  EXPECT_EQ(result["shown"][0]["domain"],
            json({"16 <= T4U1 <= 24", "16 <= T10U1 <= 24", "340 <= T2U2 <= 380", "0 <= T1U3 <= 0",
                  "310 <= T2U3 <= 420", "0 <= T6U3 <= 0", "40 <= T17U4 <= 53",
                  "T2U3 - T17U4 <= 370", "T17U4 - T2U3 <= -267"}));
}

TEST(Proway, MeetsItsThreeRequirements) {
  const json result =
      result_of({"net", "analyze", example_net("proway.net"), "--always", controllers + " <= 1",
                 "--recurrent", controllers, "--in-turn", ring});
  EXPECT_EQ(result["verdict"], "pass");
  EXPECT_EQ(result["properties"].size(), standard_properties().size() + 3);
}

json with_loss(std::vector<std::string> options, int status) {
  options.insert(options.begin(),
                 {"net", "analyze", example_net("proway.net"), example_net("proway_loss.net")});
  return result_of(options, status);
}

TEST(Proway, RecoversFromOneLostMessage) {
  // A controller that has heard another sender gives way in no time, by T20 or T21.
  std::string one_remains = fmt::format("{0} <= 1 or {0} = 2 and (0", controllers);
  for (int i = 1; i <= 4; ++i) one_remains += fmt::format(" or P2U{0} and P3U{0} + P6U{0}", i);
  const json result =
      with_loss({"--require", "safe,no-deadlock", "--always", one_remains + ")", "--recurrent",
                 controllers, "--in-turn", "P3U3 + P6U3; P3U4 + P6U4"},
                0);
  // The paper says "around 1000".
  EXPECT_NEAR(result["states"], 1000, 200);
  // Every fault can happen, and afterwards all four stations are back in the ring.
  EXPECT_THAT(result["dead_transitions"].get<std::vector<std::string>>(),
              Not(Contains(StartsWith("TF"))));
  EXPECT_EQ(result["live_transitions"],
            result_of({"net", "analyze", example_net("proway.net")})["live_transitions"]);
}

TEST(Proway, ALossCanDoubleTheBatonForAnInstantOrSkipAStation) {
  EXPECT_EQ(with_loss({"--always", controllers + " <= 1"}, 1)["properties"].back()["holds"], false);
  EXPECT_EQ(with_loss({"--in-turn", ring}, 1)["properties"].back()["holds"], false);
}

TEST(OneWireNet, HasThePublishedStateSpaces) {
  for (const auto& [sensors, nodes, arcs, homes] :
       {std::tuple("1", 13, 17, 6), std::tuple("5", 3231, 8728, 149)}) {
    const json result = result_of({"net", "onewire", "--state-space", "--sensors", sensors});
    EXPECT_EQ(result["states"], nodes);
    EXPECT_EQ(result["edges"], arcs);
    EXPECT_EQ(result["home_states"], homes);
    EXPECT_EQ(result["deadlocks"], 0);
    EXPECT_EQ(result["live_transitions"].size(), 9U);
  }
}

struct Table4Row {
  int sensors;
  double flag_max, flag_min, alarm_search, match, read, write;
};

constexpr Table4Row table4[] = {
    {5, 514480.35, 502598.60, 221749.15, 221647.82, 110401.86, 890.73},
    {10, 1012930.63, 1010713.07, 220108.06, 220199.58, 109678.50, 890.63},
    {15, 1481194.47, 1549387.58, 219646.39, 219657.23, 109383.32, 890.55},
    {20, 2009254.37, 2012893.16, 219418.22, 219398.63, 109227.14, 890.60},
    {25, 2521380.40, 2510526.11, 219246.90, 219209.14, 109142.77, 890.59},
    {30, 3041388.65, 2992833.63, 219121.77, 219088.83, 109080.72, 890.51}};

class Table4 : public testing::TestWithParam<Table4Row> {};

TEST_P(Table4, IsMetByAHundredReplications) {
  const Table4Row& row = GetParam();
  if (row.sensors > 5 && std::getenv("SENSORBUS_WHOLE_TABLES") == nullptr) {
    GTEST_SKIP() << "this row takes minutes; set SENSORBUS_WHOLE_TABLES to run it";
  }
  const json result = result_of(
      {"net", "onewire", "--sensors", std::to_string(row.sensors), "--replications", "100"});
  for (const auto& [name, published] : {std::pair("ROM_Alarm_Search", row.alarm_search),
                                        {"ROM_Match", row.match},
                                        {"read_memory", row.read},
                                        {"write_memory", row.write}}) {
    EXPECT_NEAR(result["transitions"][name]["firings"]["mean"], published, published * 0.003)
        << name;
  }
  EXPECT_NEAR(result["collectors"]["flag_max"]["count"]["mean"], row.flag_max, row.flag_max * 0.15);
  EXPECT_NEAR(result["collectors"]["flag_min"]["count"]["mean"], row.flag_min, row.flag_min * 0.15);
}

INSTANTIATE_TEST_SUITE_P(SlowOneWireNet, Table4, testing::ValuesIn(table4),
                         [](const auto& row) { return std::to_string(row.param.sensors); });

TEST(OneWireNet, OneRunOfThirtySensorsLiesWithinThePublishedRange) {
  const json counts = result_of({"net", "onewire", "--sensors", "30"})["transitions"];
  for (const auto& [name, least, most] : {std::tuple("ROM_Alarm_Search", 217511, 221328),
                                          {"ROM_Match", 218034, 219854},
                                          {"read_memory", 108696, 109335},
                                          {"write_memory", 890, 891}}) {
    EXPECT_THAT(counts[name]["firings"]["mean"].get<double>(),
                AllOf(testing::Ge(least), testing::Le(most)))
        << name;
  }
}

TEST(OneWireNet, ItsWorkloadOnTheBusTakesTheTimeOfItsSlots) {
  const json reads =
      result_of({"run", example_net("onewire_workload.toml")})["onewire"]["bus"]["raw_reads"];
  const double round =
      reads.back()["time_s"].get<double>() - reads[reads.size() - 2]["time_s"].get<double>();
  // Each of two searches makes a pass of 200 slots for each of five sensors. The data sheet's least
  // times are 960 us for a reset and 61 us for a slot.
  const double least = (2 * 5 + 2) * 960e-6 + (2 * 5 * 200 + 72 + 152) * 61e-6;
  EXPECT_THAT(round, AllOf(testing::Ge(least), testing::Le(least * 1.2)));
}

json can_result(const char* command, const std::string& frames, std::vector<std::string> options) {
  options.insert(options.begin(), {"net", command, example_net("can_access.net"), frames});
  return result_of(options);
}

TEST(CanNet, HasNoDeadlockAndItsLoopsCost10And21) {
  const std::string one = example_net("can_frames_1.net");
  const json timed = can_result("analyze", one,
                                {"--require", "no-deadlock", "--between", "t12", "t12", "--between",
                                 "t7", "t7", "--between", "t1", "t1"});
  EXPECT_EQ(timed["between"][0]["earliest"], 10);
  EXPECT_EQ(timed["between"][1]["earliest"], 21);
  // The thesis says 22 for a clean cycle, but the delays that it lists add up to 23.
  EXPECT_EQ(timed["between"][2]["earliest"], 1 + 10 + 1 + 10 + 1);

  const Files files;
  const std::string two =
      files.add("two.net", "pl p13 (2)\ntr t5 p14*2 -> p14*2\ntr t14 p14*2 -> p13*2");
  for (const auto& [frames, markings, edges] : {std::tuple(one, 13, 17), {two, 21, 27}}) {
    const json untimed = can_result("analyze", frames, {"--untimed", "--require", "no-deadlock"});
    EXPECT_EQ(untimed["states"], markings);
    EXPECT_EQ(untimed["edges"], edges);
  }
}

TEST(CanNet, CycleTimesMeetTables5_1To5_3) {
  const std::tuple<int, int, double> tables[] = {
      {4, 10, 256}, {4, 25, 553},  {4, 800, 11843},  {4, 20, 352}, {4, 50, 855}, {4, 1600, 26877},
      {8, 20, 809}, {8, 50, 1656}, {8, 1600, 52938}, {4, 20, 452}, {4, 40, 786}, {4, 80, 1474}};
  for (const auto& [frames, frame_time, published] : tables) {
    const json result = can_result(
        "simulate", example_net(fmt::format("can_frames_{}.net", frames)),
        {"--delay", fmt::format("t2={}", frame_time), "--steps", "100000", "--replications", "5"});
    const double cycle = result["transitions"]["t6"]["cycle_time"]["mean"];
    EXPECT_NEAR(cycle, published, published * 0.2);
    // With even odds at both choices, a frame is sent four times and answered twice.
    EXPECT_NEAR(cycle, 2 + frames * (4 * frame_time + 22), cycle * 0.02);
  }
}

}  // namespace
}  // namespace sensorbus::petri::net_papers_test
