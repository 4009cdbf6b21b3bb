// How sweeps scale with cores and with points, and what a point costs by itself.
#include <sys/wait.h>
#include <unistd.h>

#include <systemc>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/output_folder.h>

#include "harness.h"

namespace sensorbus::bench {
namespace {

Work sweep(std::vector<std::string> arguments) {
  return [arguments]() mutable {
    const ScratchFolder folder;
    // A bus with its master and monitors, and nothing to do.
    write_file(folder.file("empty.toml"), "[onewire.bus]\nmaster.program = ['wait 1 us']\n");
    arguments.insert(arguments.begin(), {SENSORBUS_PROGRAM, "sweep"});
    execute(arguments, folder.path());
    return "";
  };
}

Work empty_points(int count, int jobs) {
  return sweep({"empty.toml", "--seeds", std::to_string(count), "--jobs", std::to_string(jobs)});
}

// The least that can be called a SystemC simulation: one module, with one thread that waits once.
struct Idle : sc_core::sc_module {
  SC_HAS_PROCESS(Idle);
  explicit Idle(const sc_core::sc_module_name& name) : sc_module(name) { SC_THREAD(run); }
  void run() { wait(1, sc_core::SC_US); }
};

std::string bare_forks(int count) {
  for (int i = 0; i < count; ++i) {
    const pid_t child = fork();
    if (child == 0) {
      const Idle idle("idle");
      sc_core::sc_start();
      _exit(0);
    }
    int status = 1;
    if (waitpid(child, &status, 0) != child || status != 0) throw ToolError("a bare fork failed");
  }
  return "";
}

void two_jobs() {
  const auto with = [](const char* jobs) {
    const char* scenario = SENSORBUS_SOURCE "/testbenches/examples/sweeps/length_and_pullup.toml";
    return sweep({scenario, "--vary", "onewire.hall.length=10 m..100 m:10 m", "--seeds", "16",
                  "--jobs", jobs});
  };
  const std::vector<Cost> costs = measure({with("1"), with("2")});
  show("160 points, one job", costs[0]);
  show("160 points, two jobs", costs[1]);
  show_at_least("times as fast, by the clock", costs[0].wall_seconds / costs[1].wall_seconds, 1.8);
}

void empty_point() {
  const std::vector<Cost> costs = measure({[] { return bare_forks(5000); }, empty_points(5000, 1)});
  show("5,000 forks that elaborate one thread", costs[0]);
  show("5,000 empty points, with all result files", costs[1]);
  show_at_most("times the cost", costs[1].cpu_seconds / costs[0].cpu_seconds, 2);
}

void many_points() {
  const std::vector<Cost> costs = measure({empty_points(10'000, 2), empty_points(100'000, 2)});
  show("10,000 points", costs[0]);
  show("100,000 points", costs[1]);
  show_at_most("times the time", costs[1].cpu_seconds / costs[0].cpu_seconds, 10);
  show_at_most("times the memory", costs[1].peak_mib / costs[0].peak_mib, 10);
}

const Case jobs("sweep-jobs", "a sweep on two cores", two_jobs);
const Case empty("sweep-empty", "the fixed cost of a point", empty_point);
const Case many("sweep-many", "ten times the points", many_points);

}  // namespace
}  // namespace sensorbus::bench
