#include "simulate.h"

#include <deque>
#include <filesystem>

#include <sensorbus/testbenches/results/expect.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/kernel/simulation.h>
#include <sensorbus/tlm/trace/vcd_writer.h>

#include "can_bench.h"
#include "running_bus.h"

namespace sensorbus {

using namespace onewire;

Result simulate(const Scenario& scenario, const std::string& waves, const std::string& log_folder) {
  if (const BusSpec* bus = scenario.at_transaction_level(); bus != nullptr && !waves.empty()) {
    throw InputError(
        {"--waves"},
        "the bus " + bus->name +
            " is at the transaction level, which has no edges to record; use level = \"bit\"");
  }
  Result result{.command = "run", .input = scenario.file, .seed = scenario.seed};
  std::vector<std::string> names;
  for (const BusSpec& bus : scenario.onewire) {
    result.onewire.push_back(RunningBus::empty_result(bus, scenario.severities));
    names.push_back(bus.name);
  }
  for (const can::BusSpec& bus : scenario.can) {
    result.can.push_back(can::Bench::empty_result(bus, scenario.severities));
    names.push_back(bus.name);
  }
  std::optional<VcdWriter> vcd;
  if (!waves.empty()) vcd.emplace(waves, names);

  prepare_simulation();
  rtl::Bridge bridge;
  std::deque<can::Bench> can_buses;
  for (std::size_t i = 0; i < scenario.can.size(); ++i) {
    const can::BusSpec& spec = scenario.can[i];
    const std::string log = log_folder.empty() ? "" : log_folder + "/" + can::log_name(spec.name);
    can::Tap& tap =
        can_buses.emplace_back(spec, scenario.seed, bridge, result.can[i], log).first_tap();
    const std::size_t signal = scenario.onewire.size() + i;
    if (vcd)
      tap.listen([&vcd, &tap, signal](bool level) { vcd->change(signal, tap.now(), level); });
  }

  // Without a duration, the CAN buses finish what the 1-Wire programs have left them.
  std::size_t running = names.size();
  std::function<void()> go_on;
  const auto on_end = [&] { --running, go_on(); };
  go_on = [&] {
    if (scenario.duration) return;
    if (running == 0) end_simulation();
    if (running != can_buses.size()) return;
    for (can::Bench& bus : can_buses) bus.drain(on_end);
  };
  go_on();

  std::deque<RunningBus> buses;
  for (std::size_t i = 0; i < scenario.onewire.size(); ++i) {
    RunningBus& bus = buses.emplace_back(scenario.onewire[i], bridge, result.onewire[i], on_end);
    bus.on_reading([&, i](const Reading& reading) {
      for (can::Bench& can_bus : can_buses) can_bus.on_reading(names[i], reading);
    });
    if (!log_folder.empty()) bus.record_readings(log_folder);
    if (!vcd) continue;
    bus.master_tap().listen([&vcd, i](bool level) { vcd->change(i, now(), level); });
    bus.record_voltages(
        std::filesystem::path(waves).replace_filename(file_name_for(names[i]) + "-volts.vcd"));
  }
  run_simulation(scenario.duration);

  result.simulated = now();
  result.rtl = scenario.rtl;
  bridge.finish();
  for (RunningBus& bus : buses) bus.finish();
  for (can::Bench& bus : can_buses) bus.finish();
  if (vcd) vcd->finish(now());
  if (scenario.expect) judge(*scenario.expect, result);
  return result;
}

}  // namespace sensorbus
