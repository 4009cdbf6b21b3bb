// Simulates a sweep's points, each in a process of its own.
#pragma once

#include "inputs.h"
#include "journal.h"

namespace sensorbus::sweep {

struct RunOptions {
  unsigned jobs = 1;
  Time timeout = 10min;                ///< for each point, like the memory
  std::uint64_t memory = 2ULL << 30U;  ///< in bytes
  Shard shard;
  /// For a search, `all` is an estimate.
  std::function<void(std::size_t done, std::size_t all)> on_progress = [](auto, auto) {};
};

/// Runs the shard's points, but for those that `known` has a verdict of.
void run_points(const Plan& plan, Inputs& inputs, const StoredPoints& known, JournalWriter& journal,
                const RunOptions& options);

}  // namespace sensorbus::sweep
