// A short piece of a recording.
#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/trace/capture.h>

#include "sections.h"

namespace sensorbus::report {
namespace {

struct Enough {};

const Json* first_violation(const Json& result) {
  const Json* first = nullptr;
  for (const Json& violation : result["violations"]) {
    if (violation["severity"] == "error") return &violation;
    if (first == nullptr && violation["time_s"] > 0) first = &violation;
  }
  return first;
}

}  // namespace

void add_excerpt(Page& page, const std::string& signal, Time span, const Json& result) {
  const std::string file = result["input"];
  if (!std::filesystem::is_regular_file(file)) return;  // a pipe cannot be read again
  const Json* violation = first_violation(result);
  std::optional<Time> origin;
  if (violation != nullptr) origin = from_seconds((*violation)["time_s"]);
  const Time lead = violation != nullptr ? span * 3 / 4 : span / 20;
  Chart::Series series{"", Chart::Series::Style::steps};
  auto& points = series.points;
  Time end = from_seconds(result["simulated_s"]);
  try {
    read_capture(file, signal, [&](Time time, bool level) {
      throw_if_interrupted();
      if (!origin && !level) origin = time;
      if (origin && (time > *origin - lead + span || points.size() > 5000)) {
        end = time;
        throw Enough{};
      }
      if (!origin || time <= *origin - lead) points.clear();
      points.emplace_back(to_seconds(time), level ? 1 : 0);
    });
  } catch (const Enough&) {
  }
  if (!origin || points.empty()) return;
  points.front().first = std::max(points.front().first, to_seconds(*origin - lead));
  points.emplace_back(to_seconds(std::min(end, *origin - lead + span)), points.back().second);
  for (auto& [time, level] : points) time -= to_seconds(*origin);
  Chart chart{.title = violation != nullptr ? "The recording around the first finding"
                                            : "The start of the recording's traffic",
              .x = {"time from " + to_short_text(*origin), "s"},
              .y = {"level"},
              .series = {series},
              .wide = true};
  if (violation != nullptr) chart.guides = {{(*violation)["rule"], 0, true}};
  page.chart(chart);
}

}  // namespace sensorbus::report
