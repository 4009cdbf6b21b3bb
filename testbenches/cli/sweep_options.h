// The options of `sweep`, checked and typed.
#pragma once

#include <sensorbus/testbenches/sweep/runner.h>

#include "commands.h"

namespace sensorbus::cli {

sweep::Request request_of(const SweepArguments& arguments);
sweep::RunOptions run_options_of(const SweepArguments& arguments);

/// What a Slurm task runs, without its --shard.
std::vector<std::string> task_command(const sweep::Request& request,
                                      const SweepArguments& arguments, const std::string& out);

}  // namespace sensorbus::cli
