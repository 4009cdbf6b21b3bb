// The report of each command, from the JSON of its result.
#pragma once

#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/testbenches/scenario/scenario.h>

#include "page.h"

namespace sensorbus::sweep {
struct Findings;
}

namespace sensorbus::report {

/// The scenario is the prepared one that gave the result.
Page of_run(const Json& result, const Scenario& scenario);
Page of_check(const Json& result, const monitors::MonitorNets& nets);
Page of_validation(const Json& result);
Page of_sweep(const Json& head, const sweep::Findings& findings);

}  // namespace sensorbus::report
