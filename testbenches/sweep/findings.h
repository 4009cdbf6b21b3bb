// What a sweep came to: its verdict, its causes of failure, and all that is drawn of it. The points
// themselves stay on disk.
#pragma once

#include <sensorbus/testbenches/results/comparison.h>
#include <sensorbus/testbenches/results/junit.h>

#include "curves.h"
#include "grid_map.h"
#include "survey.h"

namespace sensorbus::sweep {

struct Judging {
  std::string command;       ///< sweep or merge
  std::string program;       ///< for the commands that we print
  Shard shard;               ///< whose points these are
  std::uint64_t shards = 1;  ///< how many they should have come from
  Comparison* baseline = nullptr;
  bool allow_known = false;  ///< what failed in the baseline for the same cause is no failure
};

struct Findings {
  static constexpr std::size_t most_cases = 20'000;
  static constexpr std::size_t most_kept = 1000;

  struct Cause {
    std::string name;
    std::uint64_t count = 0;  ///< of points, or of limits
    bool fails = false;       ///< it fails the sweep; a limit's cause, for one, does not
    std::string label;        ///< of the first, like the next two
    std::string message;
    std::string reproduce;
  };

  struct Worst {
    double margin = 0;
    std::string label;
  };

  struct Gap {
    std::uint64_t shard = 0;
    std::string text;
  };

  Findings(Survey& survey, Judging how);

  bool passed() const { return failed == 0 && accidents() == 0 && gaps.empty(); }
  /// Points that crashed, hung or ran out of memory.
  std::uint64_t accidents() const;
  /// "12 of 40 points fail".
  std::string reason() const;

  const Plan& plan;
  const Judging judging;
  std::uint64_t points = 0;
  std::array<std::uint64_t, outcome_names.size()> outcomes{};
  std::uint64_t warned = 0;  ///< points that pass with a warning
  /// What the verdict rests on: each limit; with --min-yield, each yield; or else each point.
  std::uint64_t judged = 0;
  std::uint64_t failed = 0;
  std::uint64_t known = 0;
  std::uint64_t shrunk = 0;         ///< limits that fail for being tighter than the baseline's
  std::uint64_t without_edges = 0;  ///< points
  std::uint64_t unbracketed = 0;
  std::uint64_t not_monotonic = 0;
  std::vector<JunitCase> cases;  ///< the first of those judged
  std::vector<Cause> causes;
  std::vector<Gap> gaps;
  std::vector<std::string> warnings;

  /// In the order in which they first appear.
  std::vector<std::string> paths;
  std::vector<std::string> margin_names;
  std::vector<std::string> figure_names;
  Comparison::Units units;
  std::map<std::string, Worst> worst;  ///< among the points that pass

  GridMap map;
  Curves margins;
  Curves figures;
  Curves cell_figures;       ///< the "upper" and "lower" limits or the "yield" of each cell
  std::vector<Cell> cells;   ///< the first that have either
  std::vector<Point> draws;  ///< the first, if there is only one cell

 private:
  void add_cell(Survey& survey, std::uint64_t index);
  void add_figures(const Point& point);
  void add_limit(std::uint64_t cell, const Limit& limit);
  std::size_t add_cause(const Point& point);
  Comparison::Change compare(const Json& entry);
  bool judge(JunitCase item, bool is_known);
  void add_gaps(const Survey& survey);
  void add_warnings();
};

}  // namespace sensorbus::sweep
