// Points, limits and yields as result.json and people read them.
#pragma once

#include <sensorbus/testbenches/results/json.h>

#include "survey.h"

namespace sensorbus::sweep {

/// The shell command that runs this one point.
std::string reproduce(const std::string& program, const Plan& plan, const Point& point);
/// Its values, and its seed if there are several.
std::string label_of(const Plan& plan, const Point& point);
std::string label_of(const Plan& plan, std::uint64_t cell);

/// "passes up to 65 m, fails at 65.1 m".
std::string text_of(const Plan& plan, const Limit& limit);
/// "97 %, 91.5 % to 99 % (97 of 100)".
std::string text_of(const Yield& yield);

Json entry_of(const Plan& plan, const Point& point);
Json entry_of(const Plan& plan, std::uint64_t cell, const Limit& limit, const std::string& program);
Json entry_of(const Plan& plan, std::uint64_t cell, const Yield& yield);

}  // namespace sensorbus::sweep
