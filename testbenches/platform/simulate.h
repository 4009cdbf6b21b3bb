// From a prepared scenario to its result.
#pragma once

#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/testbenches/scenario/scenario.h>

namespace sensorbus {

/// SystemC elaborates once, so a process can call this once; see `run_isolated`. With `waves`, each
/// bus's level at its master or first node is written to that VCD file. With `log_folder`, each CAN
/// bus's frames and each 1-Wire bus's readings are written there.
Result simulate(const Scenario& scenario, const std::string& waves = "",
                const std::string& log_folder = "");

}  // namespace sensorbus
