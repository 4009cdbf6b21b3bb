#include "slurm.h"

#include <algorithm>
#include <filesystem>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::sweep {
namespace {

namespace fs = std::filesystem;

// "0-3,7".
std::string ranges_of(const std::vector<std::uint64_t>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return join(ranges, ",");
}

// Slurm expands % in a log's name, and no escape works beside a backslash.
std::string log_pattern(const std::string& folder) {
  const std::string path = fs::absolute(folder);
  if (path.find('\\') != std::string::npos) return "/dev/null";
  return replace_all(path, "%", "%%") + "/task-%a.log";
}

}  // namespace

// sbatch reads options from comment lines, but only before the first command.
std::string job_script(const JobArray& array) {
  std::vector<std::string> words = array.command;
  for (std::string& word : words) word = shell_quote(word);
  words.insert(words.begin() + 2, fmt::format("--shard \"$SLURM_ARRAY_TASK_ID/{}\"", array.shards));
  return fmt::format("#!/bin/sh\nset -e\ncd {}\nexec {}\n",
                     shell_quote(fs::current_path().string()), join(words, " "));
}

void run_on_slurm(const JobArray& array) {
  fs::create_directories(array.folder);
  const std::string script = fs::absolute(array.folder) / "job.sh";
  write_file(script, job_script(array));
  const std::string name = fmt::format("sensorbus-{:x}-{}", gethostid() & 0xFFFFFFFF, getpid());
  std::vector<std::string> arguments = {"sbatch", "--wait", "--parsable", "--export=ALL",
                                        "--output=" + log_pattern(array.folder)};
  arguments.insert(arguments.end(), array.sbatch_options.begin(), array.sbatch_options.end());
  arguments.insert(arguments.end(),
                   {"--job-name=" + name, "--array=" + ranges_of(array.wanted), script});
  ProgramOutcome outcome;
  try {
    outcome = run_program(arguments);
  } catch (const ToolError&) {
    forget_interruption();
    if (!find_program("scancel").empty()) run_program({"scancel", "--name=" + name});
    throw;
  }
  const auto is_job_id = [](const std::string& line) {
    return parse_unsigned(split(line, ";").front()).has_value();
  };
  if (std::ranges::none_of(split(outcome.output, "\n"), is_job_id))
    throw ToolError(fmt::format("Slurm did not take the job:\n{}", trim(outcome.output)));
}

}  // namespace sensorbus::sweep
