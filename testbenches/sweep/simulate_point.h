// What a point's own process does.
#pragma once

#include "inputs.h"

namespace sensorbus::sweep {

/// Fills in the outcome. The limits start once the RTL is built.
void simulate_point(Point& point, Inputs& inputs, const std::vector<std::string>& record,
                    Time timeout, std::uint64_t memory);

}  // namespace sensorbus::sweep
