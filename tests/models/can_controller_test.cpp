// The controller as software meets it, through its TLM-2.0 socket.
#include <sensorbus/models/can/node.h>
#include <sensorbus/models/can/response_time.h>
#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/can_bits.h"
#include "support/support.h"

namespace sensorbus::can::can_controller_test {
namespace {

using reg::Outcome;

// Queues its frames at the start, and keeps what comes back.
struct Station {
  Station(Bus& bus, const Configuration& configuration, const std::vector<std::string>& frames = {},
          const Hardware& hardware = {})
      : node(bus.attach({}), hardware, [=, this](Driver& driver) {
          if (!std::exchange(started, true)) {
            driver.start(configuration);
            for (std::uint32_t i = 0; i < frames.size(); ++i)
              driver.send({frame_of(frames[i]), {}, i});
          }
          while (reading && (driver.status() & reg::received) != 0)
            received.push_back(driver.take_frame().text());
          while ((driver.status() & reg::reported) != 0) {
            const auto [tag, outcome] = driver.take_report();
            reports.emplace_back(tag, outcome);
          }
          return Time::max();
        }) {}

  bool started = false;
  bool reading = true;
  std::vector<std::string> received;
  std::vector<std::pair<std::uint32_t, Outcome>> reports;
  Node node;
};

void on_a_bus(const std::function<void(Bus&)>& body) {
  isolated([&] {
    prepare_simulation();
    Bus bus;
    body(bus);
  });
}

TEST(CanController, SendsByPriorityOrInOrder) {
  for (const bool fifo : {false, true}) {
    on_a_bus([&](Bus& bus) {
      const Station sender(bus, {.fifo = fifo},
                           {"300#01", "00000001#0102030405060708", "100#R2", "300#02"});
      const Station receiver(bus, {});
      run_simulation(2ms);
      EXPECT_THAT(receiver.received,
                  fifo ? ElementsAre("300#01", "00000001#0102030405060708", "100#R2", "300#02")
                       : ElementsAre("00000001#0102030405060708", "100#R2", "300#01", "300#02"));
      EXPECT_EQ(sender.reports.back(), std::pair(3U, Outcome::sent));
    });
  }
}

TEST(CanController, FullQueueDropsWhatWouldGoLast) {
  on_a_bus([](Bus& bus) {
    const Station sender(bus, {}, {"300#", "200#", "100#"}, {.queue_depth = 2});
    const Station receiver(bus, {});
    run_simulation(1ms);
    EXPECT_EQ(sender.reports.front(), std::pair(0U, Outcome::queue_full));
    EXPECT_THAT(receiver.received, ElementsAre("100#", "200#"));
  });
}

TEST(CanController, FiltersChooseByIdAndFormatButAllIsAcknowledged) {
  on_a_bus([](Bus& bus) {
    const Station sender(bus, {.fifo = true}, {"123#", "223#", "00000123#", "1ABCDEF0#", "1FF#R"});
    const Station receiver(bus, {.filters = {{{0x100}, 0x700}, {{0x1ABCDEF0, true}}}});
    run_simulation(2ms);
    EXPECT_THAT(receiver.received, ElementsAre("123#", "1ABCDEF0#", "1FF#R"));
    EXPECT_EQ(sender.reports.size(), 5);
  });
}

TEST(CanController, OneShotGivesUpAfterLostArbitrationOrAnError) {
  on_a_bus([](Bus& bus) {
    const Station loser(bus, {.one_shot = true}, {"200#"});
    const Station winner(bus, {}, {"100#"});
    Bus other;
    Station lone(other, {.one_shot = true}, {"200#"});
    run_simulation(2ms);
    EXPECT_THAT(loser.reports, ElementsAre(std::pair(0U, Outcome::abandoned)));
    EXPECT_THAT(winner.received, IsEmpty());
    EXPECT_THAT(lone.reports, ElementsAre(std::pair(0U, Outcome::abandoned)));
    EXPECT_EQ(lone.node.core().read(reg::counters), 8);
  });
}

TEST(CanController, ListenerNeverDrivesTheBusAndCountsNoErrors) {
  on_a_bus([](Bus& bus) {
    Station sender(bus, {}, {"222#00"});
    Station listener(bus, {.listen_only = true});
    run_simulation(10ms);
    EXPECT_EQ(sender.node.core().read(reg::counters), 128);
    EXPECT_EQ(sender.node.core().read(reg::status), reg::passive);
    EXPECT_EQ(listener.node.core().read(reg::counters), 0);
    // Once the sender's flags are passive, they no longer spoil the frame.
    EXPECT_THAT(listener.received, Contains("222#00"));
  });
}

TEST(CanController, UnreadFramesOverrunTheReceiveQueue) {
  on_a_bus([](Bus& bus) {
    const Station sender(bus, {}, std::vector<std::string>(Core::receive_depth + 1, "100#"));
    Station receiver(bus, {});
    receiver.reading = false;
    run_simulation(10ms);
    EXPECT_EQ(receiver.node.core().read(reg::status), reg::received | reg::overrun);
  });
}

TEST(CanController, RefusesWhatItCannotDo) {
  const std::vector<std::function<void(Driver&)>> misuses = {
      [](Driver& driver) { driver.send({frame_of("100#")}); },
      [](Driver& driver) { driver.start({.timing = {.sjw = 3}}); },
      [](Driver& driver) { driver.start({.filters = std::vector<Filter>(33)}); },
      [](Driver& driver) { driver.start({.listen_only = true}), driver.send({frame_of("100#")}); },
      [](Driver& driver) { driver.start({}), driver.send({{Id{0x800}}}); }};
  for (const auto& misuse : misuses) {
    on_a_bus([&](Bus& bus) {
      const Node node(bus.attach({}), {}, [&](Driver& driver) {
        misuse(driver);
        return Time::max();
      });
      EXPECT_THROW(run_simulation(1ms), ToolError);
    });
  }
}

TEST(CanArbiter, DpqKeepsOneQueueAndPpPromotesTheLoser) {
  constexpr auto low = PriorityClass::low;
  const IdLayout dpq{Arbitration::dpq};
  std::vector<Arbiter> nodes = {{dpq, 0, 3}, {dpq, 1, 3}, {dpq, 2, 3}};
  const Id sent = nodes[1].wire_id({0x222}, low);
  EXPECT_EQ(sent, (Id{2U << 27 | 1U << 18 | 0x222, true}));
  nodes[0].on_received(sent);
  nodes[1].on_sent(low);
  nodes[2].on_received(sent);
  const auto place = [&](int node, PriorityClass of) {
    return dpq.priority_of(nodes[node].wire_id({0}, of));
  };
  EXPECT_THAT((std::array{place(0, low), place(1, low), place(2, low)}), ElementsAre(0, 2, 1));
  EXPECT_EQ(place(1, PriorityClass::high), 1);

  nodes[0] = {{Arbitration::pp}, 0, 3};
  nodes[0].on_arbitration_lost(low, 1);  // to another class
  EXPECT_EQ(place(0, low), 511);
  nodes[0].on_arbitration_lost(low, 20);
  EXPECT_EQ(place(0, low), 510);
  nodes[0].on_sent(low);
  EXPECT_EQ(place(0, low), 511);
}

// The example of Davis et al. (2007), where the first instance of the last message takes 3 ms.
TEST(CanResponseTime, FindsTheWorstOfAllInstancesInTheBusyPeriod) {
  EXPECT_THAT(worst_case_responses({{1, 1ms, 2500us}, {2, 1ms, 3500us}, {3, 1ms, 3500us}}, 8us),
              ElementsAre(2ms, 3ms, 3500us));
}

TEST(CanResponseTime, AddsJitterAndKnowsWhenThereIsNoBound) {
  EXPECT_THAT(
      worst_case_responses({{1, 1ms, 4ms, 3500us}, {2, 1ms, 10ms}, {3, 1ms}, {4, 1ms, 1s}}, 8us),
      ElementsAre(5500us, 4ms, std::nullopt, std::nullopt));
  EXPECT_THAT(worst_case_responses({{1, 1ms, 2ms}, {2, 1ms, 2ms}}, 8us),
              ElementsAre(2ms, std::nullopt));
}

}  // namespace
}  // namespace sensorbus::can::can_controller_test
