#include <sensorbus/tlm/can/bit_timing.h>
#include <sensorbus/tlm/can/codec.h>
#include <sensorbus/tlm/core/random.h>

#include "support/can_bits.h"
#include "support/support.h"

namespace sensorbus::can::can_codec_test {
namespace {

TEST(CanCodec, AgreesWithFramesFromAnMcp2515) {
  for (const auto& [text, crc, stuff_bits, count] : {std::tuple{"222#0011223344", 0x66DA, 3, 87},
                                                     {"110#0011", 0x4C12, 4, 64},
                                                     {"11223344#00112233445566", 0x0D30, 3, 123}}) {
    const Bits bits = encode(frame_of(text));
    EXPECT_EQ(std::tuple(bits.crc, bits.stuffed, bits.count), std::tuple(crc, stuff_bits, count));
  }
}

TEST(CanCodec, RandomFramesMatchTheStandardParseBackAndKeepToTheLongestLength) {
  Random random(1, "frames");
  for (int i = 0; i < 2000; ++i) {
    const bool extended = random.below(2) == 0;
    Frame frame{{static_cast<std::uint32_t>(random.below(extended ? 1 << 29 : 1 << 11)), extended},
                random.below(8) == 0,
                static_cast<std::uint8_t>(random.below(16))};
    for (int byte = 0; byte < frame.size(); ++byte)
      frame.data[byte] = random.next() & random.next();
    const Bits bits = encode(frame);
    FrameParser parser;
    std::string text;
    for (int bit = 0; bit < bits.count; ++bit) {
      ASSERT_TRUE(parser.push(bits.levels[bit]));
      text += bits.levels[bit] ? '1' : '0';
    }
    ASSERT_EQ(text, body_of(frame) + ones(10));
    ASSERT_EQ(parser.frame(), frame);
    ASSERT_TRUE(parser.crc_good());
    ASSERT_LE(bits.count + 3, frame.longest_bits());
  }
}

TEST(CanFrame, DataInItsUsualSpellings) {
  Frame frame;
  for (const char* text : {"DE 0A", "de0a", "DE.0A", "0xDE, 0xA", "DE:0A", " DE-0A "}) {
    frame.parse_data(text);
    EXPECT_EQ(frame.text(), "000#DE0A") << text;
  }
  for (const char* text : {"DE A", "DEA", "0xDEA", "0x", "GG", "0x0x12"}) {
    EXPECT_THAT(input_error([&] { frame.parse_data(text); }), HasSubstr("two hex digits")) << text;
  }
}

// Prescaler, quanta before the sample point without Sync, and Phase 2.
std::array<int, 3> registers_of(const TimingWish& wish) {
  const BitTiming timing = derive_timing(wish);
  return {timing.prescaler, timing.propagation + timing.phase1, timing.phase2};
}

TEST(CanBitTiming, GivesCiAsSixteenQuantaWhereTheClockAllows) {
  EXPECT_THAT(registers_of({{125e3}, {}, Hertz{8e6}}), ElementsAre(4, 13, 2));
  EXPECT_THAT(registers_of({{1e6}, {}, Hertz{8e6}}), ElementsAre(1, 6, 1));
  EXPECT_THAT(registers_of({{500e3}, Fraction{0.75}}), ElementsAre(1, 11, 4));
  EXPECT_THAT(registers_of({{500e3}, Fraction{0.8}, Hertz{40e6}}), ElementsAre(4, 15, 4));
  EXPECT_THAT(registers_of({{83'333}, {}, Hertz{16e6}}), ElementsAre(12, 13, 2));
}

TEST(CanBitTiming, WhatCannotBeMetNamesTheNearest) {
  EXPECT_THAT(input_error([] {
                derive_timing({{1e6}, Fraction{0.8}, Hertz{8e6}});
              }),
              HasSubstr("the nearest is 1 Mbit/s with the sample point at 75 %"));
  EXPECT_THAT(input_error([] {
                derive_timing({{500e3}, {}, Hertz{11'059'200}});
              }),
              HasSubstr("the nearest is 502.6909 kbit/s"));
  EXPECT_THAT(input_error([] { parse_bitrate("2 Mbit/s"); }), HasSubstr("the nearest is 1 Mbit/s"));
}

TEST(CanBitTiming, ToleranceIsAtMostThatOfTheStandard) {
  EXPECT_NEAR((BitTiming{1, 1, 4, 4, 4}.tolerance().value), 0.0158, 0.0001);
  EXPECT_DOUBLE_EQ((BitTiming{1, 7, 4, 4, 1}.tolerance().value), 1.0 / 320);
}

TEST(CanBitTiming, RatesInTheirUsualSpellings) {
  for (const char* text :
       {"125 kbit/s", "125kbps", "125k", "125000", "0.125 Mbit/s", "125 kBd", "125 Kb/s"}) {
    EXPECT_DOUBLE_EQ(parse_bitrate(text).value, 125e3) << text;
  }
}

}  // namespace
}  // namespace sensorbus::can::can_codec_test
