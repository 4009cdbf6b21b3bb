// `sweep` and `merge`.
#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/testbenches/sweep/outputs.h>
#include <sensorbus/testbenches/sweep/slurm.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "conclude.h"
#include "progress.h"
#include "sweep_options.h"

namespace sensorbus::cli {
namespace {

using namespace sensorbus::sweep;
using Journals = std::vector<JournalFile>;

void note(const std::string& text) {
  if (!text.empty()) fmt::print(stderr, "{}\n", printable(text));
}

void print_file(const std::string& path) {
  std::ifstream file = open_input(path);
  for (std::string line; std::getline(file, line);) print(line + "\n");
}

// Were the sweep cut short, an older verdict would pass for its own.
void set_results_aside(const std::filesystem::path& folder) {
  std::error_code ignored;  // another shard may be doing the same
  if (!std::filesystem::exists(folder / "result.json", ignored)) return;
  std::filesystem::create_directory(folder / "previous", ignored);
  for (const char* name :
       {"result.json", "junit.xml", "report.html", "points.csv", "limits.csv", "yields.csv"}) {
    std::filesystem::remove(folder / "previous" / name, ignored);
    std::filesystem::rename(folder / name, folder / "previous" / name, ignored);
  }
}

void expect_one_sweep(const Journals& journals, const Heading& heading) {
  for (const JournalFile& journal : journals) {
    const std::string other = difference(journal.heading, heading);
    if (!other.empty()) throw InputError({journal.path}, "this is part of another sweep: " + other);
  }
}

ExitStatus conclude(const Common& common, const Plan& plan, const Journals& journals,
                    const Judging& judging, const OutputFolder& out) {
  Survey survey(plan, journals, judging.shard);
  const Findings findings(survey, judging);
  const Json head = json_of(findings, common.wall_seconds());
  write_results(survey, findings, head, out.staged(""));
  if (!common.no_report) report::of_sweep(head, findings).write(out.staged("report.html"));
  const ExitStatus status =
      publish_report(common, out, common.json ? "" : to_summary(findings, head), findings.passed(),
                     {"report.html", "limits.csv", "yields.csv"});
  if (common.json) print_file(out.path() + "/result.json");
  return findings.accidents() > 0 ? tool_failed : status;
}

Judging judging_of(const char* command, const Common& common, const SweepArguments& arguments,
                   const Plan& plan, Conclusion& conclusion) {
  if (arguments.allow_known && plan.request.min_yield)
    throw InputError({"--allow-known"}, "a yield has no known failures; lower --min-yield instead");
  std::error_code ignored;
  if (arguments.allow_known && std::filesystem::equivalent(conclusion.baseline.value().file(),
                                                           common.out + "/result.json", ignored))
    throw InputError({"--allow-known"},
                     "this result would replace its baseline, and a second run would pass; choose "
                     "another --out");
  return {.command = command,
          .program = common.program,
          .baseline = conclusion.baseline ? &*conclusion.baseline : nullptr,
          .allow_known = arguments.allow_known};
}

// Other shards of the same division hold nothing of this one's, and may still be growing.
Journals journals_for(const Shard& shard, const std::string& folder) {
  Journals journals = journals_in(folder);
  std::erase_if(journals, [&](const JournalFile& journal) {
    return journal.heading.shard.count == shard.count && journal.heading.shard != shard;
  });
  return journals;
}

void run_here(const Plan& plan, Inputs& inputs, const Heading& heading, const RunOptions& options,
              const std::string& folder) {
  JournalWriter journal(folder, heading);
  try {
    run_points(plan, inputs, StoredPoints(journals_for(heading.shard, folder)), journal, options);
  } catch (const ToolError& error) {
    show_progress(0, 0);
    throw ToolError(
        fmt::format("{}. The finished points are kept: add --resume to carry on", error.what()));
  }
}

// Returns the number of shards.
std::uint64_t run_on_cluster(const Plan& plan, const SweepArguments& arguments,
                             const std::string& folder) {
  const std::uint64_t points =
      plan.cells() * plan.trials() * (plan.limit ? usual_probes(plan.limit->size()) : 1);
  const std::uint64_t wanted =
      arguments.tasks.value_or(std::clamp<std::uint64_t>(points / 50, 1, 100));
  JobArray array{.command = task_command(plan.request, arguments, folder),
                 .shards = std::min(wanted, plan.tasks()),
                 .sbatch_options = {fmt::format("--cpus-per-task={}", arguments.jobs.value_or(1))},
                 .folder = folder + "/slurm"};
  array.sbatch_options.insert(array.sbatch_options.end(), arguments.sbatch.begin(),
                              arguments.sbatch.end());
  for (const auto& [shard, count] : Survey(plan, journals_in(folder)).gaps(array.shards, true))
    array.wanted.push_back(shard);
  if (array.wanted.empty()) return array.shards;
  note(fmt::format("waiting for {} on Slurm; the logs go to {}",
                   counted(array.wanted.size(), "task"), array.folder));
  run_on_slurm(array);
  return array.shards;
}

}  // namespace

ExitStatus sweep(const Common& common, const SweepArguments& arguments) {
  const RunOptions options = run_options_of(arguments);
  const Plan plan(request_of(arguments));
  Conclusion conclusion(common, "sweep");
  Judging judging = judging_of("sweep", common, arguments, plan, conclusion);
  judging.shard = options.shard;
  judging.shards = options.shard.count;
  if (arguments.slurm && find_program("sbatch").empty())
    throw ToolError("--slurm needs sbatch, which is not on the PATH");
  Inputs inputs(plan, announce_build);
  const Heading heading{plan.request, inputs.files.all(), options.shard};

  const OutputFolder out(common.out);
  note(make_room(out.path(), heading, arguments.resume));
  if (!arguments.no_results) set_results_aside(out.path());
  if (arguments.slurm) {
    judging.shards = run_on_cluster(plan, arguments, out.path());
  } else {
    run_here(plan, inputs, heading, options, out.path());
  }
  if (arguments.no_results) return passed;
  stage_verilator_warnings(inputs.verilator_warnings, out);
  const Journals journals = journals_for(options.shard, out.path());
  expect_one_sweep(journals, heading);
  return conclude(common, plan, journals, judging, out);
}

ExitStatus merge(const Common& common, const SweepArguments& arguments) {
  Journals journals;
  for (const std::string& folder : arguments.inputs) {
    const Journals found = std::filesystem::exists(folder) ? journals_in(folder) : Journals();
    if (found.empty()) note(fmt::format("there is no sweep in '{}'", folder));
    journals.insert(journals.end(), found.begin(), found.end());
  }
  if (journals.empty())
    throw InputError("nothing to merge; give the --out folders of `sweep --shard`");
  expect_one_sweep(journals, journals.front().heading);
  const Plan plan(journals.front().heading.request);
  Conclusion conclusion(common, "sweep");
  Judging judging = judging_of("merge", common, arguments, plan, conclusion);
  for (const JournalFile& journal : journals)
    judging.shards = std::max(judging.shards, journal.heading.shard.count);
  return conclude(common, plan, journals, judging, OutputFolder(common.out));
}

}  // namespace sensorbus::cli
