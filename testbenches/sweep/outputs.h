// A sweep's result as files and for a terminal. Each file is written point by point.
#pragma once

#include "findings.h"

namespace sensorbus::sweep {

/// result.json, but for its lists of points, limits and yields.
Json json_of(const Findings& findings, double wall_seconds);

/// Writes result.json, which starts with `head`, junit.xml and the CSV files.
void write_results(Survey& survey, const Findings& findings, const Json& head,
                   const std::string& folder);

std::string to_summary(const Findings& findings, const Json& head);

}  // namespace sensorbus::sweep
