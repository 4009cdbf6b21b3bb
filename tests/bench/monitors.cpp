// Busy buses with all shipped monitors, and with none. The decoders run on both sides, as the
// scoreboards need them.
#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>

#include "harness.h"

namespace sensorbus::bench {
namespace {

Work simulation(const Scenario& scenario) {
  return [scenario] {
    const Result result = simulate(scenario);
    if (!result.passed()) throw ToolError(to_summary(result));
    std::uint64_t delivered = 0;
    for (const onewire::BusResult& bus : result.onewire) delivered += bus.readings.size();
    for (const can::BusResult& bus : result.can) {
      for (const can::NodeResult& node : bus.nodes) delivered += node.received;
    }
    return fmt::format("{} in {} ns", delivered, result.simulated.count());
  };
}

void on_and_off(const std::string& what, const std::string& text) {
  const Scenario on = read_scenario(Setting::parse(text, "bench.toml"));
  Scenario off = on;
  for (onewire::BusSpec& bus : off.onewire) bus.monitors.clear();
  for (can::BusSpec& bus : off.can) bus.monitors.clear();
  const std::vector<Cost> costs = measure({simulation(off), simulation(on)});
  if (costs[0].outcome != costs[1].outcome) throw ToolError("the two sides disagree");
  show(what + ", monitors off", costs[0]);
  show(what + ", monitors on", costs[1]);
  show_at_most("times the time", costs[1].cpu_seconds / costs[0].cpu_seconds, 1.2);
}

// One sensor on a short line is the cheapest to simulate, and so the hardest case.
void on_onewire() {
  const auto bus = [](int sensors, int repeat) {
    return fmt::format(
        "[onewire.bus]\npullup = '2.2 kohm'\ndevice.t.count = {}\n"
        "master = {{ program = ['convert', 'read', 'read', 'read', 'read'], repeat = {} }}",
        sensors, repeat);
  };
  on_and_off("1 DS18B20", bus(1, 400));
  on_and_off("100 DS18B20s", bus(100, 4));
}

void on_can() {
  std::string text = "duration = '3 s'\n[can.bus]\nbitrate = '1 Mbit/s'\nlength = '10 m'\n";
  for (int i = 0; i < 8; ++i) {
    text += fmt::format(
        "node.n{0}.send = [{{ id = {0}, length = 8, period = '{1} us', deadline = 'none' }}]\n",
        0x123 + 0x91 * i, 1000 + 23 * i);
  }
  on_and_off("8 nodes at 1 Mbit/s", text);
}

const Case of_onewire("monitors-onewire", "all monitors on a busy 1-Wire bus", on_onewire);
const Case of_can("monitors-can", "all monitors on a busy CAN bus", on_can);

}  // namespace
}  // namespace sensorbus::bench
