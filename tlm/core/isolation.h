// Work in forked processes. SystemC elaborates once in a process, so each simulation needs one; and
// a user's design that crashes or hangs ends only that one.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "error.h"
#include "units.h"

namespace sensorbus {

/// An isolated simulation died or hung.
class CrashError : public ToolError {
 public:
  using ToolError::ToolError;
};

struct Isolated {
  enum class End { returned, crashed, hung, out_of_time, out_of_memory };

  End end = End::returned;
  std::string value;
  std::string crash;     ///< if there is no value: "hung ..." or "crashed ..."
  std::string output;    ///< the end of what it printed
  std::string activity;  ///< from the last `note_activity`
  Time time{};           ///< from the last `note_time`
};

/// Forks that run side by side. Those still running end with it.
class IsolatedPool {
 public:
  IsolatedPool();
  ~IsolatedPool();

  /// `work` runs in the fork, and `on_done` here, within `finish_one`.
  void start(const std::function<std::string()>& work, std::function<void(Isolated)> on_done);
  /// Waits until one ends. An InputError or ToolError in it is thrown again here.
  void finish_one();
  std::size_t running() const { return jobs_.size(); }

 private:
  struct Job;
  std::vector<std::unique_ptr<Job>> jobs_;
};

/// In an isolated process: ends it once it has taken this much more time or memory.
void limit_this_process(Time wall_time, std::uint64_t bytes);

/// Runs `work` for each index below `count`, in up to `jobs` forks at once, and calls `on_done` as
/// each ends. An InputError or ToolError in a child is thrown again here.
void run_isolated(std::size_t count, unsigned jobs,
                  const std::function<std::string(std::size_t)>& work,
                  const std::function<void(std::size_t, Isolated)>& on_done);

/// One piece of work. A crash becomes a CrashError, and what it printed goes to standard error.
std::string run_isolated(const std::function<std::string()>& work);

/// What an isolated process is doing, for its parent to see even after a crash.
void note_activity(std::string_view text);
void note_time(Time time);

/// Marks a call into a user's design. An isolated process is ended as hung if a second of processor
/// time passes inside one while `nanoseconds`, if given, gains less than a microsecond.
struct StallGuard {
  explicit StallGuard(const volatile std::int64_t* nanoseconds = nullptr);
  ~StallGuard();
  StallGuard(const StallGuard&) = delete;
  StallGuard& operator=(const StallGuard&) = delete;
};

}  // namespace sensorbus
