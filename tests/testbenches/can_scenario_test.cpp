#include "support/can_bus.h"

namespace sensorbus::can::can_scenario_test {
namespace {

TEST(CanScenario, NodesShareTheBusesKeysAndSpreadAlongIt) {
  const BusSpec bus = can_scenario("1 s", R"(
    length = "100 m"
    clock = "16 MHz"
    sample_point = "75 %"
    [node.a]
    [node.b]
    propagation = 3
    phase1 = 2
    phase2 = 2
    [node.c]
    clock_error = "1 %")")
                          .can.front();
  EXPECT_EQ(bus.nodes[1].tap.position, Metres{50});
  EXPECT_EQ(bus.nodes[2].tap.position, Metres{100});
  // The round trip of 1.3 us needs 11 quanta of 125 ns, and 10 is the most that leaves a Phase 1.
  const BitTiming& first = bus.nodes[0].configuration.timing;
  EXPECT_THAT(
      (std::array{first.prescaler, first.propagation, first.phase1, first.phase2, first.sjw}),
      ElementsAre(2, 10, 1, 4, 4));
  EXPECT_EQ(bus.nodes[1].configuration.timing.prescaler, 4);
  EXPECT_DOUBLE_EQ(bus.nodes[2].bitrate().value, 505e3);
}

TEST(CanScenario, BadInputNamesTheLineAndTheCause) {
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"send = [{ id = 0x800 }]",
            "the id 0x800 is out of range; the last is 0x7FF, unless extended = true"},
           {"send = [{ id = 0x20000000, extended = true }]", "out of range"},
           {"send = [{ id = -1 }]", "out of range"},
           {"send = [{ id = \"0x100\" }]", "without quotes"},
           {"send = [{ data = \"00\" }]", "'id' is missing"},
           {"send = [{ id = 1, data = \"00 11 22 33 44 55 66 77 88\" }]", "at most 8"},
           {"send = [{ id = 1, data = [256] }]", "out of range"},
           {"send = [{ id = 1, length = 9 }]", "from 0 to 8"},
           {"send = [{ id = 1, length = 2, data = \"00\" }]", "the data has 1 byte"},
           {"send = [{ id = 1, remote = true, data = \"00\" }]", "no data"},
           {"send = [{ id = 1, perod = \"1 ms\" }]", "did you mean 'period'"},
           {"send = [{ id = 1, period = \"1 ms\", continuous = true }]", "only one of"},
           {"send = [{ id = 1, period = \"1 ms\", jitter = \"2 ms\" }]", "over the limit"},
           {"send = [\"123#00\"]", "a list of tables"},
           {"exchange = [{ id = 1, to = \"c\", response_id = 2 }]", "there is no node 'c'"},
           {"exchange = [{ id = 1, to = \"a\", response_id = 1 }]", "two ids of its own"},
           {"sample_point = \"99 %\"", "the nearest is 500 kbit/s with the sample point at 94.4 %"},
           {"clock = \"3 MHz\"", "the nearest is 375 kbit/s"},
           {"sjw = 3", "the nearest that can be met is 2"},
           {"bitrate = \"500 kHz\"", "a bit rate is needed"},
           {"at = \"2 m\"", "beyond the end"},
           {"forward = \"hall\"", "there is no 1-Wire bus 'hall'"},
           {"replay = \"nothing.log\"", "there is no file"},
           {"recovery = \"auto\"", "did you mean 'automatic'"},
           {"[fault.f]\ntype = \"bit\"", "say which bit"}}) {
    const std::string toml = "[node.a]\n[node.b]\n" + line;
    EXPECT_THAT(input_error([&] { can_scenario("1 s", toml); }),
                AllOf(HasSubstr("test.toml:5: "), HasSubstr(cause)));
  }
}

TEST(CanScenario, WhatCannotRunIsRefused) {
  const std::string sender = "[node.a]\nsend = [{ id = 0x7FF, period = \"1 ms\" }]\n";
  const auto error = [&](const std::string& assignment) {
    return input_error([&] {
      can_scenario("1 s", "arbitration = \"dpq\"\n" + sender + "[node.b]\n[node.c]", {assignment});
    });
  };
  EXPECT_THAT(input_error([&] { can_scenario("", sender); }), HasSubstr("needs a duration"));
  EXPECT_THAT(input_error([] { can_scenario("1 s", ""); }), HasSubstr("has no node"));
  EXPECT_THAT(error("can.b.node.a.mode=listen_only"), HasSubstr("only listens"));
  EXPECT_THAT(error("can.b.id_bits=10"), HasSubstr("id_bits = 10"));
  EXPECT_THAT(error("can.b.priority_bits=1"), HasSubstr("raise priority_bits"));
  EXPECT_THAT(error("can.b.node.aa.at=0 m"), HasSubstr("there is no node 'aa'"));
  EXPECT_THAT(error("can.b.node.a.send.1.id=5"), HasSubstr("from 0 to 0"));
  EXPECT_THAT(error("can.c.length=5 m"), HasSubstr("there is no bus 'c'"));
}

TEST(CanScenario, DbcFileBringsItsNodesAndSaysWhatItLeavesOut) {
  const Files files;
  const std::string dbc = files.add("a.dbc", R"(
BU_: Vector__XXX
BO_ 1 Fast: 2 Vector__XXX
BO_ 2 Wide: 64 Vector__XXX
BO_ 3 Rare: 8 Vector__XXX
BA_ "GenMsgCycleTime" BO_ 1 10;)");
  run_can(can_scenario("100 ms", "dbc = \"" + dbc + "\""), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    ASSERT_EQ(bus.nodes.size(), 2U);
    EXPECT_EQ(bus.nodes.at(0).name, "unassigned");
    EXPECT_EQ(bus.nodes.at(0).messages.at(1).name, "Fast");
    EXPECT_EQ(bus.nodes.at(1).received, 10);
    EXPECT_THAT(message_of(bus.log, "can.left_out"),
                AllOf(StartsWith("CAN FD"), HasSubstr("Wide")));
    EXPECT_EQ(bus.log.tallies().at("can.left_out").count, 2);
  });
}

TEST(CanScenario, PublicDbcFilesRun) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is not set";
  for (const auto& [name, frames] : {std::pair{"socialledge", 4 * 2 + 1},
                                     {"timing", 1},
                                     {"foobar", 200 + 3 * 2},
                                     {"abs", 18 * 20},
                                     {"issue_199", 0}}) {
    const std::string toml = "bitrate = \"500k\"\ndbc = \"" + corpus("dbc/") + name + ".dbc\"";
    run_can(can_scenario("200 ms", toml), [expected = frames](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      EXPECT_EQ(bus.traffic.frames, expected);
    });
  }
}

}  // namespace
}  // namespace sensorbus::can::can_scenario_test
