// The places of the fields are those of Table 3 in Dudak et al. (2018). The bytes are worked out
// from the values in the comments, and each CRC by long division.
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/onewire/ows_frame.h>

#include "support/support.h"

namespace sensorbus::onewire::ows_frame_test {
namespace {

using testing::DoubleEq;

template <class Data>
Data from_hex(const std::string& text) {
  Data data;
  const std::vector<std::string> bytes = words(text);
  EXPECT_EQ(bytes.size(), data.bytes.size());
  for (std::size_t i = 0; i < data.bytes.size(); ++i)
    data.bytes[i] = parse_hex(bytes.at(i)).value();
  return data;
}

std::string made(Measurand measurand, const OwsValues& values, double supply = 4.8) {
  return hex_bytes(OwsFrame::make(measurand, values, {supply}).bytes);
}

// 4.8 V is 192 steps, or C0.
void expect_frame(Measurand measurand, const OwsValues& values, const std::string& bytes) {
  EXPECT_EQ(made(measurand, values), bytes);
  const auto frame = from_hex<OwsFrame>(bytes);
  ASSERT_TRUE(frame.valid()) << bytes;
  EXPECT_EQ(frame.layout().measurand, measurand);
  EXPECT_THAT(frame.values(), ElementsAre(DoubleEq(values[0]), DoubleEq(values[1])));
  EXPECT_DOUBLE_EQ(frame.supply().value, 4.8);
}

TEST(OwsFrame, HasTheSevenFormatsOfThePaper) {
  // 4567 and 2150
  expect_frame(Measurand::humidity, {45.67, 21.5}, "11 D7 08 66 00 00 01 C0 2D");
  // 10,132,500
  expect_frame(Measurand::pressure, {101325, 0}, "00 9A 9C 14 00 00 02 C0 13");
  // 1,000,000
  expect_frame(Measurand::sunlight, {1000, 0}, "00 0F 42 40 00 00 03 C0 2F");
  // 330,000 and 1,200,000
  expect_frame(Measurand::voltage, {3.3, 12}, "05 09 10 12 4F 80 04 C0 D7");
  // 20,000 and 4,000
  expect_frame(Measurand::current, {0.02, 0.004}, "00 4E 20 00 0F A0 05 C0 57");
  // Inputs have no sign.
  expect_frame(Measurand::binary, {0x810203040506, 0}, "81 02 03 04 05 06 06 C0 DD");
  // 1,000 and 47,000
  expect_frame(Measurand::resistance, {100, 4700}, "00 03 E8 00 B7 98 07 C0 71");
}

TEST(OwsFrame, NegativeValuesAreInTwosComplement) {
  // 65,536 - 1,025
  expect_frame(Measurand::humidity, {0, -10.25}, "00 00 FB FF 00 00 01 C0 4D");
  // 16,777,216 - 1, and - 500,000
  expect_frame(Measurand::voltage, {-1e-5, -5}, "FF FF FF F8 5E E0 04 C0 EE");
  expect_frame(Measurand::pressure, {-2.56, 0}, "FF FF FF 00 00 00 02 C0 D6");
}

TEST(OwsFrame, ValuesAreRoundedAndSaturate) {
  EXPECT_THAT(made(Measurand::humidity, {0.014, -0.016}), StartsWith("00 01 FF FE"));
  EXPECT_THAT(made(Measurand::humidity, {400, -400}), StartsWith("7F FF 80 00"));
  EXPECT_THAT(made(Measurand::sunlight, {1e9, 1}), StartsWith("7F FF FF FF 00 00"));
  EXPECT_THAT(made(Measurand::current, {-9, 9}), StartsWith("80 00 00 7F FF FF"));
  EXPECT_THAT(made(Measurand::binary, {1e15, 0}), StartsWith("FF FF FF FF FF FF 06"));
  EXPECT_THAT(made(Measurand::binary, {-1, 0}), StartsWith("00 00 00 00 00 00 06"));
  EXPECT_THAT(made(Measurand::binary, {}, 3.61), HasSubstr(" 06 90 "));
  EXPECT_THAT(made(Measurand::binary, {}, 7), HasSubstr(" 06 FF "));
  EXPECT_THAT(made(Measurand::binary, {}, -1), HasSubstr(" 06 00 "));
}

TEST(OwsFrame, NeedsItsCrcAndOneOfTheSevenTypes) {
  EXPECT_FALSE(from_hex<OwsFrame>("FF FF FF FF FF FF FF FF FF").crc_ok());
  for (const char* bytes : {"00 00 00 00 00 00 00 00 00", "00 00 00 00 00 00 08 C0 BC"}) {
    EXPECT_TRUE(from_hex<OwsFrame>(bytes).crc_ok());
    EXPECT_FALSE(from_hex<OwsFrame>(bytes).valid());
  }
  auto frame = from_hex<OwsFrame>("11 D7 08 66 00 00 01 C0 2D");
  frame.bytes[3] ^= 1;
  EXPECT_FALSE(frame.valid());
}

TEST(OwsMemory, HoldsTypeUnitNameLimitsAndCrc) {
  // -1,000,000 and 1,000,000
  const std::string bytes =
      "04 56 00 00 00 41 44 53 31 32 32 30 00 00 00 FF F0 BD C0 00 0F 42 40 6D";
  EXPECT_EQ(hex_bytes(OwsMemory::make(Measurand::voltage, "ADS1220", -10, 10).bytes), bytes);
  auto memory = from_hex<OwsMemory>(bytes);
  ASSERT_TRUE(memory.valid());
  EXPECT_EQ(memory.layout().measurand, Measurand::voltage);
  EXPECT_EQ(memory.unit(), "V");
  EXPECT_EQ(memory.name(), "ADS1220");
  EXPECT_DOUBLE_EQ(memory.least(), -10);
  EXPECT_DOUBLE_EQ(memory.most(), 10);
  memory.bytes[22] ^= 1;
  EXPECT_FALSE(memory.valid());
}

TEST(OwsMemory, TextsMayFillTheirFields) {
  // 1,500,000
  const std::string bytes =
      "03 57 2F 6D 32 70 79 72 61 6E 6F 6D 65 74 65 00 00 00 00 00 16 E3 60 15";
  EXPECT_EQ(hex_bytes(OwsMemory::make(Measurand::sunlight, "pyranometer", 0, 1500).bytes), bytes);
  EXPECT_EQ(from_hex<OwsMemory>(bytes).unit(), "W/m2");
  EXPECT_EQ(from_hex<OwsMemory>(bytes).name(), "pyranomete");
}

TEST(OwsMemory, ForBinaryInputsHoldsTheirNumber) {
  EXPECT_EQ(hex_bytes(OwsMemory::make(Measurand::binary, "", 0, 48).bytes),
            "06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 30 F9");
}

}  // namespace
}  // namespace sensorbus::onewire::ows_frame_test
