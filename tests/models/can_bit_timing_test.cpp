// The bit timing groups of ISO 16845, on a real bus. All times are in quanta.
#include <sensorbus/models/can/link.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/can_bits.h"
#include "support/support.h"

namespace sensorbus::can::can_bit_timing_test {
namespace {

constexpr Time quantum = 100ns;
constexpr BitTiming timing{.propagation = 7, .phase1 = 4, .phase2 = 4, .sjw = 2};
constexpr int bit = 16;
constexpr int sample_point = 12;
constexpr int first_bit = 11 * bit;  // once the node has seen the bus idle

struct Pulse {
  int from;
  int until;
  Force force = Force::low;
};

struct OneFrame : Protocol::Source {
  bool has_frame() const override { return now() >= ready; }
  // Its bits alternate from the start: 0 1 0 1 ...
  Frame next_frame() override { return frame_of("555#55"); }
  Time ready = Time::max();
};

// When the node's pin falls, from `first_bit`. Each pulse's edges lie in the middle of a quantum.
std::vector<int> falls(const std::vector<Pulse>& pulses, bool sending = false) {
  const std::string text = run_isolated([&] {
    prepare_simulation();
    Bus bus;
    Tap& tap = bus.attach({{0}, 0ns, 0ns});
    OneFrame source;
    if (sending) source.ready = 0ns;
    Protocol protocol(&source);
    Link link(tap, protocol);
    link.start({timing, Hertz{1e7}, 0ns}, {});
    std::string times;
    tap.on_drive = [&](bool level) {
      if (level == dominant) times += std::to_string(tap.now() / quantum - first_bit) + " ";
    };
    for (const auto& [from, until, force] : pulses) {
      bus.force(force, (first_bit + from) * quantum + 50ns, (first_bit + until) * quantum + 50ns,
                tap);
    }
    run_simulation((first_bit + 11 * bit) * quantum);
    return times;
  });
  std::vector<int> times;
  for (const std::string& word : words(text)) times.push_back(std::stoi(word));
  return times;
}

// In these tests a receiver shows where its bits lie by the start of an error flag.

TEST(CanReceiverBitTiming, HardSynchronisationStartsTheBitAtAnyEdge) {
  for (int start = 0; start < bit; ++start) {
    EXPECT_THAT(falls({{start, start + 6 * bit}}), ElementsAre(start + 6 * bit));
  }
}

TEST(CanReceiverBitTiming, SamplesBetweenThePhasesAndIgnoresAShorterGlitch) {
  EXPECT_THAT(falls({{0, sample_point - 1}}), IsEmpty());
  EXPECT_THAT(falls({{0, sample_point}}), ElementsAre(7 * bit));
}

TEST(CanReceiverBitTiming, ResynchronisesByThePhaseErrorUpToSjw) {
  for (int error = -timing.phase2; error < sample_point; ++error) {
    EXPECT_THAT(falls({{0, bit}, {2 * bit + error, 8 * bit}}),
                ElementsAre(8 * bit + std::clamp(error, -2, 2)))
        << error;
  }
}

TEST(CanReceiverBitTiming, SynchronisesOnceBetweenSamplePoints) {
  EXPECT_THAT(falls({{0, bit}, {2 * bit - 1, 2 * bit}, {2 * bit + 3, 8 * bit}}),
              ElementsAre(8 * bit - 1));
  EXPECT_THAT(falls({{0, 2}, {5, 6 * bit}}), ElementsAre(6 * bit));
}

TEST(CanReceiverBitTiming, IgnoresAnEdgeAfterADominantSample) {
  EXPECT_THAT(falls({{0, 2 * bit}, {2 * bit + 2, 6 * bit}}), ElementsAre(6 * bit));
}

TEST(CanTransmitterBitTiming, SamplesBetweenThePhases) {
  // It loses the arbitration in its second bit only if the pulse covers the sample point.
  EXPECT_EQ(falls({{bit - 1, bit + sample_point - 1}}, true)[1], 2 * bit);
  EXPECT_EQ(falls({{bit - 1, bit + sample_point}}, true)[1], 8 * bit);
}

TEST(CanTransmitterBitTiming, FollowsAnEarlyEdgeUpToSjw) {
  for (int early = 1; early <= timing.phase2; ++early) {
    EXPECT_EQ(falls({{2 * bit - early, 2 * bit}}, true)[2], 4 * bit - std::min(early, 2)) << early;
  }
}

TEST(CanTransmitterBitTiming, IgnoresALateEdgeWhileItSendsDominant) {
  EXPECT_THAT(falls({{-1, 3, Force::high}, {2 * bit - 1, 2 * bit + 3, Force::high}}, true),
              ElementsAre(0, 2 * bit, 4 * bit, 6 * bit, 8 * bit, 10 * bit));
}

TEST(CanTransmitterBitTiming, HardSynchronisesOnAnotherNodesStartBit) {
  EXPECT_THAT(falls({{-3, 5}}, true),
              ElementsAre(-3, 2 * bit - 3, 4 * bit - 3, 6 * bit - 3, 8 * bit - 3, 10 * bit - 3));
}

TEST(CanBitClock, KeepsItsQuantaAfterYearsOfIdleBus) {
  BitClock clock(timing, Hertz{1e7}, 0ns);
  const Time later = 24h * 3650;
  clock.skip_to(later);
  clock.synchronise(later + 30ns, true, false);
  const Time start = clock.bit_start();
  EXPECT_THAT(later + 30ns - start, AllOf(testing::Ge(0ns), testing::Lt(quantum)));
  for (int i = 0; i < 100'000; ++i) clock.next_bit(recessive);
  EXPECT_EQ(clock.bit_start() - start, 100'000 * bit * quantum);
}

TEST(CanBus, EachNodeSeesAWiredAndAfterItsOwnDelays) {
  isolated([] {
    prepare_simulation();
    Bus bus;
    Tap& near = bus.attach({{0}, 70ns, 100ns});
    Tap& far = bus.attach({{100}, 210ns, 200ns});
    std::vector<Time> at_near;
    std::vector<Time> at_far;
    near.listen([&](bool) { at_near.push_back(near.now()); });
    far.listen([&](bool) { at_far.push_back(far.now()); });
    near.drive(dominant);
    run_simulation(1us);
    far.drive(dominant);
    run_simulation(1us);
    near.drive(recessive);
    run_simulation(1us);
    far.drive(recessive);
    run_simulation(1us);
    EXPECT_THAT(at_near, ElementsAre(70ns, 3us + 100ns + 500ns + 50ns));
    EXPECT_THAT(at_far, ElementsAre(35ns + 500ns + 105ns, 3us + 200ns));
  });
}

}  // namespace
}  // namespace sensorbus::can::can_bit_timing_test
