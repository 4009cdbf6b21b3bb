// What TOML text needs before toml++ reads it, and after toml++ has refused it.
#pragma once

#include <string>
#include <string_view>

#include "error.h"

namespace sensorbus {

/// Throws an InputError if tables and lists are nested deeper than the limit.
void check_nesting(std::size_t depth, const Origin& origin);

/// Turns no-break spaces outside strings into spaces. Throws an InputError for nesting beyond the
/// limit, at which toml++ would run out of stack.
std::string prepare_toml(std::string_view text, const std::string& file);

/// A further line for the message about a line with a syntax error; or "".
std::string_view toml_advice(std::string_view line);

}  // namespace sensorbus
