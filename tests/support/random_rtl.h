// Random logic around counters, for comparing two ways of running a design.
#pragma once

#include <cstdint>
#include <string>

namespace sensorbus::rtl {

/// A module `m` with the ports clk, line, mode and pull. `mode` chooses which of its blocks runs.
std::string random_rtl(std::uint64_t seed, int blocks);

}  // namespace sensorbus::rtl
