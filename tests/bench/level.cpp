// The installation of examples/year.toml: at both levels, for longer, and with more devices.
#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/output_folder.h>

#include "harness.h"

namespace sensorbus::bench {
namespace {

const std::string year = SENSORBUS_SOURCE "/testbenches/examples/year.toml";

// An OWS's supply is left out, as a millivolt can tip its last bit.
Work simulation(const std::vector<std::string>& assignments) {
  Setting root = Setting::load(year);
  for (const std::string& assignment : assignments) root.assign(assignment);
  return [scenario = read_scenario(root)] {
    const Result result = simulate(scenario);
    if (!result.passed()) throw ToolError(to_summary(result));
    const onewire::BusResult& bus = result.onewire.front();
    std::string outcome;
    for (const auto& [name, count] : bus.traffic.commands)
      outcome += fmt::format("{} {}\n", count, name);
    for (const onewire::Reading& reading : bus.readings)
      outcome.append(reading.bytes.begin(), reading.bytes.end() - (reading.supply ? 2 : 0));
    return outcome;
  };
}

void against_the_bit_level() {
  compare("the bit level", simulation({"duration=1 h", "onewire.store.level=bit"}),
          simulation({"duration=1 h"}), 30);
}

// The whole program, with its files. Both runs are long enough to fill the result's list.
void installation_for_longer() {
  const ScratchFolder folder;
  const auto run = [&](const std::string& duration) -> Work {
    return [&folder, duration] {
      return execute({SENSORBUS_PROGRAM, "run", year, "--set", "duration=" + duration},
                     folder.path());
    };
  };
  const std::vector<Cost> costs = measure({run("3 d"), run("30 d")});
  show("3 days", costs[0]);
  show("30 days", costs[1]);
  show_at_most("times the time", costs[1].cpu_seconds / costs[0].cpu_seconds, 10);
  // Peak memory differs by a few per cent between equal runs.
  show_at_most("times the memory", costs[1].peak_mib / costs[0].peak_mib, 1.05);
}

void ten_times_the_devices() {
  const auto with = [](int count) -> Work {
    const std::string text = fmt::format(
        "[onewire.bus]\nlevel = 'transaction'\ndevice.t.count = {}\n"
        "master = {{ program = ['convert', 'read'], conversion_wait = '750 ms', repeat = {} }}",
        count, 100'000 / count);
    return [scenario = read_scenario(Setting::parse(text, "bench.toml"))] {
      const Result result = simulate(scenario);
      if (!result.passed()) throw ToolError(to_summary(result));
      return std::string();
    };
  };
  const std::vector<Cost> costs = measure({with(100), with(1000)});
  show("100,000 readings of 100 DS18B20s", costs[0]);
  show("100,000 readings of 1,000", costs[1]);
  // As much as equal runs differ by.
  show_at_most("times the time", costs[1].cpu_seconds / costs[0].cpu_seconds, 1.1);
}

const Case level("level", "100 DS18B20s and 15 OWSs, read every 10 minutes for an hour",
                 against_the_bit_level);
const Case level_long("level-long", "ten times the simulated time of that installation",
                      installation_for_longer);
const Case larger("level-devices", "ten times the devices at the transaction level",
                  ten_times_the_devices);

}  // namespace
}  // namespace sensorbus::bench
