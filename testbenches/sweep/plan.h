// Which points a sweep has, and in what order. It needs no scenario file, so `merge` has it too.
#pragma once

#include <compare>
#include <functional>

#include "axis.h"

namespace sensorbus::sweep {

/// The options that decide a sweep's points, as the user wrote them.
struct Request {
  std::vector<std::string> scenarios;  ///< files, not folders
  std::vector<std::string> set;
  std::vector<std::string> vary;
  std::optional<std::string> limit;
  std::vector<std::string> tolerance;
  std::uint64_t draws = 0;
  std::optional<double> min_yield;
  std::uint64_t seeds = 1;
  std::vector<std::string> record;
};

/// A cell is one scenario with one value of each axis. Its trials are each draw with each seed.
struct PointId {
  std::uint64_t cell = 0;
  std::uint64_t step = 0;  ///< which value of the limit's axis
  std::uint64_t trial = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the defaulted operator
  friend auto operator<=>(const PointId&, const PointId&) = default;
};

struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  friend bool operator==(const Shard&, const Shard&) = default;
};

struct Assignment {
  std::string path;
  Value value;

  std::string text() const { return path + "=" + value.text; }
};

/// One direction in the grid: an axis, or the scenarios.
struct Direction {
  std::string name;
  std::uint64_t size = 1;
  std::uint64_t stride = 1;
  const Axis* axis = nullptr;
  std::function<std::string(std::uint64_t)> label = [](std::uint64_t) { return ""; };

  std::uint64_t index_of(std::uint64_t cell) const { return cell / stride % size; }
};

class Plan {
 public:
  static constexpr std::uint64_t most_points = 1'000'000;

  /// Throws an InputError for a bad option, or too many points.
  explicit Plan(Request asked);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const Request request;
  std::vector<Axis> axes;  ///< the first changes slowest, after the scenario
  std::optional<Axis> limit;
  std::vector<Tolerance> tolerances;

  std::uint64_t cells() const { return grid_ * request.scenarios.size(); }
  std::uint64_t trials() const { return std::max<std::uint64_t>(request.draws, 1) * request.seeds; }
  /// What is dealt out to shards: points, or whole searches.
  std::uint64_t tasks() const { return limit ? cells() : cells() * trials(); }
  std::uint64_t task_of(const PointId& id) const {
    return limit ? id.cell : id.cell * trials() + id.trial;
  }

  /// Without a limit.
  PointId point_of(std::uint64_t task) const { return {task / trials(), 0, task % trials()}; }

  std::size_t scenario_of(std::uint64_t cell) const { return cell / grid_; }
  /// Of `axes[axis]`, among the cells.
  std::uint64_t stride(std::size_t axis) const;
  std::vector<Assignment> assignments(std::uint64_t cell) const;
  /// Those that have more than one value, with the scenarios last.
  std::vector<Direction> directions() const;

  /// The last key, where that tells the path from the others.
  std::string short_name(const std::string& path) const;
  /// "length=30 m, pullup=1 kohm", after the scenario if there are several.
  std::string label(std::uint64_t cell, const std::vector<Assignment>& set) const;

 private:
  void check_size() const;

  std::uint64_t grid_ = 1;
};

}  // namespace sensorbus::sweep
