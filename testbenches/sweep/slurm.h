// A sweep as a Slurm job array, with a shard for each task.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace sensorbus::sweep {

struct JobArray {
  /// What each task runs, in the current folder. `--shard` is added to it.
  std::vector<std::string> command;
  std::uint64_t shards = 1;
  std::vector<std::uint64_t> wanted;  ///< in order
  std::vector<std::string> sbatch_options;
  std::string folder;  ///< for the script and the logs
};

std::string job_script(const JobArray& array);

/// Submits the array and waits for it. Whether the tasks did their work, their journals show. An
/// interruption cancels them.
void run_on_slurm(const JobArray& array);

}  // namespace sensorbus::sweep
