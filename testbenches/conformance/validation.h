// What validating a design came to. docs/validate.md describes its files.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <sensorbus/models/monitors/statistics.h>
#include <sensorbus/rtl/cosim/coverage.h>
#include <sensorbus/rtl/cosim/skipping.h>
#include <sensorbus/tlm/core/violation.h>

namespace sensorbus::conformance {

/// How far a fault accounts for the failures of later tests.
enum class Reach {
  local,
  anywhere,    ///< the same symptom in any test is this fault
  everything,  ///< no ordinary traffic can work
  fatal,       ///< as `anywhere`, and never a mere warning: it stopped, crashed, hung or drove high
};

/// A fault of the design. Tests throw it.
struct Finding {
  std::string symptom;
  std::string text;  ///< one sentence
  Time time{};
  Reach reach = Reach::local;
  bool crashed = false;  ///< it took its process with it, some time after `time`
};

/// A measured figure beside its limits: in seconds, or as a fraction.
struct Margin {
  std::string name;
  std::string label;
  double lowest = 0;
  double highest = 0;
  std::optional<double> least;
  std::optional<double> most;
  bool fraction = false;

  /// To the nearer limit; negative beyond it.
  double room() const {
    return std::min(least ? lowest - *least : 1e9, most ? *most - highest : 1e9);
  }
};

struct TestResult {
  std::string name;
  std::string rule;
  Severity severity = Severity::error;  ///< of a finding
  std::optional<Finding> finding;
  std::string output;  ///< the end of what the design printed
  Time simulated{};

  bool failed() const { return finding && severity == Severity::error; }
};

/// Findings with one likely cause.
struct Group {
  std::vector<std::size_t> tests;  ///< the first is the one that says most
  std::string reproduce;
  std::string waveform;
};

struct Validation {
  std::string input;
  std::string top;
  std::string profile;
  std::string rom;  ///< "" if the design has no valid one
  double frequency = 0;
  std::uint64_t seed = 1;
  double wall_seconds = 0;
  std::size_t suite_size = 0;
  std::vector<TestResult> tests;
  std::vector<Group> groups;
  std::vector<Margin> margins;
  std::vector<monitors::MonitorStatistics> monitors;  ///< with the firings of all tests
  std::optional<rtl::Coverage> coverage;
  std::string verilator_warnings;
  rtl::Skipping skipping;

  bool passed() const {
    return std::none_of(tests.begin(), tests.end(),
                        [](const TestResult& test) { return test.failed(); });
  }
};

std::string to_json(const Validation& validation);
std::string to_junit(const Validation& validation);
std::string to_summary(const Validation& validation);

}  // namespace sensorbus::conformance
