// However a sweep is divided or interrupted, its points are the same.
#include <filesystem>
#include <unistd.h>

#include <sensorbus/tlm/core/text.h>

#include "support/sweeps.h"

namespace sensorbus::sweep_resume_test {
namespace {

using nlohmann::json;

const Words grid = {"--vary",      "onewire.hall.length=50 m..80 m:10 m",
                    "--seeds",     "2",
                    "--tolerance", "onewire.hall.pullup=10 %",
                    "--draws",     "4"};
const Words search = {"--vary", "onewire.hall.pullup=3.3 kohm,4.7 kohm,10 kohm", "--limit",
                      "onewire.hall.length=1 m..129 m:1 m"};

json lists_of(const SweepPlace& here) {
  const json result = here.result();
  return {result["verdict"], result["points"], result["limits"], result["yields"],
          result["causes"]};
}

class Division : public testing::TestWithParam<Words> {
 protected:
  void SetUp() override {
    status = here.sweep(GetParam() + Words{"--jobs", "1"}).status;
    expected = lists_of(here);
    ASSERT_GE(expected[1].size(), 32);
    std::filesystem::remove_all(here.file("sensorbus-out"));
  }

  SweepPlace here;
  int status = 0;
  json expected;
};

TEST_P(Division, AmongJobsOrShards) {
  EXPECT_EQ(here.sweep(GetParam() + Words{"--jobs", "2"}).status, status);
  EXPECT_EQ(lists_of(here), expected);

  for (const auto& [shard, folder] : {std::pair{"0/3", "a"}, {"2/3", "a"}, {"1/3", "b"}})
    here.sweep(GetParam() + Words{"--shard", shard, "--out", folder});
  std::filesystem::remove(here.file("hall.toml"));
  EXPECT_EQ(here.sensorbus({"merge", "b", "a"}).status, status);
  EXPECT_EQ(lists_of(here), expected);

  const ProgramOutcome partial = here.sensorbus({"merge", "a", "lost"});
  EXPECT_EQ(partial.status, 1);
  EXPECT_THAT(partial.output, HasSubstr("FAIL  hall.toml: shard 1/3 is missing"));
  EXPECT_EQ(here.result()["missing_shards"], json({1}));
  EXPECT_THAT(here.output("junit.xml"), HasSubstr("<failure message=\"shard 1/3 is missing"));
}

TEST_P(Division, ByAKill) {
  // The sweep moves only in short bursts, so the kill comes long before its end.
  here.shell(R"sh("$0" sweep hall.toml --jobs 1 "$@" &
    while kill -STOP $! && (($(cat sensorbus-out/sweep.jsonl | wc -l) < 4)); do kill -CONT $!; sleep 0.002; done
    kill -KILL $!; wait; printf '{"at":[3,' >>sensorbus-out/sweep.jsonl)sh",
             GetParam());
  const std::string before = here.output("sweep.jsonl");
  ASSERT_THAT(before, Not(HasSubstr("finished")));
  EXPECT_THAT(here.sensorbus({"merge", "sensorbus-out", "--out", "early"}).output,
              HasSubstr("FAIL  hall.toml: the sweep is "));
  EXPECT_EQ(here.sweep(GetParam() + Words{"--resume"}).status, status);
  EXPECT_EQ(lists_of(here), expected);
  const std::string after = here.output("sweep.jsonl");
  EXPECT_THAT(after, StartsWith(before.substr(0, before.rfind('\n'))));
  EXPECT_EQ(words(after, "\n").size(), expected[1].size() + 2) << "no point runs twice";
}

TEST_P(Division, ByAFullDisk) {
  for (const char* kibibytes : {"4", "8"}) {
    const ProgramOutcome full = here.shell(
        R"(ulimit -f "$1"; "$0" sweep hall.toml --resume "${@:2}")", Words{kibibytes} + GetParam());
    EXPECT_EQ(full.status, 3);
    EXPECT_THAT(full.output, AllOf(HasSubstr("cannot write 'sensorbus-out/sweep.jsonl'"),
                                   HasSubstr("--resume")));
    EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out/result.json")));
  }
  here.sweep(GetParam() + Words{"--resume"});
  EXPECT_EQ(lists_of(here), expected);
  // Now only the report is too large.
  EXPECT_EQ(here.shell(R"(ulimit -f 150; "$0" sweep hall.toml --resume "$@")", GetParam()).status,
            3);
  EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out/report.html")));
  EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out/result.json")));
  EXPECT_EQ(json::parse(here.output("previous/result.json"))["points"], expected[1]);
}

INSTANTIATE_TEST_SUITE_P(Sweep, Division, testing::Values(grid, search));

TEST(SweepResume, RefusesChangedInputs) {
  const SweepPlace here;
  here.add("hall.toml", std::string(SweepPlace::hall) + "device.a.temperature = 't.csv'");
  here.add("t.csv", "0,20\n1,21\n");
  const Words two = {"--vary", "onewire.hall.length=5 m,6 m"};
  ASSERT_EQ(here.sweep(two).status, 0);
  const std::string journal = here.output("sweep.jsonl");
  const auto refused = [&](const Words& arguments, const std::string& cause) {
    const ProgramOutcome outcome = here.sweep(arguments + Words{"--resume"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("cannot resume"), HasSubstr(cause)));
    EXPECT_EQ(here.output("sweep.jsonl"), journal);
  };
  refused({"--vary", "onewire.hall.length=5 m,7 m"}, "its --vary was");
  refused(two + Words{"--seed", "4"}, "it had no --set");
  here.add("t.csv", "0,20\n1,22\n");
  refused(two, "t.csv' has changed");
  here.sweep(two + Words{"--out", "other"});
  EXPECT_THAT(here.sensorbus({"merge", "sensorbus-out", "other"}).output,
              HasSubstr("part of another sweep"));
  here.add("hall.toml", SweepPlace::hall);
  refused(two, "'hall.toml' has changed");
}

TEST(SweepResume, AFreshStartKeepsAnUnfinishedSweep) {
  const SweepPlace here;
  here.shell(R"(ulimit -f 4; "$0" sweep hall.toml "$@")", grid);
  const std::string journal = here.output("sweep.jsonl");
  EXPECT_THAT(here.sweep({}).output,
              HasSubstr("an unfinished sweep was moved to sensorbus-out/previous"));
  EXPECT_EQ(here.output("previous/sweep.jsonl"), journal);
}

// Users keep these, so this file must never be made anew.
TEST(SweepResume, OpensAJournalOfFormat1) {
  const SweepPlace here;
  here.add("sensorbus-out/sweep.jsonl", read_file(source("tests/stored/sweep-format-1.jsonl")));
  EXPECT_EQ(here.sweep({"--vary", "onewire.hall.length=20 m,100 m,30 m", "--jobs", "1", "--resume"})
                .status,
            1);
  EXPECT_EQ(here.column("points", "/verdict"), json({"pass", "fail", "pass"}));
  EXPECT_EQ(words(here.output("sweep.jsonl"), "\n").size(), 5);
}

TEST(SlowSlurm, GivesTheSamePointsAndNamesALostShard) {
  if (geteuid() != 0 || find_program("sbatch").empty() ||
      run_program({"unshare", "--net", "--pid", "--fork", "--mount-proc", "true"}).status != 0)
    GTEST_SKIP() << "a private Slurm needs its packages, and root with namespaces";
  const SweepPlace here;
  const std::string name = "it's $(touch x) `touch x`\n#SBATCH %j.toml";
  here.add(name,
           "[onewire.hall]\npullup = '4.7 kohm'\nmaster.program = ['search']\ndevice.a.design = '" +
               source("rtl/slave/serial_number_slave.toml") + "'");
  // The first sbatch loses a task.
  const std::string script = R"sh(export SENSORBUS_CACHE=$PWD/cache
    mkdir lossy; printf '#!/bin/bash\nexec %s "${@/--array=0-2/--array=0,2}"\n' "$(command -v sbatch)" >lossy/sbatch; chmod +x lossy/sbatch
    PATH=$PWD/lossy:$PATH "$0" sweep "$@" --slurm --tasks 3 >first.txt 2>&1; echo "status $?" >>first.txt
    "$0" sweep "$@" --slurm --tasks 3 --resume; "$0" sweep "$@" --out local)sh";
  const ProgramOutcome outcome = run_program(
      Words{source("scripts/with-slurm"), "bash", "-c", script, SENSORBUS_PROGRAM, name} + grid,
      here.path());
  EXPECT_THAT(read_file(here.file("first.txt")),
              AllOf(HasSubstr("Verilator is building"), HasSubstr("shard 1/3 is missing"),
                    HasSubstr("status 1")));
  EXPECT_THAT(outcome.output, HasSubstr("waiting for 1 task on Slurm"));
  const json local = json::parse(read_file(here.file("local/result.json")));
  EXPECT_EQ(local["points"].size(), 32);
  for (const char* key : {"points", "yields", "verdict"}) EXPECT_EQ(here.result()[key], local[key]);
  for (const char* log : {"slurm/task-0.log", "slurm/task-1.log", "slurm/task-2.log"})
    EXPECT_EQ(here.output(log), "") << "a task builds nothing";
  EXPECT_FALSE(std::filesystem::exists(here.file("x")));
}

}  // namespace
}  // namespace sensorbus::sweep_resume_test
