// Cycles may be skipped only if a design's bytes are its whole state, and an edge does nothing but
// change them. Every name in the code that runs at an edge must be known to keep to that.
#pragma once

#include <optional>
#include <string>

#include "generated_code.h"

namespace sensorbus::rtl {

/// Why every cycle must be stepped, as in "it uses $time".
std::optional<std::string> find_obstacle(const GeneratedCode& code);

}  // namespace sensorbus::rtl
