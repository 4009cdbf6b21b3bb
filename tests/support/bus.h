// Simulated buses for tests.
#pragma once

#include <sensorbus/testbenches/platform/onewire_bench.h>
#include <sensorbus/testbenches/results/result.h>

#include "support.h"

namespace sensorbus::onewire {

using Bytes = std::vector<std::uint8_t>;

/// A scenario whose one bus has the keys in `toml`. File names start from the checkout.
Scenario bus_scenario(const std::string& toml, const std::string& top_level = "");

/// A scenario in testbenches/examples, after these --set assignments.
Scenario example(const std::string& file, const std::vector<std::string>& assignments = {});

/// Runs the scenario's program, and hands the first bus's result to `expectations`.
void run_program_of(Scenario scenario, const std::function<void(const BusResult&)>& expectations);

/// The scenario's program breaks this rule as an error, and the rule's first message holds `text`.
void expect_error(const Scenario& scenario, const std::string& rule, const std::string& text);

/// Runs `firmware` on the first bus in place of its program, and then `expectations`.
void run_firmware(
    Scenario scenario, const std::function<void(MasterDriver&, Bench&)>& firmware,
    const std::function<void(const ViolationLog&)>& expectations = [](const ViolationLog&) {});

/// A reset, Skip ROM and these bytes.
void command(MasterDriver& driver, const Bytes& bytes, bool then_strong = false);
/// A reset, Skip ROM and Read Scratchpad.
Bytes scratchpad_of(MasterDriver& driver);

}  // namespace sensorbus::onewire
