// What the JSON results of all commands have in common. This header is slow to compile.
#pragma once

#include <nlohmann/json.hpp>

#include <sensorbus/models/monitors/statistics.h>
#include <sensorbus/rtl/cosim/skipping.h>
#include <sensorbus/tlm/core/violation.h>

namespace sensorbus {

using Json = nlohmann::ordered_json;

/// The keys that every result starts with.
Json json_header(const std::string& command, const std::string& input, bool passed,
                 double wall_seconds);
Json json_of(const Violation& violation);
/// Each rule that was checked, with its severity and count.
Json json_of(const ViolationLog& log);
Json json_of(const monitors::Durations& durations);
Json json_of(const std::vector<monitors::MonitorStatistics>& monitors);
Json json_of(const rtl::Skipping& skipping);
Json seconds_or_null(const std::optional<Time>& time);
std::string json_text(const Json& json);
/// On one line.
std::string json_line(const Json& json);
/// A string as it is, nothing for null, and anything else as JSON.
std::string text_of(const Json& json);

struct Result;
Json json_of(const Result& result);

namespace onewire {
struct BusResult;
Json json_of_bus(const BusResult& bus, const Result& result);
}  // namespace onewire

namespace can {
struct BusResult;
Json json_of_bus(const BusResult& bus, const Result& result);
}  // namespace can

}  // namespace sensorbus
