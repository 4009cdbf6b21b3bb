#include "can_bus.h"

#include <numeric>

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::can {

Scenario can_scenario(const std::string& duration, const std::string& toml,
                      const std::vector<std::string>& assignments) {
  const std::string tables =
      replace_all(replace_all(toml, "[node.", "[can.b.node."), "[fault.", "[can.b.fault.");
  const std::string top = duration.empty() ? "" : "duration = \"" + duration + "\"";
  return read_scenario(with_assignments(
      Setting::parse(top + "\n[can.b]\n" + tables, source("test.toml")), assignments));
}

Scenario can_example(const std::string& name, const std::vector<std::string>& assignments) {
  return read_scenario(with_assignments(
      Setting::load(source("testbenches/examples/can/" + name + ".toml")), assignments));
}

void run_can(Scenario scenario, const std::function<void(const BusResult&)>& expectations) {
  prepare(scenario);
  isolated([&] { expectations(simulate(scenario).can.front()); });
}

std::uint64_t errors_in(const Scenario& scenario) {
  return std::stoull(run_isolated([&] {
    const BusResult bus = simulate(scenario).can.front();
    std::uint64_t errors = bus.traffic.error_frames + bus.traffic.overload_frames;
    for (const NodeResult& node : bus.nodes)
      errors = std::accumulate(node.errors.begin(), node.errors.end(), errors);
    if (errors == 0 && bus.traffic.frames == 0) throw ToolError("the bus carried nothing");
    return std::to_string(errors);
  }));
}

}  // namespace sensorbus::can
