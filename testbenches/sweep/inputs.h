// A sweep's scenarios: found, checked against its options, built, and given each point's values.
#pragma once

#include <sensorbus/testbenches/platform/prepare.h>

#include "input_files.h"
#include "point.h"

namespace sensorbus::sweep {

/// A folder stands for every `.toml` file in and below it, but for design files.
std::vector<std::string> scenario_files(const std::vector<std::string>& files_and_folders);

class Inputs {
 public:
  /// Throws an InputError for a path or a value that a scenario does not take. Builds the RTL.
  Inputs(const Plan& plan, const rtl::OnCompile& on_compile);

  /// With its values and its seed, and no outcome yet.
  Point point(const PointId& id) const;
  /// Changes the stored scenario, so it is for the point's own process.
  Scenario take_scenario(const Point& point);

  InputFiles files;
  std::string verilator_warnings;

 private:
  using Share = std::function<double(const std::string& path)>;

  std::vector<Assignment> values(const PointId& id, const Share& share) const;
  Scenario read(const PointId& id, std::optional<double> share = std::nullopt) const;
  Scenario read_any(std::size_t scenario, std::optional<std::size_t> axis,
                    std::uint64_t index) const;
  std::vector<std::uint64_t> check(std::size_t scenario);

  const Plan& plan_;
  std::vector<Setting> roots_;
  std::vector<std::uint64_t> seeds_;
};

}  // namespace sensorbus::sweep
