// Figures along one numeric direction of the grid, with a line for each value of a second. However
// many points go in, the curves stay small enough to draw.
#pragma once

#include <map>

#include "plan.h"

namespace sensorbus::sweep {

class Curves {
 public:
  static constexpr std::uint64_t most_lines = 8;

  /// All the values that fall on one place of a line.
  struct Knot {
    double x = 0;  ///< of the least
    double least = 0;
    double sum = 0;
    std::uint64_t count = 0;
  };
  using Line = std::map<std::uint64_t, Knot>;
  using Family = std::map<std::uint64_t, Line>;

  /// Along the grid's first numeric direction.
  static Curves of_grid(const Plan& plan);
  /// Along the limit's axis, with a line for each cell.
  static Curves of_probes(const Plan& plan);

  void add(const std::string& name, const PointId& id, double value);
  std::string line_name(std::uint64_t line) const;

  Direction along;  ///< without an axis, nothing is kept
  Direction lines;
  std::map<std::string, Family> families;

 private:
  bool by_step_ = false;
};

}  // namespace sensorbus::sweep
