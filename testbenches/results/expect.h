// Holds a result to what its scenario expects.
#pragma once

#include <sensorbus/testbenches/scenario/expectations.h>

#include "result.h"

namespace sensorbus {

/// Excuses the allowed rules, and logs each expectation that is not met.
void judge(const Expectations& expected, Result& result);

}  // namespace sensorbus
