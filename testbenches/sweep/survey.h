// A sweep's stored points in grid order, and the limits and gaps that they show.
#pragma once

#include "journal.h"

namespace sensorbus::sweep {

/// What one cell's search found. Its numbers are steps of the limit's axis.
struct Limit {
  /// Each unbroken run of passing steps, by its first and its last.
  std::vector<std::pair<std::uint64_t, std::uint64_t>> passing;
  /// Either side of the first run's upper end; or of its lower, if it reaches the range's end.
  std::optional<std::uint64_t> last_pass;
  std::optional<std::uint64_t> first_fail;
  bool monotonic = true;
  std::optional<Point> failure;  ///< at `first_fail`
};

struct Cell {
  std::uint64_t index = 0;
  /// Neither is there while a point is missing.
  std::optional<Limit> limit;
  std::optional<Yield> yield;
};

class Survey {
 public:
  /// Only the points of `shard` are looked for.
  Survey(const Plan& sweep, const std::vector<JournalFile>& journals, Shard shard = {})
      : plan(sweep), shard_(shard), stored_(journals) {}

  void for_each_point(std::uint64_t cell, const std::function<void(const Point&)>& visit);
  Cell cell(std::uint64_t index);
  /// For each of `count` shards that lacks any, how many points or searches it lacks.
  std::map<std::uint64_t, std::uint64_t> gaps(std::uint64_t count, bool need_verdicts) const;

  const Plan& plan;

 private:
  bool is_ours(std::uint64_t task) const { return task % shard_.count == shard_.index; }
  OutcomeOf outcomes(bool need_verdicts = false) const;
  Limit limit_of(std::uint64_t cell, const Search& search);

  Shard shard_;
  StoredPoints stored_;
};

}  // namespace sensorbus::sweep
