// Expected values are from the DS18B20 data sheet, a real capture and C. Petrich's survey of parts.
#include <fmt/core.h>

#include "support/bus.h"

namespace sensorbus::onewire::ds18b20_test {
namespace {

// The sensor in sigrok's `owfs` captures.
const Rom known_rom{0x3f000000c8cf9b28};
const Bytes power_on = {0x50, 0x05, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10, 0x1C};

void with_sensor(const std::string& keys, const std::function<void(MasterDriver&)>& firmware) {
  run_firmware(bus_scenario("[onewire.bus.device.a]\nrom = '289BCFC80000003F'\n" + keys),
               [&](MasterDriver& driver, Bench&) { firmware(driver); });
}

int converted_code(MasterDriver& driver, bool strong = false) {
  command(driver, {0x44}, strong);
  driver.sleep(750ms);
  const Bytes bytes = scratchpad_of(driver);
  return bytes[1] << 8 | bytes[0];
}

Bytes settings_of(MasterDriver& driver) {
  const Bytes bytes = scratchpad_of(driver);
  return {bytes.begin() + 2, bytes.begin() + 5};
}

TEST(Ds18b20, PowersUpAt85Degrees) {
  with_sensor("", [](MasterDriver& driver) {
    EXPECT_EQ(scratchpad_of(driver), power_on);
    EXPECT_THAT(driver.read(1), ElementsAre(0xFF));
  });
}

TEST(Ds18b20, ReturnsTheScratchpadOfARealSensor) {
  with_sensor("temperature = '26.75 degC'", [](MasterDriver& driver) {
    driver.reset();
    driver.match(known_rom);
    driver.write({0x44});
    driver.sleep(750ms);
    driver.reset();
    driver.match(known_rom);
    // The first one in sigrok's owfs capture of that sensor.
    EXPECT_THAT(driver.read_scratchpad().bytes,
                ElementsAre(0xAC, 0x01, 0x4B, 0x46, 0x7F, 0xFF, 0x04, 0x10, 0x86));
  });
}

TEST(Ds18b20, GivesTheDataSheetsCodes) {
  for (const auto& pair : {std::pair{125.0, 0x07D0},
                           {85, 0x0550},
                           {25.0625, 0x0191},
                           {10.125, 0x00A2},
                           {0, 0},
                           {-0.5, 0xFFF8},
                           {-25.0625, 0xFE6F},
                           {-55, 0xFC90}}) {
    with_sensor(fmt::format("temperature = '{} degC'", pair.first),
                [&](MasterDriver& driver) { EXPECT_EQ(converted_code(driver), pair.second); });
  }
}

TEST(Ds18b20, EachResolutionHasItsStepAndItsConversionTime) {
  with_sensor("corner = 'slow'\ntemperature = '25.9375 degC'", [](MasterDriver& driver) {
    for (const auto& [config, code, time] : {std::tuple{0x1F, 0x198, 93750us},
                                             {0x3F, 0x19C, 187500us},
                                             {0x5F, 0x19E, 375000us},
                                             {0x7F, 0x19F, 750000us}}) {
      command(driver, {0x4E, 0, 0, static_cast<std::uint8_t>(config)});
      command(driver, {0x44});
      driver.sleep(time - 100us);
      EXPECT_FALSE(driver.read_bit());
      driver.sleep(30us);
      EXPECT_TRUE(driver.read_bit());
      const Bytes bytes = scratchpad_of(driver);
      EXPECT_EQ(bytes[1] << 8 | bytes[0], code);
    }
  });
}

TEST(Ds18b20, HoldsTheOldValueUntilTheConversionEnds) {
  with_sensor("", [](MasterDriver& driver) {
    command(driver, {0x44});
    EXPECT_EQ(scratchpad_of(driver), power_on);
  });
}

TEST(Ds18b20, CopiesToItsEepromAndRecalls) {
  with_sensor("", [](MasterDriver& driver) {
    command(driver, {0x4E, 0x12, 0xF6, 0xA0});
    EXPECT_THAT(settings_of(driver), ElementsAre(0x12, 0xF6, 0x3F));  // only R1 and R0 are writable
    command(driver, {0xB8});
    EXPECT_THAT(settings_of(driver), ElementsAre(0x4B, 0x46, 0x7F));
    command(driver, {0x4E, 1, 2, 0x5F});
    command(driver, {0x48});
    EXPECT_FALSE(driver.read_bit());
    driver.sleep(10ms);
    EXPECT_TRUE(driver.read_bit());
    command(driver, {0x4E, 9, 9, 0x1F});
    command(driver, {0xB8});
    EXPECT_THAT(settings_of(driver), ElementsAre(1, 2, 0x5F));
  });
}

TEST(Ds18b20, AlarmsAtItsLimitsInWholeDegrees) {
  with_sensor("temperature = '-9.5 degC'", [](MasterDriver& driver) {  // bits 11 to 4 are -10
    EXPECT_THAT(driver.search(true).found, IsEmpty());
    for (const auto& [high, low, alarm] :
         {std::tuple{-10, -20, true}, {-9, -11, false}, {20, -10, true}}) {
      command(driver,
              {0x4E, static_cast<std::uint8_t>(high), static_cast<std::uint8_t>(low), 0x7F});
      converted_code(driver);
      EXPECT_EQ(driver.search(true).found.size(), alarm ? 1U : 0U) << high << " " << low;
    }
  });
}

TEST(Ds18b20, AnswersOnlyItsOwnCodeAndKnownCommands) {
  with_sensor("", [](MasterDriver& driver) {
    driver.reset();
    EXPECT_EQ(driver.read_rom(), known_rom);
    for (const int bit : {0, 31, 63}) {
      driver.reset();
      driver.match(Rom(known_rom.bits() ^ std::uint64_t{1} << bit));
      EXPECT_THAT(driver.read_scratchpad().bytes, testing::Each(0xFF));
    }
    for (const std::uint8_t unknown : {0x0F, 0x3C, 0x00}) {
      driver.reset();
      driver.write({unknown});
      EXPECT_THAT(driver.read_scratchpad().bytes, testing::Each(0xFF));
    }
  });
}

TEST(Ds18b20, OnParasitePowerSaysSoAndNeedsTheStrongPullUp) {
  with_sensor("", [](MasterDriver& driver) {
    command(driver, {0xB4});
    EXPECT_TRUE(driver.read_bit());
  });
  with_sensor("power = 'parasite'\ntemperature = '10.125 degC'", [](MasterDriver& driver) {
    command(driver, {0xB4});
    EXPECT_FALSE(driver.read_bit());
    EXPECT_EQ(converted_code(driver, true), 0x00A2);
    EXPECT_EQ(converted_code(driver, false), 0x0550);
  });
}

TEST(Ds18b20, ItsCornersAreTheDataSheetsLimits) {
  for (const auto& corner : {std::tuple{"fast", 15us, 60us, 15us}, {"slow", 60us, 240us, 60us}}) {
    run_firmware(bus_scenario(fmt::format("device.a.corner = '{}'", std::get<0>(corner))),
                 [&](MasterDriver& driver, Bench& bench) {
                   std::vector<Time> line;
                   std::vector<Time> pull;
                   bench.device_tap(0).listen([&](bool) { line.push_back(now()); });
                   bench.device_tap(0).on_pull([&](bool) { pull.push_back(now()); });
                   driver.reset();
                   driver.write({0x33});
                   driver.read_bit();
                   ASSERT_EQ(pull.size(), 4U);
                   EXPECT_EQ(pull[0] - line[1], std::get<1>(corner));
                   EXPECT_EQ(pull[1] - pull[0], std::get<2>(corner));
                   EXPECT_EQ(pull[3] - pull[2], std::get<3>(corner));
                 });
  }
}

TEST(Ds2401, HasBothReadRomCommandsAndNoFunctions) {
  run_firmware(bus_scenario("device.a = { type = 'ds2401', rom = '021CB801000000A2' }"),
               [](MasterDriver& driver, Bench&) {
                 for (const std::uint8_t read_rom : {0x33, 0x0F}) {
                   driver.reset();
                   driver.write({read_rom});
                   EXPECT_THAT(driver.read(8), ElementsAre(0x02, 0x1C, 0xB8, 0x01, 0, 0, 0, 0xA2));
                 }
                 EXPECT_THAT(scratchpad_of(driver), testing::Each(0xFF));
                 EXPECT_THAT(driver.search(true).found, IsEmpty());
               });
}

}  // namespace
}  // namespace sensorbus::onewire::ds18b20_test
