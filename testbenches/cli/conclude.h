// The last steps of `run`, `check` and `validate`, once result.json is staged.
#pragma once

#include <sensorbus/testbenches/report/reports.h>
#include <sensorbus/testbenches/results/comparison.h>

#include "commands.h"

namespace sensorbus::cli {

/// With `--set` and `--seed` applied.
Scenario load_scenario(const Common& common, const RunArguments& arguments);

class Conclusion {
 public:
  /// Reads the baseline, so that a bad one is refused before any work.
  Conclusion(const Common& common, const std::string& command);

  /// Adds the comparison and the report, publishes the folder and prints `text`.
  ExitStatus publish(const OutputFolder& out, std::string text,
                     const std::function<report::Page(const Json&)>& report);

  std::optional<Comparison> baseline;

 private:
  const Common& common_;
};

/// As `publish`. Those of `own_files` that are not staged are removed, lest they be taken for part
/// of this result; and someone at a terminal is told where the report is.
ExitStatus publish_report(const Common& common, const OutputFolder& out, const std::string& text,
                          bool success,
                          const std::vector<std::string>& own_files = {"report.html"});

}  // namespace sensorbus::cli
