// The benchmark's harness. Each run is a forked process, because SystemC elaborates once and
// because peak memory belongs to a process.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace sensorbus::bench {

/// Medians of three runs. Programs that the work started count too.
struct Cost {
  double cpu_seconds = 0;
  double wall_seconds = 0;
  double peak_mib = 0;
  std::string outcome;
};

/// Returns what it found, so that two sides can be shown to have done the same job.
using Work = std::function<std::string()>;

/// Runs the sides in turns, so that a change in the machine's load meets them all.
std::vector<Cost> measure(const std::vector<Work>& sides);

/// Inside a Work: what came before was preparation, and is not timed.
void start_clock();

/// One line for a side, and one for a ratio.
void show(const std::string& side, const Cost& cost);
void show_at_least(const std::string& what, double ratio, double target);
void show_at_most(const std::string& what, double ratio, double target);

/// Measures both, demands equal outcomes, and shows how many times as fast `ours` is.
void compare(const std::string& baseline_name, const Work& baseline, const Work& ours,
             double target);

/// Runs a program, and returns its output. Throws a ToolError unless it ends with status 0.
std::string execute(const std::vector<std::string>& arguments, const std::string& folder = ".");

/// Define one at namespace scope for each case.
struct Case {
  Case(const char* name, const char* title, void (*run)());
};

}  // namespace sensorbus::bench
