// What the library's three ways to simulate share: the way from a Setup, and the way to a Verdict.
#pragma once

#include <sensorbus/testbench.h>
#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/testbenches/scenario/scenario.h>
#include <sensorbus/tlm/core/output_folder.h>

namespace sensorbus {

class Session {
 public:
  explicit Session(const Setup& setup);

  /// Builds the RTL.
  void prepare();
  /// In the simulation's process. Both return a text for `conclude`.
  std::string simulate() const;
  std::string describe(Result& result) const;
  /// Writes the files.
  Verdict conclude(const std::string& description) const;

  Scenario scenario;
  const bool waves;

 private:
  std::optional<OutputFolder> out_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace sensorbus
