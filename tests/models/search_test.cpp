#include <set>

#include <sensorbus/tlm/core/random.h>

#include "support/bus.h"

namespace sensorbus::onewire::search_test {
namespace {

void expect_all_found(const std::set<Rom>& roms) {
  Scenario scenario = bus_scenario("pullup = '1 kohm'\nmaster.program = ['search']");
  for (const Rom rom : roms)
    scenario.onewire.front().devices.push_back(
        {.name = rom.text(), .rom = rom, .model = PlainSpec{}});
  run_program_of(scenario, [&](const BusResult& bus) {
    EXPECT_EQ(std::set(bus.found.begin(), bus.found.end()), roms);
    EXPECT_EQ(bus.traffic.resets, roms.size());  // one pass for each
    EXPECT_THAT(bus.log.kept(), IsEmpty());
  });
}

TEST(Search, FindsCodesThatDifferInTheirFirstBit) {
  expect_all_found({Rom::make(0x28, 5), Rom::make(0x29, 5)});
  expect_all_found(
      {Rom::make(0x28, 1), Rom::make(0x28, 2), Rom::make(0x29, 1), Rom::make(0x29, 2)});
}

TEST(Search, FindsEveryDeviceOfRandomSets) {
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, "search");
    const std::size_t count = seed <= 2 ? 200 : 1 + random.below(seed % 2 == 0 ? 200 : 12);
    std::set<Rom> roms;
    // Half the codes are one bit from the last, which makes forks at every depth.
    for (std::uint64_t bits = 0; roms.size() < count;) {
      bits = random.below(2) == 0 ? random.next() : bits ^ std::uint64_t{1} << random.below(56);
      const Rom rom = Rom::make(static_cast<std::uint8_t>(bits), bits >> 8);
      if (rom.valid()) roms.insert(rom);
    }
    expect_all_found(roms);
  }
}

}  // namespace
}  // namespace sensorbus::onewire::search_test
