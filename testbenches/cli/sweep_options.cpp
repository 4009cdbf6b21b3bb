#include "sweep_options.h"

#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "progress.h"

namespace sensorbus::cli {
namespace {

constexpr std::uint64_t most_shards = 100'000;

sweep::Shard parse_shard(std::string_view text) {
  const std::vector<std::string> parts = split(text, "/");
  const std::optional<std::uint64_t> index = parse_unsigned(parts.front());
  const std::optional<std::uint64_t> count = parse_unsigned(parts.back());
  if (parts.size() != 2 || !index || !count || *count == 0 || *count > most_shards)
    throw InputError(fmt::format("I/N is needed, as in 0/4, with N from 1 to {}", most_shards));
  if (*index >= *count)
    throw InputError(fmt::format("shards count from 0, so the last is {}/{}", *count - 1, *count));
  return {*index, *count};
}

Time parse_timeout(std::string_view text) {
  const Time time = parse_time(text);
  if (time < 1ms) throw InputError("it must be 1 ms or more");
  return time;
}

double parse_yield(std::string_view text) {
  const double share = parse_quantity(text, Dimension::fraction);
  if (share <= 0 || share > 0.99999)
    throw InputError("it must be above 0 % and at most 99.999 %; without it, every draw must pass");
  return share;
}

}  // namespace

sweep::Request request_of(const SweepArguments& arguments) {
  sweep::Request request{.scenarios = sweep::scenario_files(arguments.inputs),
                         .set = arguments.set,
                         .vary = arguments.vary,
                         .limit = arguments.limit,
                         .tolerance = arguments.tolerance,
                         .draws = arguments.draws.value_or(arguments.tolerance.empty() ? 0 : 100),
                         .seeds = arguments.seeds.value_or(1),
                         .record = arguments.record};
  if (arguments.seed) request.set.push_back(fmt::format("seed={}", parse_seed(*arguments.seed)));
  if (arguments.min_yield)
    request.min_yield = parse_option("--min-yield", *arguments.min_yield, parse_yield);
  return request;
}

sweep::RunOptions run_options_of(const SweepArguments& arguments) {
  sweep::RunOptions options{.jobs = arguments.jobs.value_or(processor_count()),
                            .on_progress = show_progress};
  if (arguments.timeout)
    options.timeout = parse_option("--timeout", *arguments.timeout, parse_timeout);
  if (arguments.memory) options.memory = parse_option("--memory", *arguments.memory, parse_size);
  if (arguments.shard) options.shard = parse_option("--shard", *arguments.shard, parse_shard);
  return options;
}

std::vector<std::string> task_command(const sweep::Request& request,
                                      const SweepArguments& arguments, const std::string& out) {
  std::vector<std::string> words = {std::filesystem::read_symlink("/proc/self/exe"),
                                    "sweep",
                                    "--resume",
                                    "--no-results",
                                    "--out=" + out,
                                    fmt::format("--jobs={}", arguments.jobs.value_or(1)),
                                    fmt::format("--seeds={}", request.seeds)};
  const auto add = [&](const std::string& option, const std::vector<std::string>& values) {
    for (const std::string& value : values) words.push_back(fmt::format("--{}={}", option, value));
  };
  add("set", request.set);
  add("vary", request.vary);
  add("tolerance", request.tolerance);
  add("record", request.record);
  if (request.draws > 0) add("draws", {std::to_string(request.draws)});
  for (const auto& [option, value] : {std::pair{"limit", arguments.limit},
                                      {"min-yield", arguments.min_yield},
                                      {"timeout", arguments.timeout},
                                      {"memory", arguments.memory}}) {
    if (value) add(option, {*value});
  }
  for (const std::string& file : request.scenarios)
    words.push_back(file.starts_with('-') ? "./" + file : file);
  return words;
}

}  // namespace sensorbus::cli
