#include <sensorbus/models/petri/net_reader.h>

#include "support/wire.h"

namespace sensorbus::onewire::monitor_test {
namespace {

monitors::MonitorNets net(const std::string& text) {
  return {monitors::MonitorNet(petri::parse_net(text, "mine.net"), vocabulary())};
}

TEST(Monitor, AViolationHasItsTimeValuesAndRecentEvents) {
  const ViolationLog log = Wire().reset().pulse(40us, 70us).judge();
  ASSERT_EQ(log.kept().size(), 1U);
  const Violation& violation = log.kept().front();
  EXPECT_EQ(violation.rule, "onewire.write0_low");
  EXPECT_EQ(violation.severity, Severity::error);
  EXPECT_EQ(violation.time, 2040us);
  EXPECT_EQ(violation.measured, "40 us");
  EXPECT_EQ(violation.allowed, "60 us to 120 us");
  EXPECT_THAT(violation.recent_events,
              AllOf(Contains("1.5 ms reset_end"), Contains("2 ms slot_begin")));
}

TEST(Monitor, PicksUpAgainAtTheNextReset) {
  const ViolationLog log =
      Wire().reset().write({0x44, 0x12}).reset().write({0xCC, 0x44}).reset().write({0x99}).judge();
  EXPECT_THAT(broken(log), ElementsAre("onewire.unknown_rom_command"));
  EXPECT_EQ(log.count(Severity::error), 2U);
}

TEST(Monitor, AUsersNetThatIsStuckStartsAgainAtAReset) {
  ViolationLog log;
  Wire().reset().write({0xCC}).reset().write({0xCC}).show(
      log, net("pl p (1)\ntr t : {rom_command=CC / rule no_skip} p ->"));
  EXPECT_EQ(log.tallies().at("no_skip").count, 2U);
}

TEST(Monitor, ATimeOutFiresAtItsBoundWithNoEvent) {
  ViolationLog log;
  Wire().reset().idle(1s).show(log, net("nt time_unit 1 {1 ms}\ntr arm : reset -> armed\ntr late : "
                                        "{/ rule late} [20,20] armed ->"));
  ASSERT_EQ(log.kept().size(), 1U);
  EXPECT_EQ(log.kept().front().time, 21500us);
}

TEST(Monitor, EachDeviceHasItsOwnConversion) {
  const Rom a = Rom::make(0x28, 1);
  const Rom b = Rom::make(0x28, 2);
  EXPECT_THAT(
      broken(Wire().match(a).write({0x44}).match(b).write({0xBE}).judge(), Severity::warning),
      IsEmpty());
  EXPECT_THAT(message_of(Wire().match(a).write({0x44}).match(a).write({0xBE}).judge(),
                         "ds18b20.early_read"),
              HasSubstr(a.text()));
}

TEST(Monitor, SeveritiesCanBeChanged) {
  ViolationLog log(
      {{"onewire.write0_low", Severity::off}, {"onewire.no_presence", Severity::error}});
  Wire().reset().pulse(40us, 70us).unanswered_reset().show(log);
  EXPECT_THAT(broken(log), ElementsAre("onewire.no_presence"));
}

TEST(Monitor, AllViolationsAreCountedAndTheFirstAreKept) {
  Wire wire;
  for (int i = 0; i < 50; ++i) wire.unanswered_reset();
  const ViolationLog log = wire.judge();
  EXPECT_EQ(log.count(Severity::warning), 50U);
  EXPECT_EQ(log.kept().size(), ViolationLog::kept_per_rule);
}

TEST(Statistics, ComeFromFiringsAndMarkings) {
  ViolationLog log;
  const TrafficStatistics traffic = Wire()
                                        .reset()
                                        .write({0xCC, 0x4E, 1, 2, 0x7F})
                                        .idle(10ms)
                                        .reset()
                                        .write({0xCC, 0x44})
                                        .idle(10ms)
                                        .show(log);
  EXPECT_EQ(traffic.resets, 2U);
  EXPECT_EQ(traffic.commands.at("skip_rom"), 2U);
  EXPECT_EQ(traffic.commands.at("write_scratchpad"), 1U);
  EXPECT_EQ(traffic.commands.at("convert"), 1U);
  EXPECT_EQ(traffic.commands.at("match_rom"), 0U);
  EXPECT_EQ(traffic.payload_bits, 24U);
  // A reset counts its low time and 480 us; the last slot of each transaction counts 120 us.
  EXPECT_EQ(traffic.busy, 2 * 980us + (39 + 15) * 70us + 2 * 120us);
  // Both transactions end with the rise of a write-0.
  EXPECT_EQ(traffic.transactions.least, 1000us + 15 * 70us + 60us);
  EXPECT_EQ(traffic.transactions.most, 1000us + 39 * 70us + 60us);
}

TEST(MonitorNet, ABrokenOneNamesItsLineAndCause) {
  const auto error = [](const std::string& text) {
    return input_error([&] { net("pl p (1)\n" + text); });
  };
  EXPECT_THAT(error("tr t : rest p -> p"),
              AllOf(StartsWith("mine.net:2:"), HasSubstr("did you mean 'reset'")));
  EXPECT_THAT(error("tr t : {rom_command=ZZ} p -> p"),
              AllOf(StartsWith("mine.net:2:"), HasSubstr("not a byte")));
  EXPECT_THAT(error("tr t : {byte=20..1F} p -> p"), HasSubstr("the range '20..1F' is empty"));
  EXPECT_THAT(error("tr t : {ows_supply=7 V} p -> p"), HasSubstr("not from 0 V to 6.375 V"));
  EXPECT_THAT(error("tr t : {reset / raise x} p -> p"), HasSubstr("unknown action"));
  EXPECT_THAT(error("tr t : reset p -> wating\ntr u : bit waiting -> p"),
              AllOf(StartsWith("mine.net:3:"), HasSubstr("'waiting' never gets a token")));
  EXPECT_THAT(error("tr t : reset busy?-1 -> busy\ntr u : bit bussy?-1 p -> p"),
              AllOf(StartsWith("mine.net:3:"), HasSubstr("'bussy' never gets a token")));
  EXPECT_THAT(error("tr t p -> p"), HasSubstr("would never fire"));
  EXPECT_THAT(error("tr t : reset p -> p\nnt x 1 {error: y}"),
              AllOf(StartsWith("mine.net:3:"), HasSubstr("no transition reports")));
}

}  // namespace
}  // namespace sensorbus::onewire::monitor_test
