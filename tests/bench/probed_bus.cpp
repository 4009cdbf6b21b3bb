#include "probed_bus.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/platform/tap_probes.h>
#include <sensorbus/tlm/kernel/simulation.h>

namespace sensorbus::bench {

using namespace onewire;

Scenario one_bus(const std::string& keys) {
  return read_scenario(Setting::parse("[onewire.bus]\n" + keys, "bench.toml"));
}

Scenario long_bus() {
  std::string keys =
      "length = '500 m'\npullup = '1 kohm'\n"
      "master = { front_end = 'active', pulldown = '40 ohm', write0_low = '66 us', slot = '80 us' "
      "}\n";
  for (int i = 0; i < 47; ++i) {
    keys += fmt::format("device.t{} = {{ at = '{} m', temperature = '{} degC' }}\n", i,
                        17 + 10.5 * i, 12.5 + 0.37 * i);
  }
  return one_bus(keys);
}

std::uint64_t run_bus(const Scenario& scenario,
                      const std::function<void(MasterDriver&, Bench&)>& firmware) {
  prepare_simulation();
  const BusSpec& bus = scenario.onewire.front();
  ViolationLog log;
  rtl::Bridge bridge;
  Bench bench(bus, bridge, log, [&](MasterDriver& driver) {
    firmware(driver, bench);
    end_simulation();
  });
  TapProbes probes(bus, bench, log);
  std::uint64_t slots = 0;
  bench.master().on_pulse([&slots](Pulse pulse) { slots += pulse == Pulse::reset ? 0 : 1; });
  run_simulation();
  for (const Violation& violation : log.kept()) {
    if (violation.severity == Severity::error) throw ToolError(violation.message);
  }
  return slots;
}

void convert_all(MasterDriver& driver) {
  driver.reset();
  driver.write({code(RomCommand::skip), code(Function::convert)});
  driver.sleep(longest_conversion);
}

Scratchpad read_sensor(MasterDriver& driver, Rom rom) {
  driver.reset();
  driver.match(rom);
  const Scratchpad scratchpad = driver.read_scratchpad();
  if (!scratchpad.valid()) throw ToolError("a scratchpad was misread");
  return scratchpad;
}

}  // namespace sensorbus::bench
