// A transmitter, in the groups of ISO 16845. Its bit timing is in can_bit_timing_test.cpp.
#include "support/can_tester.h"

namespace sensorbus::can::can_transmitter_test {
namespace {

using Kind = BusError::Kind;

const Frame sample = frame_of("222#0011223344");
const std::string body = body_of(sample);
const std::string alone = ones(body.size());
// An active flag, its delimiter, the intermission, and the start of the next attempt.
const std::string flag_and_retry = zeros(6) + ones(11) + "0";

struct Sending : testing::Test {
  Sending() { tester.queue = {sample}; }
  LowerTester tester;
};
using CanTransmitterValidFrames = Sending;
using CanTransmitterErrorDetection = Sending;
using CanTransmitterErrorFrames = Sending;
using CanTransmitterOverloadFrames = Sending;
using CanTransmitterPassiveState = Sending;
using CanTransmitterErrorCounters = Sending;

TEST_F(CanTransmitterValidFrames, FollowEachOtherAfterThreeBits) {
  const std::vector<Frame> frames = test_frames();
  tester.queue = {frames.begin(), frames.end()};
  for (const Frame& frame : frames) {
    ASSERT_EQ(tester.acknowledge(frame), body_of(frame) + ones(10)) << frame.text();
    ASSERT_EQ(tester.play("111"), "111");
  }
  EXPECT_THAT(tester.queue, IsEmpty());
  EXPECT_THAT(tester.received, IsEmpty());
}

TEST_F(CanTransmitterValidFrames, LoserOfArbitrationReceivesAndThenTriesAgain) {
  struct Contest {
    std::string own;
    std::string rival;
    int bit;
  };
  for (const auto& [own, rival, bit] : {Contest{"7FF#", "3FF#11", 0},
                                        {"555#", "554#", 10},
                                        {"555#R", "555#01", 11},
                                        {"15540000#", "555#", 11},
                                        {"15540000#", "555#R", 12},
                                        {"15560000#", "15540000#", 13},
                                        {"15540001#", "15540000#22", 30},
                                        {"15540000#R", "15540000#", 31}}) {
    LowerTester each;
    each.queue = {frame_of(own)};
    EXPECT_TRUE(
        each.play(body_of(frame_of(rival)) + ones(13)).ends_with(acknowledged_tail + "111"));
    EXPECT_THAT(each.lost_at, ElementsAre(bit));
    EXPECT_THAT(each.received, ElementsAre(frame_of(rival)));
    EXPECT_LT(frame_of(rival).rank(), frame_of(own).rank());
    EXPECT_EQ(each.acknowledge(frame_of(own)), body_of(frame_of(own)) + ones(10));
    EXPECT_THAT(each.errors, IsEmpty());
  }
}

TEST_F(CanTransmitterValidFrames, DominantThirdBitOfIntermissionServesAsItsStartBit) {
  tester.queue.push_back(sample);
  tester.acknowledge(sample);
  EXPECT_EQ(tester.play("110" + ones(body.size() - 1)), "111" + body.substr(1));
}

TEST_F(CanTransmitterErrorDetection, BitErrorInEveryBitOutsideArbitration) {
  for (std::size_t bit = 0; bit < body.size(); ++bit) {
    if (body[bit] == '1' && bit <= 12) continue;
    LowerTester each;
    each.queue = {sample};
    each.play(ones(bit) + (body[bit] == '0' ? "R" : "0"));
    EXPECT_EQ(each.play(ones(18)), flag_and_retry) << bit;
    EXPECT_THAT(each.errors, ElementsAre(Kind::bit));
    EXPECT_EQ(each.tec(), 8);
    EXPECT_EQ(each.rec(), 0);
  }
}

TEST_F(CanTransmitterErrorDetection, FormErrorInEachFixedBitToTheVeryLast) {
  for (const std::size_t bit : {0, 2, 3, 4, 5, 6, 7, 8, 9}) {
    LowerTester each;
    each.queue = {sample};
    each.play(alone + acknowledged_tail.substr(0, bit) + "0");
    EXPECT_EQ(each.play(ones(18)), flag_and_retry) << bit;
    EXPECT_THAT(each.errors, ElementsAre(Kind::form));
    EXPECT_EQ(each.tec(), 8);
  }
}

TEST_F(CanTransmitterErrorDetection, AckError) {
  tester.play(alone + "11");
  EXPECT_EQ(tester.play(ones(18)), flag_and_retry);
  EXPECT_THAT(tester.errors, ElementsAre(Kind::ack));
  EXPECT_EQ(tester.tec(), 8);
}

TEST_F(CanTransmitterErrorFrames, DelimiterWaitsForOtherFlags) {
  tester.break_transmission();
  EXPECT_EQ(tester.play(zeros(13) + ones(12)), zeros(6) + ones(7 + 11) + "0");
  EXPECT_EQ(tester.tec(), 8);
}

TEST_F(CanTransmitterErrorFrames, ErrorsInFlagAndDelimiterStartANewFrame) {
  tester.break_transmission();
  tester.play("11R");
  EXPECT_EQ(tester.play(ones(6 + 3) + "0"), zeros(6) + ones(4));
  EXPECT_EQ(tester.play(ones(18)), flag_and_retry);
  EXPECT_THAT(tester.errors, ElementsAre(Kind::bit, Kind::bit, Kind::form));
  EXPECT_EQ(tester.tec(), 24);
}

TEST_F(CanTransmitterOverloadFrames, AnswerTheIntermissionAndCostNothing) {
  for (const std::string intermission : {"0", "10"}) {
    LowerTester each;
    each.queue = {sample, sample};
    each.acknowledge(sample);
    each.play(intermission);
    EXPECT_EQ(each.play(ones(18)), flag_and_retry);
    EXPECT_EQ(each.queue.size(), 1);
    EXPECT_EQ(each.tec(), 0);
  }
}

TEST_F(CanTransmitterOverloadFrames, AnswerTheLastBitOfADelimiter) {
  tester.break_transmission();
  tester.play(ones(6 + 7) + "0");
  EXPECT_EQ(tester.play(ones(18)), flag_and_retry);
  EXPECT_EQ(tester.tec(), 8);
}

TEST_F(CanTransmitterOverloadFrames, ErrorsInThemCountAgainstTheTransmitter) {
  for (const std::string& after : {std::string("11R"), ones(6 + 2) + "0", zeros(14)}) {
    LowerTester each;
    each.queue = {sample};
    each.acknowledge(sample);
    each.play("0" + after);
    EXPECT_EQ(each.tec(), 8) << after;
    EXPECT_EQ(each.rec(), 0);
  }
}

TEST_F(CanTransmitterPassiveState, SuspendsForEightBitsAfterAFrameAnErrorOrAnOverload) {
  tester.queue.clear();
  tester.make_passive();
  tester.queue = {sample, sample, sample};
  tester.acknowledge(sample);
  EXPECT_EQ(tester.play(ones(11) + "R"), ones(11) + "0");
  EXPECT_EQ(tester.play(ones(6 + 8 + 3 + 8)), ones(25));
  EXPECT_EQ(tester.acknowledge(sample), body + ones(10));
  EXPECT_EQ(tester.play("0" + ones(26)), "1" + zeros(6) + ones(8 + 3 + 8) + "0");
}

TEST_F(CanTransmitterPassiveState, ReceivesWhileSuspendedEvenWithAMoreUrgentFrame) {
  const Frame other = frame_of("7F0#01");
  for (const std::size_t gap : {2, 3, 10}) {
    LowerTester each;
    each.make_passive();
    each.queue = {sample, sample};
    each.acknowledge(sample);
    const std::string bits = ones(gap) + body_of(other);
    EXPECT_EQ(each.play(bits + ones(14)), ones(bits.size()) + acknowledged_tail + "1110");
    EXPECT_THAT(each.received, ElementsAre(other));
  }
}

TEST_F(CanTransmitterPassiveState, DoesNotSuspendAfterLosingArbitration) {
  for (int i = 0; i < 17; ++i) tester.play("R");
  tester.play(ones(25));
  ASSERT_EQ(tester.state(), ErrorState::passive);
  EXPECT_TRUE(tester.play(wire_of(frame_of("100#")) + "1111").ends_with("1110"));
}

TEST_F(CanTransmitterPassiveState, BusOffAt256AndBackAfter128RunsOfElevenBits) {
  tester.break_transmission();
  tester.play(zeros(6 + 8 * 30 + 7));
  EXPECT_EQ(tester.tec(), 248);
  tester.play("0");
  EXPECT_EQ(tester.state(), ErrorState::bus_off);
  // It neither acknowledges nor flags. Runs of ten do not count, and a run of 21 counts once.
  const std::string traffic = body + ones(10) + zeros(20) + ones(21) + "0" + ones(127 * 11 - 1);
  EXPECT_EQ(tester.play(traffic), ones(traffic.size()));
  EXPECT_EQ(tester.state(), ErrorState::bus_off);
  EXPECT_EQ(tester.play("11"), "10");
  EXPECT_EQ(tester.tec() + tester.rec(), 0);
}

TEST_F(CanTransmitterPassiveState, ManualRecoveryCountsFromTheRequest) {
  LowerTester manual({.manual_recovery = true});
  manual.break_transmission();
  manual.play(zeros(300));
  EXPECT_EQ(manual.play(ones(5000)), ones(5000));
  manual.node.recover();
  EXPECT_EQ(manual.play(ones(128 * 11 + 1)), ones(128 * 11) + "0");
}

TEST_F(CanTransmitterErrorCounters, EachEighthDominantBitAfterAFlagAddsEight) {
  for (const auto& [bits, tec] : {std::pair{1, 8}, {7, 8}, {8, 16}, {15, 16}, {16, 24}}) {
    for (const bool passive : {false, true}) {
      LowerTester each;
      if (passive) each.make_passive();
      each.break_transmission();
      each.play(ones(6) + zeros(bits) + "1");
      EXPECT_EQ(each.tec(), tec) << bits;
      EXPECT_EQ(each.rec(), passive ? 129 : 0);
    }
  }
}

TEST_F(CanTransmitterErrorCounters, FirstExceptionALoneNodeStopsAt128) {
  const std::string sent = tester.play(ones(100 * 120));
  int active_flags = 0;
  for (std::size_t at = 0; (at = sent.find("1000000", at)) != std::string::npos; ++at)
    ++active_flags;
  EXPECT_EQ(active_flags, 16);
  EXPECT_GT(tester.errors.size(), 100);
  EXPECT_EQ(tester.tec(), 128);
}

TEST_F(CanTransmitterErrorCounters, FirstExceptionEndsWithADominantBitInThePassiveFlag) {
  for (const auto& [flag, tec] :
       {std::pair{"111111", 0}, {"0111111", 8}, {"111110", 8}, {"000000", 8}}) {
    LowerTester each;
    each.make_passive();
    each.queue = {sample};
    each.play(alone + "11" + flag);
    EXPECT_EQ(each.tec(), tec) << flag;
  }
}

TEST_F(CanTransmitterErrorCounters, SecondExceptionAStuffErrorInArbitrationCostsNothing) {
  // In the extended frame, the stuff bit is in the identifier's second part.
  for (const auto& [text, bit] : {std::pair{"000#", 5}, {"15540000#", 19}}) {
    LowerTester each;
    each.queue = {frame_of(text)};
    ASSERT_EQ(body_of(each.queue.front()).substr(bit - 5, 6), "000001");
    each.play(ones(bit) + "0");
    EXPECT_EQ(each.play(ones(18)), flag_and_retry);
    EXPECT_THAT(each.errors, ElementsAre(Kind::stuff));
    EXPECT_EQ(each.tec() + each.rec(), 0);
  }
}

TEST_F(CanTransmitterErrorCounters, SecondExceptionCoversNeitherADominantStuffBitNorOneAfterRtr) {
  for (const auto& [text, bits] : {std::pair{"7FF#", ones(6) + "R"}, {"550#", ones(13) + "0"}}) {
    LowerTester each;
    each.queue = {frame_of(text)};
    each.play(bits);
    EXPECT_EQ(each.tec(), 8) << text;
  }
}

TEST_F(CanTransmitterErrorCounters, SuccessCountsDownAndEndsThePassiveState) {
  for (int i = 0; i < 16; ++i) tester.play("R");
  EXPECT_EQ(tester.tec(), 128);
  EXPECT_EQ(tester.state(), ErrorState::passive);
  tester.play(ones(25));
  tester.acknowledge(sample);
  EXPECT_EQ(tester.tec(), 127);
  EXPECT_EQ(tester.state(), ErrorState::active);
}

TEST_F(CanTransmitterErrorCounters, AfterLosingArbitrationErrorsCountAsAReceivers) {
  tester.play("000000");
  EXPECT_EQ(tester.tec(), 0);
  EXPECT_EQ(tester.rec(), 1);
}

}  // namespace
}  // namespace sensorbus::can::can_transmitter_test
