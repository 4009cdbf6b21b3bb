// The program's commands, apart from the parsing of their arguments.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/settings.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::cli {

enum ExitStatus : int { passed = 0, failed = 1, bad_input = 2, tool_failed = 3 };

/// What every command takes.
struct Common {
  std::string program;  ///< as it was called, for the commands that we print
  std::string input;
  std::string out = "sensorbus-out";
  bool json = false;
  bool no_report = false;
  std::optional<std::string> baseline;
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  double wall_seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
};

struct RunArguments {
  std::vector<std::string> set;
  std::optional<std::string> seed;
  bool waves = false;
};

struct ServeArguments {
  std::string link;
  std::string bus;
};

struct CheckArguments {
  std::optional<std::string> onewire;
  std::optional<std::string> can;
  std::string bitrate;
  std::optional<std::string> sample_point;
  std::vector<std::string> monitors;
  std::vector<std::string> severities;
  std::vector<std::string> ows;
  bool overdrive = false;
};

struct ValidateArguments {
  std::vector<std::string> more_sources;
  std::vector<std::string> set;
  std::vector<std::string> only;
  std::optional<std::string> seed;
  std::optional<unsigned> jobs;
  bool list = false;
  bool coverage = false;
  bool waves = false;
};

/// `merge` takes the inputs and `allow_known`.
struct SweepArguments {
  std::vector<std::string> inputs;
  std::vector<std::string> set;
  std::vector<std::string> vary;
  std::vector<std::string> tolerance;
  std::vector<std::string> record;
  std::vector<std::string> sbatch;
  std::optional<std::string> limit;
  std::optional<std::string> seed;
  std::optional<std::string> min_yield;
  std::optional<std::string> timeout;
  std::optional<std::string> memory;
  std::optional<std::string> shard;
  std::optional<unsigned> seeds;
  std::optional<unsigned> draws;
  std::optional<unsigned> jobs;
  std::optional<unsigned> tasks;
  bool resume = false;
  bool slurm = false;
  bool allow_known = false;
  bool no_results = false;  ///< for a Slurm task, which leaves only its journal
};

ExitStatus sweep(const Common& common, const SweepArguments& arguments);
ExitStatus merge(const Common& common, const SweepArguments& arguments);
ExitStatus validate(const Common& common, const ValidateArguments& arguments);
ExitStatus run(const Common& common, const RunArguments& arguments);
ExitStatus check(const Common& common, const CheckArguments& arguments);
ExitStatus serve(const Common& common, const RunArguments& arguments, const ServeArguments& port);
ExitStatus init(const Common& common);
ExitStatus examples();
ExitStatus build(const Common& common, const std::vector<std::string>& assignments);

// What the commands share.

/// The input file, with each `--set` applied.
Setting load_with(const std::string& file, const std::vector<std::string>& assignments);
std::uint64_t parse_seed(const std::string& text);
/// "500 MB" or "2 GiB", in bytes.
std::uint64_t parse_size(std::string_view text);
/// Gives the parser's InputError the option as its place.
template <class Parser>
auto parse_option(const std::string& option, const std::string& value, Parser parser) {
  try {
    return parser(value);
  } catch (const InputError& error) {
    throw InputError({option + " " + shell_quote(value)}, error.what());
  }
}
/// " --option VALUE" for each value, quoted for a shell.
std::string options_text(std::string_view option, const std::vector<std::string>& values);
void announce_build(const std::string& what);
/// Keeps them in the output folder, and says so.
void stage_verilator_warnings(const std::string& warnings, const OutputFolder& out);
/// Writes a result's files, and returns what is to be printed.
template <class AnyResult>
std::string stage(AnyResult& result, const Common& common, const OutputFolder& out) {
  result.wall_seconds = common.wall_seconds();
  std::string json = to_json(result);
  write_file(out.staged("result.json"), json);
  write_file(out.staged("junit.xml"), to_junit(result));
  return common.json ? json : to_summary(result);
}
/// To standard output.
void print(const std::string& text);
/// Puts the staged files in place, and prints `text`.
ExitStatus publish(const OutputFolder& out, const std::string& text, bool success);

}  // namespace sensorbus::cli
