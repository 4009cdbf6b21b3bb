#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/core/text.h>

#include "support/bus.h"

namespace sensorbus::onewire::slave_test {
namespace {

const Rom slave_rom = Rom::parse("28465047410000B0");

Scenario rtl_bus(const std::string& keys = "") {
  Scenario scenario =
      bus_scenario("[onewire.bus.device.a]\ndesign = 'rtl/slave/ds18b20_slave.toml'\n" + keys);
  std::get<RtlSpec>(scenario.onewire.front().devices.front().model).design.frequency = {4e6};
  return scenario;
}

// Random transactions, some cut short by the next reset. Returns all that the master read.
std::string random_traffic(MasterDriver& driver, std::uint64_t seed) {
  Random random(seed, "traffic");
  const auto byte = [&] { return static_cast<std::uint8_t>(random.next()); };
  std::string log;
  for (int transaction = 0; transaction < 60; ++transaction) {
    const std::uint64_t selection = random.below(8);
    log += fmt::format("\n{} ", selection);
    if (selection < 2) {
      log += std::to_string(driver.search(selection == 1).found.size());
    } else {
      log += driver.reset() == Presence::present ? "P" : "-";
      if (selection == 2) log += driver.read_rom().text();
      if (selection == 3) driver.match(slave_rom);
      if (selection == 4)
        driver.match(Rom(slave_rom.bits() ^ std::uint64_t{1} << random.below(64)));
      if (selection > 4) driver.write({random.below(6) == 0 ? byte() : std::uint8_t{0xCC}});
    }
    const std::uint8_t function = std::array<std::uint8_t, 9>{
        0x44, 0x4E, 0x4E, 0xBE, 0xBE, 0x48, 0xB8, 0xB4, byte()}[random.below(9)];
    driver.write({function});
    log += fmt::format(" {:02X} ", function);
    if (function == 0x4E) {
      for (std::uint64_t bits = random.below(3) == 0 ? random.below(24) : 24; bits > 0; --bits)
        driver.write_bit(random.below(2) == 0);
      continue;
    }
    // The data sheet gives only upper limits for these, so the two need not agree meanwhile.
    if (function == 0x44) log += std::to_string(driver.read_bit());
    driver.sleep(function == 0x44 ? 20ms : function == 0x48 ? 10ms : 0ms);
    log += hex_bytes(driver.read(random.below(12)));
  }
  return log;
}

TEST(RtlSlave, GivesTheSameBytesAsTheModelForRandomCommands) {
  const Files files;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    const std::string temperature =
        fmt::format("temperature = '{} degC'\n", Random(seed, "t").below(180 * 16) / 16.0 - 55);
    const auto transcript = [&](const Scenario& scenario) {
      run_firmware(scenario, [&](MasterDriver& driver, Bench&) {
        files.add("log", random_traffic(driver, seed));
      });
      return read_text(files.file("log"));
    };
    const std::string model = transcript(bus_scenario(
        "[onewire.bus.device.a]\nrom = '28465047410000B0'\nconversion_time = '16 ms'\n" +
        temperature));
    EXPECT_THAT(model, HasSubstr(" BE "));
    EXPECT_EQ(transcript(rtl_bus("parameters = { CONVERSION_MS = 16 }\n" + temperature)), model);
  }
}

TEST(RtlSlave, IgnoresAGlitch) {
  run_firmware(rtl_bus("parameters = { CONVERSION_MS = 16 }"),
               [](MasterDriver& driver, Bench& bench) {
                 driver.reset();
                 bench.master_tap().drive(Drive::low);
                 driver.sleep(20ns);
                 bench.master_tap().drive(Drive::release);
                 driver.sleep(100us);
                 EXPECT_EQ(driver.read_rom(), slave_rom);
               });
}

TEST(RtlSlave, SynthesizesWithoutLatches) {
  const ProgramOutcome yosys =
      run_program({"yosys", "-q", "-p",
                   "read_verilog -sv *.sv; hierarchy -top ds18b20_slave; proc; select -assert-none "
                   "t:$dlatch; synth; check -assert"},
                  source("rtl/slave"));
  EXPECT_EQ(yosys.status, 0) << yosys.output;
}

}  // namespace
}  // namespace sensorbus::onewire::slave_test
