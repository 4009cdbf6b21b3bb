// A receiver, in the groups of ISO 16845. Its bit timing is in can_bit_timing_test.cpp.
#include "support/can_tester.h"

namespace sensorbus::can::can_receiver_test {
namespace {

using Kind = BusError::Kind;

const Frame sample = frame_of("222#0011223344");
const std::string body = body_of(sample);
const std::string active_error_frame = zeros(6) + ones(8);

TEST(CanReceiverValidFrames, AreAcknowledgedAndDelivered) {
  LowerTester tester;
  for (const Frame& frame : test_frames()) {
    const std::string bits = body_of(frame);
    ASSERT_EQ(tester.play(bits + ones(13)), ones(bits.size()) + acknowledged_tail + "111")
        << frame.text();
  }
  EXPECT_EQ(tester.received, test_frames());
  EXPECT_THAT(tester.errors, IsEmpty());
}

TEST(CanReceiverValidFrames, MayHaveAnyReservedBitsAndADominantSrr) {
  const Frame extended = frame_of("11223344#01");
  for (const auto& [frame, bit] :
       {std::pair{sample, 14}, {extended, 12}, {extended, 33}, {extended, 34}}) {
    LowerTester tester;
    std::string fields = fields_of(frame);
    fields[bit] ^= 1;
    tester.play(stuffed(with_crc(fields)) + ones(10));
    EXPECT_THAT(tester.received, ElementsAre(frame)) << bit;
  }
}

TEST(CanReceiverValidFrames, MayStartInTheThirdBitOfIntermission) {
  LowerTester tester;
  tester.play(wire_of(sample) + "11" + wire_of(sample));
  EXPECT_EQ(tester.received.size(), 2);
}

TEST(CanReceiverValidFrames, AreValidAtTheSixthBitOfEof) {
  LowerTester tester;
  tester.play(body + "101" + ones(5));
  EXPECT_THAT(tester.received, IsEmpty());
  tester.play("1");
  EXPECT_THAT(tester.received, ElementsAre(sample));
}

TEST(CanReceiverValidFrames, AreIgnoredUntilElevenRecessiveBitsHavePassed) {
  LowerTester tester;
  tester.node.start({});
  EXPECT_EQ(tester.play(ones(10) + wire_of(sample)), ones(10 + body.size() + 10));
  tester.play("111" + wire_of(sample));
  EXPECT_EQ(tester.received.size(), 1);
}

TEST(CanReceiverErrorDetection, StuffErrorAtEveryStuffBit) {
  int tried = 0;
  for (const Frame& frame : test_frames()) {
    const std::string bits = body_of(frame);
    for (std::size_t i = 5; i < bits.size(); ++i) {
      if (bits.substr(i - 5, 5) != std::string(5, bits[i - 1])) continue;
      LowerTester tester;
      tester.play(bits.substr(0, i) + bits[i - 1]);
      ASSERT_EQ(tester.play(ones(14)), active_error_frame) << frame.text() << " " << i;
      ASSERT_THAT(tester.errors, ElementsAre(Kind::stuff));
      ++tried;
    }
  }
  EXPECT_GT(tried, 1000);
}

TEST(CanReceiverErrorDetection, CrcErrorIsNotAcknowledgedAndIsFlaggedAfterTheAckDelimiter) {
  const std::string good = with_crc(fields_of(sample));
  for (std::size_t bit = 19; bit < good.size(); ++bit) {
    LowerTester tester;
    std::string bad = good;
    bad[bit] ^= 1;
    tester.play(stuffed(bad));
    EXPECT_EQ(tester.play("101" + ones(14)), "111" + active_error_frame);
    EXPECT_THAT(tester.errors, ElementsAre(Kind::crc));
    EXPECT_THAT(tester.received, IsEmpty());
    EXPECT_EQ(tester.rec(), 1);
  }
}

TEST(CanReceiverErrorDetection, FormErrorInEachFixedBit) {
  for (const std::size_t bit : {0, 2, 3, 4, 5, 6, 7, 8}) {
    LowerTester tester;
    tester.play(body + acknowledged_tail.substr(0, bit) + "0");
    EXPECT_EQ(tester.play(ones(14)), active_error_frame) << bit;
    EXPECT_THAT(tester.errors, ElementsAre(Kind::form));
    EXPECT_THAT(tester.received, IsEmpty());
  }
}

TEST(CanReceiverErrorDetection, FormErrorComesBeforeAWaitingCrcError) {
  LowerTester tester;
  std::string bad = with_crc(fields_of(sample));
  bad[25] ^= 1;
  tester.play(stuffed(bad) + "0");
  EXPECT_EQ(tester.play(ones(14)), active_error_frame);
  EXPECT_THAT(tester.errors, ElementsAre(Kind::form));
}

TEST(CanReceiverErrorDetection, BitErrorInItsOwnAck) {
  LowerTester tester;
  EXPECT_EQ(tester.play(body + "1R" + ones(14)).substr(body.size()), "10" + active_error_frame);
  EXPECT_THAT(tester.errors, ElementsAre(Kind::bit));
  EXPECT_EQ(tester.rec(), 1);
}

TEST(CanReceiverErrorFrames, DelimiterWaitsForOtherFlags) {
  for (const std::size_t more : {1, 4, 7}) {
    LowerTester tester;
    tester.break_reception();
    EXPECT_EQ(tester.play(zeros(6 + more) + ones(10)), zeros(6) + ones(more + 10));
    tester.play(wire_of(sample));
    EXPECT_THAT(tester.received, ElementsAre(sample));
    EXPECT_EQ(tester.errors.size(), 1);
  }
}

TEST(CanReceiverErrorFrames, BitErrorInTheFlagStartsItAgain) {
  for (std::size_t bit = 0; bit < 6; ++bit) {
    LowerTester tester;
    tester.break_reception();
    tester.play(ones(bit) + "R");
    EXPECT_EQ(tester.play(ones(14)), active_error_frame);
    EXPECT_EQ(tester.rec(), 1 + 8);
  }
}

TEST(CanReceiverErrorFrames, DominantBitInTheDelimiterIsAFormError) {
  for (std::size_t bit = 1; bit < 7; ++bit) {
    LowerTester tester;
    tester.break_reception();
    tester.play(ones(6 + bit) + "0");
    EXPECT_EQ(tester.play(ones(14)), active_error_frame);
    EXPECT_THAT(tester.errors, ElementsAre(Kind::stuff, Kind::form));
    EXPECT_EQ(tester.rec(), 2);
  }
}

TEST(CanReceiverOverloadFrames, AnswerTheLastBitOfEofAndTwoOfIntermission) {
  for (const std::size_t bit : {9, 10, 11}) {
    LowerTester tester;
    tester.play(body + "10" + ones(bit - 2) + "0");
    EXPECT_EQ(tester.play(ones(17)), zeros(6) + ones(11));
    EXPECT_THAT(tester.received, ElementsAre(sample));
    EXPECT_THAT(tester.errors, IsEmpty());
  }
}

TEST(CanReceiverOverloadFrames, AnswerTheLastBitOfEitherDelimiter) {
  LowerTester tester;
  tester.break_reception();
  tester.play(ones(6 + 7) + "0");
  EXPECT_EQ(tester.play(ones(6 + 7) + "0" + ones(14)), active_error_frame + active_error_frame);
  EXPECT_EQ(tester.rec(), 1);
}

TEST(CanReceiverOverloadFrames, ErrorsInThemAreFlagged) {
  LowerTester in_flag;
  in_flag.play(wire_of(sample) + "0" + "11R");
  EXPECT_EQ(in_flag.play(ones(14)), active_error_frame);
  EXPECT_EQ(in_flag.rec(), 8);
  LowerTester in_delimiter;
  in_delimiter.play(wire_of(sample) + "0" + ones(6 + 3) + "0");
  EXPECT_EQ(in_delimiter.play(ones(14)), active_error_frame);
  EXPECT_EQ(in_delimiter.rec(), 1);
}

TEST(CanReceiverOverloadFrames, CanBeAskedForTwice) {
  LowerTester tester({.overloads = 2});
  tester.play(wire_of(sample));
  EXPECT_EQ(tester.play(ones(40)), active_error_frame + active_error_frame + ones(12));
}

TEST(CanReceiverPassiveState, FlagIsRecessiveAndEndsAfterSixEqualBits) {
  // The frame starts in the third bit of intermission; one bit sooner, it is not received.
  for (const std::string flag : {"111111", "000000", "11000000", "1111100000111111"}) {
    for (const std::size_t gap : {10, 9}) {
      LowerTester tester;
      tester.make_passive();
      tester.break_reception();
      EXPECT_EQ(tester.play(flag + ones(gap)), ones(flag.size() + gap));
      tester.play(wire_of(sample));
      EXPECT_EQ(tester.received.size(), gap == 10 ? 1 : 0) << flag;
    }
  }
}

TEST(CanReceiverPassiveState, StillAcknowledgesAndSendsOverloadFlags) {
  LowerTester tester;
  tester.make_passive();
  EXPECT_EQ(tester.play("0" + ones(14)).substr(1, 14), ones(14));
  tester.play(ones(20));
  tester.break_reception();
  EXPECT_EQ(tester.play(ones(6 + 8) + "0" + ones(17)), ones(15) + zeros(6) + ones(11));
  EXPECT_EQ(tester.state(), ErrorState::passive);
  EXPECT_EQ(tester.play(body + ones(10)).substr(body.size()), acknowledged_tail);
}

TEST(CanReceiverPassiveState, BeginsAt128AfterOneLastActiveFlag) {
  LowerTester tester;
  for (int error = 1; error <= 129; ++error) {
    EXPECT_EQ(tester.state(), error <= 128 ? ErrorState::active : ErrorState::passive);
    tester.break_reception();
    ASSERT_EQ(tester.play(ones(17)), error <= 128 ? zeros(6) + ones(11) : ones(17));
    ASSERT_EQ(tester.rec(), error);
  }
}

TEST(CanReceiverErrorCounters, DominantBitStraightAfterItsErrorFlagAndEachEighthAddEight) {
  for (const auto& [bits, rec] : {std::pair{0, 1}, {1, 9}, {7, 9}, {8, 17}, {15, 17}, {16, 25}}) {
    LowerTester active;
    active.break_reception();
    active.play(zeros(6 + bits) + "1");
    EXPECT_EQ(active.rec(), rec) << bits;
    LowerTester passive;
    passive.make_passive();
    passive.break_reception();
    passive.play(ones(6) + zeros(bits) + "1");
    EXPECT_EQ(passive.rec(), 129 + rec) << bits;
    EXPECT_EQ(active.tec() + passive.tec(), 0);
  }
}

TEST(CanReceiverErrorCounters, AfterAnOverloadFlagOnlyEachEighthCounts) {
  for (const auto& [bits, rec] : {std::pair{1, 0}, {7, 0}, {8, 8}, {16, 16}}) {
    LowerTester tester;
    tester.play(wire_of(sample) + "0" + zeros(6 + bits) + "1");
    EXPECT_EQ(tester.rec(), rec) << bits;
  }
}

TEST(CanReceiverErrorCounters, SuccessCountsDownAtTheAckSlot) {
  LowerTester tester;
  tester.break_reception();
  tester.play(zeros(7) + ones(11) + wire_of(sample) + "111");
  EXPECT_EQ(tester.rec(), 8);
  // So a form error after the ACK leaves the count as it was.
  tester.play(body + "100" + ones(17));
  EXPECT_EQ(tester.rec(), 8);
  for (int i = 0; i < 10; ++i) tester.play(wire_of(sample) + "111");
  EXPECT_EQ(tester.rec(), 0);
}

TEST(CanReceiverErrorCounters, SuccessEndsThePassiveStateAndReceptionNeverLeadsToBusOff) {
  LowerTester tester;
  tester.break_reception();
  tester.play(zeros(5000) + ones(11));
  EXPECT_EQ(tester.state(), ErrorState::passive);
  tester.play(wire_of(sample));
  EXPECT_THAT(tester.rec(), AllOf(testing::Ge(119), testing::Le(127)));
  EXPECT_EQ(tester.state(), ErrorState::active);
}

}  // namespace
}  // namespace sensorbus::can::can_receiver_test
