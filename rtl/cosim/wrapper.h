// The Verilog module that gives every design the same ports, whatever its pin style.
#pragma once

#include <string>

#include "design.h"
#include "verilator.h"

namespace sensorbus::rtl {

constexpr std::string_view wrapper_module = "sensorbus_top";

/// Throws an InputError for a port that is unknown, has the wrong direction or width, or is an
/// input with nothing to drive it.
std::string make_wrapper(const Design& design, const Interface& interface);

/// "clk (input), data (output, 8 bits)".
std::string describe_ports(const Interface& interface);

}  // namespace sensorbus::rtl
