#include "harness.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <map>
#include <sys/resource.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::bench {
namespace {

struct Usage {
  double cpu_seconds = 0;
  double wall_seconds = 0;
  double peak_mib = 0;
};

Usage usage_so_far() {
  Usage usage{.wall_seconds = to_seconds(std::chrono::steady_clock::now().time_since_epoch())};
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage used{};
    getrusage(who, &used);
    for (const timeval& time : {used.ru_utime, used.ru_stime})
      usage.cpu_seconds += static_cast<double>(time.tv_sec * 1'000'000 + time.tv_usec) / 1e6;
    usage.peak_mib = std::max(usage.peak_mib, static_cast<double>(used.ru_maxrss) / 1024);
  }
  return usage;
}

Usage at_start;

Cost run_once(const Work& work) {
  std::fflush(stdout);
  const std::string reply = run_isolated([&] {
    start_clock();
    const std::string outcome = work();
    Usage used = usage_so_far();
    used.cpu_seconds -= at_start.cpu_seconds;
    used.wall_seconds -= at_start.wall_seconds;
    return std::string(reinterpret_cast<const char*>(&used), sizeof used) + outcome;
  });
  Usage used;
  std::memcpy(&used, reply.data(), sizeof used);
  return {used.cpu_seconds, used.wall_seconds, used.peak_mib, reply.substr(sizeof used)};
}

double median(std::vector<Cost> runs, double Cost::*figure) {
  std::sort(runs.begin(), runs.end(), [&](auto& a, auto& b) { return a.*figure < b.*figure; });
  return runs[runs.size() / 2].*figure;
}

struct Entry {
  const char* title;
  void (*run)();
};

std::map<std::string, Entry>& cases() {
  static std::map<std::string, Entry> all;
  return all;
}

bool target_missed = false;

void show_ratio(const std::string& what, double ratio, const char* bound, double target, bool met) {
  fmt::print("  => {}: {:.5g} ({} {:g}: {})\n", what, ratio, bound, target, met ? "met" : "MISSED");
  target_missed = target_missed || !met;
}

}  // namespace

Case::Case(const char* name, const char* title, void (*run)()) {
  cases()[name] = {title, run};
}

void start_clock() {
  at_start = usage_so_far();
}

std::vector<Cost> measure(const std::vector<Work>& sides) {
  std::vector<std::vector<Cost>> runs(sides.size());
  for (int turn = 0; turn < 3; ++turn) {
    for (std::size_t i = 0; i < sides.size(); ++i) runs[i].push_back(run_once(sides[i]));
  }
  std::vector<Cost> costs;
  costs.reserve(runs.size());
  for (const std::vector<Cost>& side : runs) {
    costs.push_back({median(side, &Cost::cpu_seconds), median(side, &Cost::wall_seconds),
                     median(side, &Cost::peak_mib), side.front().outcome});
  }
  return costs;
}

void show(const std::string& side, const Cost& cost) {
  fmt::print("  {:44} {:10.5f} s CPU {:10.5f} s wall {:7.1f} MiB\n", side, cost.cpu_seconds,
             cost.wall_seconds, cost.peak_mib);
}

void show_at_least(const std::string& what, double ratio, double target) {
  show_ratio(what, ratio, "at least", target, ratio >= target);
}

void show_at_most(const std::string& what, double ratio, double target) {
  show_ratio(what, ratio, "at most", target, ratio <= target);
}

void compare(const std::string& baseline_name, const Work& baseline, const Work& ours,
             double target) {
  const std::vector<Cost> costs = measure({baseline, ours});
  if (costs[0].outcome != costs[1].outcome) {
    throw ToolError(fmt::format("the two sides disagree:\n{:.500}\n{:.500}", costs[0].outcome,
                                costs[1].outcome));
  }
  show(baseline_name, costs[0]);
  show("sensorbus", costs[1]);
  show_at_least("times as fast", costs[0].cpu_seconds / costs[1].cpu_seconds, target);
}

std::string execute(const std::vector<std::string>& arguments, const std::string& folder) {
  const ProgramOutcome outcome = run_program(arguments, folder);
  if (outcome.status != 0) throw ToolError(join(arguments, " ") + " failed:\n" + outcome.output);
  return outcome.output;
}

}  // namespace sensorbus::bench

extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
  return 3;
}

// Runs the cases whose names start with one of the arguments, or all.
int main(int argc, char** argv) {
  using namespace sensorbus;
  const std::vector<std::string> wanted(argv + 1, argv + argc);
  try {
    std::vector<std::string> names;
    for (const auto& entry : bench::cases()) names.push_back(entry.first);
    for (const std::string& word : wanted) {
      if (std::ranges::none_of(names, [&](auto& name) { return name.starts_with(word); }))
        throw InputError("unknown case '" + word + "'; " + suggest(word, names));
    }
    for (const std::string& name : names) {
      const auto chosen = [&](const std::string& word) { return name.starts_with(word); };
      if (!wanted.empty() && std::ranges::none_of(wanted, chosen)) continue;
      fmt::print("{}: {}\n", name, bench::cases()[name].title);
      bench::cases()[name].run();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 3;
  }
  return bench::target_missed ? 1 : 0;
}
