#include <sensorbus/tlm/onewire/crc8.h>
#include <sensorbus/tlm/onewire/rom.h>

#include "support/support.h"

namespace sensorbus::onewire::onewire_test {
namespace {

TEST(Crc8, GivesTheExampleOfApplicationNote27) {
  EXPECT_EQ(crc8(std::vector<std::uint8_t>{0x02, 0x1C, 0xB8, 0x01, 0, 0, 0}), 0xA2);
}

TEST(Rom, ReadsEverySpelling) {
  for (const char* text :
       {"289BCFC80000003F", "289bcfc80000003f", "28-000000c8cf9b", "28.9BCFC8000000",
        "0x3f000000c8cf9b28", "0x28, 0x9B, 0xCF, 0xC8, 0x00, 0x00, 0x00, 0x3F",
        "{ 0x28, 0x9B, 0xCF, 0xC8, 0x0, 0x0, 0x0, 0x3F }"}) {
    EXPECT_EQ(Rom::parse(text).text(), "289BCFC80000003F") << text;
  }
}

TEST(Rom, SaysWhatIsWrong) {
  const auto error = [](const char* text) { return input_error([&] { Rom::parse(text); }); };
  EXPECT_THAT(error("289BCFC800000040"), HasSubstr("it is 40 and should be 3F"));
  EXPECT_THAT(error("3F000000C8CF9B28"), HasSubstr("reversed"));
  EXPECT_THAT(error("0000000000000000"), HasSubstr("all zeros"));
  EXPECT_THAT(error("289BCFC8"), HasSubstr("not a ROM code"));
}

}  // namespace
}  // namespace sensorbus::onewire::onewire_test
