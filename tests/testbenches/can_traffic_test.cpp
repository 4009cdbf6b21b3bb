// The kinds of traffic and of faults, and what the scoreboard makes of them.
#include <fmt/core.h>

#include "support/can_bus.h"

namespace sensorbus::can::can_traffic_test {
namespace {

// Node a sends these, and b and c receive.
std::string sending(const std::string& messages, const std::string& more = "") {
  return "length = \"40 m\"\n[node.a]\nsend = [" + messages + "]\n[node.b]\n[node.c]\n" + more;
}

const std::string periodic =
    R"({ id = 0x222, data = "00 11 22 33 44", period = "1 ms", offset = "100 us" })";

TEST(CanTraffic, PeriodicMessageTakesItsBitsAndGivesTheLoad) {
  run_can(can_scenario("100 ms", sending(periodic)), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_THAT(broken(bus.log, Severity::warning), IsEmpty());
    EXPECT_EQ(bus.nodes[2].received, 100);
    // It waits for its next bit, and is done at the sample point of the 87th.
    const monitors::Durations& latency = bus.nodes[0].messages.at(0x222).latency;
    EXPECT_GT(latency.least, 86 * 2us);
    EXPECT_LT(latency.most, 89 * 2us);
    EXPECT_NEAR(to_seconds(bus.traffic.busy), 100 * 90 * 2e-6, 1e-4);
  });
}

TEST(CanTraffic, JitterSpreadsTheLatencyAndRandomTrafficHasItsMeanRate) {
  run_can(can_scenario("1 s", sending(R"({ id = 1, period = "2 ms", jitter = "1 ms" },
                                          { id = 2, length = 2, mean_interval = "1 ms" })")),
          [](const BusResult& bus) {
            const MessageResult& jittered = bus.nodes[0].messages.at(1);
            EXPECT_EQ(jittered.sent, 500);
            EXPECT_GT(jittered.latency.most - jittered.latency.least, 900us);
            EXPECT_NEAR(bus.nodes[0].messages.at(2).sent, 1000, 4 * std::sqrt(1000));
            EXPECT_EQ(bus.nodes[0].messages.at(2).worst_case, std::nullopt);
          });
}

TEST(CanTraffic, AMessageThatNeverGetsThroughIsNoPass) {
  const auto expect = [](const std::string& toml, const std::string& rule,
                         const std::string& message) {
    run_can(can_scenario("15 ms", toml), [&](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), Contains(rule));
      EXPECT_THAT(message_of(bus.log, rule), HasSubstr(message));
    });
  };
  const std::string rival = sending(R"({ id = 1, period = "10 ms" })", "mode = \"one_shot\"\n");
  expect(rival + R"(send = [{ id = 2, period = "10 ms" }])", "can.deadline", "it was given up");
  expect(rival + R"(send = [{ id = 2, period = "10 ms", deadline = "none" }])", "can.starved",
         "gave up every frame");
  expect(sending(R"({ id = 1 })", "[fault.f]\ntype = \"bit\"\nfield = \"crc\"\ncount = \"all\""),
         "can.starved", "went bus-off first");
  expect("clock = \"8 MHz\"\nprescaler = 2\npropagation = 8\nphase1 = 5\nphase2 = 2\n" +
             sending(periodic),
         "can.bitrate", "the nodes run at 250 kbit/s, but the bus's bitrate is 500 kbit/s");
}

TEST(CanTraffic, RunWithNoDurationEndsWithItsLastReply) {
  run_can(can_scenario("", R"(
    [node.a]
    send = [{ id = 0x100, remote = true, length = 2, period = "1 h", count = 3 }]
    [node.b]
    send = [{ id = 0x100, data = [1, 2], reply_to = 0x100, offset = "5 ms" }])"),
          [](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log), IsEmpty());
            EXPECT_EQ(bus.traffic.frames, 6);
            EXPECT_EQ(bus.nodes[0].received, 3);
          });
}

TEST(CanTraffic, RunWithNoDurationGivesUpOnAFrameThatCannotGetThrough) {
  run_can(can_scenario("", sending("{ id = 1 }", "[fault.f]\ntype = \"stuck\"")),
          [](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log),
                        AllOf(Contains("can.starved"), Contains("can.stuck_dominant")));
          });
}

TEST(CanTraffic, TooMuchOfItFailsBeforeAndAfterTheQueueOverflows) {
  const std::string toml =
      sending(R"({ id = 1, length = 8, period = "200 us", deadline = "none" })");
  run_can(can_scenario("5 ms", toml), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), ElementsAre("can.load"));
    EXPECT_THAT(message_of(bus.log, "can.load"), HasSubstr("111.0 %"));
  });
  run_can(can_scenario("50 ms", toml, {"can.b.node.a.queue_depth=4"}), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains("can.queue_overflow"));
  });
}

TEST(CanTraffic, ExchangeTakesAFrameAndAResponseForEachOfKFrames) {
  for (const int frames : {1, 4}) {
    run_can(can_scenario("", fmt::format(R"(
      [node.a]
      exchange = [{{ id = 0x300, to = "b", response_id = 0x301, frames = {}, processing = "100 us", count = 5 }}]
      [node.b])",
                                         frames)),
            [&](const BusResult& bus) {
              EXPECT_THAT(broken(bus.log), IsEmpty());
              EXPECT_EQ(bus.traffic.frames, 5 * 2 * frames);
              const monitors::Durations& latency = bus.nodes[0].exchanges.at(0).latency;
              EXPECT_EQ(latency.count, 5);
              // Frames of 8 and 2 bytes have 108 and 60 bits, and 135 and 75 with stuffing and
              // intermission.
              EXPECT_GT(latency.least, frames * (100us + (108 + 60) * 2us));
              EXPECT_LT(latency.most, frames * (100us + (135 + 75) * 2us));
            });
  }
}

TEST(CanTraffic, NegativeResponseRepeatsTheFrameAndTheNetCountsAlike) {
  run_can(can_scenario("", R"(
    arbitration = "pp"
    [node.a]
    exchange = { id = 0x300, to = "b", response_id = 0x301, frames = 3, reject = "25 %", count = 50 }
    [node.b])"),
          [](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log), IsEmpty());
            const std::uint64_t negative = bus.nodes[0].exchanges.at(0).negative_responses;
            EXPECT_NEAR(negative, 50, 30);
            EXPECT_EQ(bus.ids.at(0x300), 150 + negative);
            EXPECT_EQ(
                bus.traffic.monitors.at(1).counts,
                (std::map<std::string, std::uint64_t>{{"message", 50}, {"negative", negative}}));
          });
}

TEST(CanTraffic, ExchangeThatIsNeverAnsweredFails) {
  run_can(can_scenario("", R"(
    [node.a]
    exchange = { id = 0x300, to = "b", response_id = 0x301 }
    [node.b]
    filters = [{ id = 0x100 }])"),
          [](const BusResult& bus) {
            EXPECT_THAT(message_of(bus.log, "can.starved"), StartsWith("a gets no response"));
          });
}

TEST(CanFaults, ForcedBitGivesTheErrorOfItsFieldAndTheFrameIsSentAgain) {
  using Errors = std::array<std::uint64_t, 5>;  // bit, stuff, crc, form, ack
  struct Case {
    std::string fault;
    Errors sender;
    std::optional<Errors> receiver;
  };
  for (const Case& each : std::vector<Case>{
           {"field = \"identifier\"", {1, 0, 0, 0, 0}},
           {"field = \"stuff\"\nnode = \"b\"", {1, 0, 0, 0, 0}, Errors{0, 1, 0, 0, 0}},
           {"field = \"data\"\nbit = 30\nnode = \"b\"", {0, 0, 0, 1, 0}, Errors{0, 0, 1, 0, 0}},
           {"field = \"crc_delimiter\"\nid = 0x222", {0, 0, 0, 1, 0}, Errors{0, 0, 0, 1, 0}},
           {"field = \"ack\"\nlevel = \"recessive\"", {0, 0, 0, 0, 1}, Errors{1, 0, 0, 0, 0}},
           {"field = \"end_of_frame\"\nbit = 2", {0, 0, 0, 1, 0}, Errors{0, 0, 0, 1, 0}},
           {"time = \"1.2 ms\"", {1, 0, 0, 0, 0}}}) {
    SCOPED_TRACE(each.fault);
    run_can(can_scenario("3 ms", sending(periodic, "[fault.f]\ntype = \"bit\"\n" + each.fault)),
            [&](const BusResult& bus) {
              EXPECT_THAT(broken(bus.log), IsEmpty());
              EXPECT_EQ(bus.traffic.error_frames, 1);
              EXPECT_EQ(bus.nodes[0].errors, each.sender);
              EXPECT_EQ(bus.nodes[1].errors, each.receiver.value_or(bus.nodes[1].errors));
              EXPECT_EQ(bus.nodes[1].received, 3);
            });
  }
}

TEST(CanFaults, LastBitOfAFrameMakesADuplicate) {
  run_can(
      can_scenario("1 ms", sending(periodic,
                                   "[fault.f]\ntype = \"bit\"\nfield = \"end_of_frame\"\nbit = 6")),
      [](const BusResult& bus) {
        EXPECT_THAT(broken(bus.log, Severity::warning), Contains("can.duplicate_frame"));
        EXPECT_EQ(bus.nodes[0].sent, 1);
        EXPECT_EQ(bus.nodes[1].received, 2);
      });
}

TEST(CanFaults, FrameThatOnlyAListenerLosesIsFound) {
  run_can(
      can_scenario(
          "3 ms",
          sending(
              periodic,
              "mode = \"listen_only\"\n[fault.f]\ntype = \"bit\"\nfield = \"crc\"\nnode = \"c\"")),
      [](const BusResult& bus) {
        EXPECT_EQ(bus.traffic.error_frames, 0);
        EXPECT_THAT(broken(bus.log), ElementsAre("can.lost_frame"));
        EXPECT_EQ(bus.nodes[2].received, 2);
      });
}

TEST(CanFaults, DamageThatPassesTheCrcIsFound) {
  // The generator polynomial itself, laid over the data, leaves the CRC as it was.
  std::string faults;
  for (const int bit : {0, 1, 5, 7, 8, 11, 12, 15}) {
    faults += fmt::format(
        "[fault.f{0}]\ntype = \"bit\"\nfield = \"data\"\nbit = {0}\nnode = \"b\"\n", bit);
  }
  run_can(can_scenario("1 ms", sending(R"({ id = 0x2AA, data = "55 55 55" })", faults)),
          [](const BusResult& bus) {
            EXPECT_THAT(message_of(bus.log, "can.wrong_frame"),
                        StartsWith("b received 2AA#90CC55"));
          });
}

TEST(CanFaults, NoiseStrikesAtItsRateAndFollowsTheSeed) {
  const std::string toml = sending(periodic, "[fault.f]\ntype = \"noise\"\nbit_error_rate = 5e-4");
  run_can(can_scenario("1 s", toml, {"can.b.node.a.send.0.deadline=5 ms"}),
          [](const BusResult& bus) {
            EXPECT_NEAR(bus.faults[0].strikes, 250, 4 * std::sqrt(250));
            EXPECT_NEAR(bus.traffic.error_frames, bus.faults[0].strikes, 25);
            EXPECT_THAT(broken(bus.log), IsEmpty());
            EXPECT_EQ(bus.nodes[0].sent, 1000);
          });
  const auto errors = [&](const char* seed) {
    return errors_in(can_scenario("200 ms", toml, {seed}));
  };
  EXPECT_EQ(errors("seed=1"), errors("seed=1"));
  EXPECT_NE(errors("seed=1"), errors("seed=2"));
}

TEST(CanFaults, BusGetsOverBeingStuckButMissesDeadlines) {
  run_can(
      can_scenario(
          "20 ms",
          sending(periodic, "[fault.f]\ntype = \"stuck\"\ntime = \"2.5 ms\"\nduration = \"3 ms\"")),
      [](const BusResult& bus) {
        EXPECT_THAT(broken(bus.log), ElementsAre("can.deadline"));
        EXPECT_THAT(broken(bus.log, Severity::warning), Contains("can.error_passive"));
        EXPECT_EQ(bus.nodes[1].received, 20);
      });
}

TEST(CanFaults, FaultThatNeverComesIsNotAPass) {
  run_can(
      can_scenario("3 ms",
                   sending(periodic, "[fault.f]\ntype = \"bit\"\nfield = \"crc\"\nid = 0x223")),
      [](const BusResult& bus) { EXPECT_THAT(broken(bus.log), ElementsAre("fault.not_reached")); });
}

TEST(CanFaults, LateNodeWaitsForTheBusToBeIdleAndSpoilsNothing) {
  for (int microseconds = 1090; microseconds < 1300; microseconds += 13) {
    run_can(can_scenario("3 ms", sending(periodic, fmt::format("join = \"{} us\"", microseconds))),
            [](const BusResult& bus) {
              EXPECT_THAT(broken(bus.log), IsEmpty());
              EXPECT_EQ(bus.nodes[2].received, 1);
            });
  }
}

TEST(CanFaults, FirstNodeRepeatsItsFrameUntilASecondJoins) {
  run_can(can_scenario("", "[node.a]\nsend = [{ id = 1 }]\n[node.b]\njoin = \"100 ms\""),
          [](const BusResult& bus) {
            EXPECT_THAT(broken(bus.log), IsEmpty());
            EXPECT_EQ(bus.nodes[0].counters.tec, 127);
            EXPECT_EQ(bus.nodes[1].received, 1);
          });
}

TEST(CanTraffic, OverloadFramesDelayButSpoilNothing) {
  run_can(can_scenario("3 ms", sending(periodic, "overload_frames = 2")), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_EQ(bus.traffic.overload_frames, 6);
  });
}

TEST(CanTraffic, AFaultMustComeAndGoWithinTheRun) {
  for (const auto& [fault, message] :
       {std::pair{"type = 'noise'\nbit_error_rate = 0.1\ntime = '10 s'", "never came"},
        {"type = 'stuck'\ntime = '2 ms'\nduration = '1 h'", "outlasted the run"}}) {
    run_can(can_scenario("10 ms", sending("{ id = 1, period = '1 ms', deadline = 'none' }",
                                          std::string("[fault.f]\n") + fault)),
            [text = message](const BusResult& bus) {
              EXPECT_THAT(message_of(bus.log, "fault.not_reached"), HasSubstr(text));
            });
  }
}

}  // namespace
}  // namespace sensorbus::can::can_traffic_test
