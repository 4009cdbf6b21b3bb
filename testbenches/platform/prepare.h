// What must happen before a scenario is simulated: its RTL is built, and asked for its ROM code.
#pragma once

#include <sensorbus/rtl/cosim/build.h>
#include <sensorbus/testbenches/scenario/scenario.h>

namespace sensorbus {

struct PrepareOptions {
  /// Where devices with a `trace` span write their signals; with none they are not recorded.
  std::string trace_folder;
  rtl::OnCompile on_compile;
};

/// Returns Verilator's warnings.
std::string prepare(Scenario& scenario, const PrepareOptions& options = {});

}  // namespace sensorbus
