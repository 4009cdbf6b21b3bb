// A 1-Wire bus for the benchmark's cases, with all that `run` has but its program and scoreboard.
#pragma once

#include <sensorbus/testbenches/platform/onewire_bench.h>

namespace sensorbus::bench {

/// The bus that has these keys.
Scenario one_bus(const std::string& keys);

/// 500 m with 47 thermometers, each at a place and a temperature of its own.
Scenario long_bus();

/// Runs the firmware, with the monitors and the tap probes. Throws a ToolError if they find fault.
/// Returns how many slots there were.
std::uint64_t run_bus(const Scenario& scenario,
                      const std::function<void(onewire::MasterDriver&, onewire::Bench&)>& firmware);

/// Has all thermometers convert, and waits for them.
void convert_all(onewire::MasterDriver& driver);
/// Throws a ToolError if its CRC is wrong.
onewire::Scratchpad read_sensor(onewire::MasterDriver& driver, onewire::Rom rom);

}  // namespace sensorbus::bench
