// A busy CAN bus against a clocked model of it, and against itself for ten times as long.
#include <numeric>

#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>

#include "baselines/clocked_can.h"
#include "harness.h"

namespace sensorbus::bench {
namespace {

// Unlike periods, so that the nodes often meet in arbitration.
std::vector<CanTraffic> traffic_for(int milliseconds) {
  std::vector<CanTraffic> traffic;
  for (int i = 0; i < 8; ++i) {
    can::Frame frame{{static_cast<std::uint32_t>(0x123 + 0x91 * i)}, false, 8};
    for (int byte = 0; byte < 8; ++byte) frame.data[byte] = 37 * (8 * i + byte) + 11;
    const int period = 940 + 23 * i;
    traffic.push_back({frame, period, (milliseconds - 2) * 1000 / period, 100 * i - 350});
  }
  return traffic;
}

std::string scenario_for(int milliseconds) {
  std::string text = fmt::format(
      "duration = '{} ms'\n[can.bus]\nbitrate = '1 Mbit/s'\nlength = '10 m'\n", milliseconds);
  for (const auto& [frame, period, count, ppm] : traffic_for(milliseconds)) {
    text += fmt::format(
        "node.n{0} = {{ clock_error = '{1} ppm', send = [{{ id = {0}, data = '{2}', period = "
        "'{3} us', count = {4}, deadline = 'none' }}] }}\n",
        frame.id.value, ppm, hex_bytes(frame.data), period, count);
  }
  return text;
}

constexpr std::string_view tally = "{} sent, {} received, {} errors\n";

void against_clocked_nodes() {
  constexpr int milliseconds = 500;
  const Work baseline = [] {
    const ClockedBus bus("bus", traffic_for(milliseconds));
    sc_core::sc_start(milliseconds, sc_core::SC_MS);
    std::string outcome;
    for (const ClockedNode& node : bus.nodes)
      outcome += fmt::format(tally, node.sent, node.received, node.errors);
    return outcome;
  };
  const Scenario scenario = read_scenario(Setting::parse(scenario_for(milliseconds), "bench.toml"));
  const Work ours = [&] {
    const Result result = simulate(scenario);
    const can::BusResult& bus = result.can.front();
    const double load = result.rate(to_seconds(bus.traffic.busy));
    std::string outcome = result.passed() && std::abs(load - 0.9) < 0.01 ? "" : to_summary(result);
    for (const can::NodeResult& node : bus.nodes) {
      outcome += fmt::format(tally, node.sent, node.received,
                             std::reduce(node.errors.begin(), node.errors.end()));
    }
    return outcome;
  };
  compare("a process for each node and quantum", baseline, ours, 15);
}

// The whole program, which also writes each frame to its log. That log is then replayed.
void ten_times_as_long() {
  const ScratchFolder folder;
  const auto run = [&](const std::string& name, const std::string& scenario) -> Work {
    write_file(folder.file(name + ".toml"), scenario);
    return [&folder, name] {
      return execute({SENSORBUS_PROGRAM, "run", name + ".toml", "--out", name}, folder.path());
    };
  };
  const auto replay = [&](const std::string& name) {
    return run(name + "_replay", fmt::format("[can.bus]\nbitrate = '1 Mbit/s'\nnode.b = {{}}\n"
                                             "node.a.replay = '{}/bus.candump.log'",
                                             name));
  };
  const std::vector<Cost> costs =
      measure({run("short", scenario_for(500)), run("long", scenario_for(5000)), replay("short"),
               replay("long")});
  for (const std::size_t i : {0, 2}) {
    const std::string what = i == 0 ? "8 nodes" : "their log, replayed";
    show(what + ", 0.5 s", costs[i]);
    show(what + ", 5 s", costs[i + 1]);
    show_at_most("times the time", costs[i + 1].cpu_seconds / costs[i].cpu_seconds, 10);
    // Peak memory differs by a few per cent between equal runs.
    show_at_most("times the memory", costs[i + 1].peak_mib / costs[i].peak_mib, 1.05);
  }
}

const Case busy("can-busy", "8 CAN nodes at 1 Mbit/s and 90 % load", against_clocked_nodes);
const Case longer("can-long", "ten times the simulated time on a CAN bus", ten_times_as_long);

}  // namespace
}  // namespace sensorbus::bench
