// Devices that sleep through other devices' traffic, on a line that reuses its responses, must give
// the result of a bus where neither happens: every finding, margin and reading.
#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/random.h>

#include "support/bus.h"

namespace sensorbus::onewire::dozing_test {
namespace {

std::string drawn_bus(int seed) {
  Random random(static_cast<std::uint64_t>(seed), "dozing");
  const auto one_of = [&](std::initializer_list<const char*> words) {
    return words.begin()[random.below(words.size())];
  };
  std::string keys = fmt::format(
      "length = '{} m'\npullup = '{} kohm'\nmaster.reset_low = '{} us'\nmaster.front_end = '{}'\n"
      "master.program = ['search', '{}', 'read', 'alarm_search', 'read']\n",
      one_of({"1", "3", "25", "90"}), one_of({"1", "2.2", "4.7"}),
      one_of({"500", "500", "500", "410", "3000"}), one_of({"resistor", "active"}),
      one_of({"convert", "convert", "wait 1 ms"}));
  for (const char name : {'a', 'b', 'c'}) {
    const std::string kind =
        one_of({"power = 'external'", "power = 'parasite'", "type = 'ds2401'"});
    const std::string at = one_of({"30 %", "100 %", "100 %"});
    const std::string corner = one_of({"typical", "typical", "fast", "slow"});
    keys += fmt::format("device.{} = {{ count = {}, at = '{}', corner = '{}', {} }}\n", name,
                        2 + random.below(2), at, corner, kind);
  }
  if (seed % 5 == 0) keys += "device.o.type = 'ows'\n";
  for (int i = 0; i < seed % 3; ++i) {
    const std::string fault =
        one_of({"type = 'short', at = '50 %'", "type = 'glitch'", "type = 'stretch'",
                "type = 'cut', at = '60 %'", "type = 'unplug', device = 'b.1'"});
    const std::string duration = one_of({"20 us", "450 us", "2 ms", "9 ms"});
    keys += fmt::format("fault.f{} = {{ {}, slot = {}, duration = '{}' }}\n", i, fault,
                        20 + random.below(900), duration);
  }
  return keys;
}

std::string result_of(const std::string& keys, bool shortcuts) {
  Scenario scenario = bus_scenario(keys);
  LineSpec& line = scenario.onewire[0].line;
  line.dozing = shortcuts;
  if (!shortcuts) line.response_memory = 0;
  return run_isolated([&] { return to_json(simulate(scenario)); });
}

TEST(Dozing, ChangesNoFindingMarginOrReading) {
  for (int seed = 0; seed < 30; ++seed) {
    const std::string keys = drawn_bus(seed);
    EXPECT_EQ(first_difference(result_of(keys, true), result_of(keys, false)), "") << keys;
  }
}

TEST(Dozing, SparesADeviceEveryEdgeUntilAResetEnds) {
  const Scenario scenario = bus_scenario("device.a.count = 2");
  run_firmware(scenario, [&](MasterDriver& driver, Bench& bench) {
    const auto edges = std::make_shared<int>();
    bench.device_tap(1).attend([edges](bool) { ++*edges; });
    driver.reset();
    driver.match(scenario.onewire[0].devices[0].rom.value());
    *edges = 0;
    EXPECT_TRUE(driver.read_scratchpad().valid());
    EXPECT_EQ(*edges, 0);
    driver.reset();
    EXPECT_EQ(*edges, 3);  // its end, and the presence pulse
  });
}

}  // namespace
}  // namespace sensorbus::onewire::dozing_test
