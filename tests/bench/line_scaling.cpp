// How the cost of the 1-Wire bit-timing level grows with devices and with time.
#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>

#include "harness.h"
#include "probed_bus.h"

namespace sensorbus::bench {
namespace {

using namespace onewire;

void read_all(MasterDriver& driver, const BusSpec& bus, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    for (const DeviceSpec& device : bus.devices) read_sensor(driver, device.rom.value());
  }
}

Work reading(const Scenario& scenario, int rounds) {
  return [&scenario, rounds] {
    return std::to_string(run_bus(scenario, [&](MasterDriver& driver, Bench&) {
      read_all(driver, scenario.onewire[0], rounds);
    }));
  };
}

// The traffic of one round: each time that the master or a device pulls the line low.
double pulses_of(const Scenario& scenario) {
  return std::stod(run_isolated([&] {
    const BusSpec& bus = scenario.onewire[0];
    int pulses = 0;
    run_bus(scenario, [&](MasterDriver& driver, Bench& bench) {
      const auto count = [&pulses](bool pulling) { pulses += pulling ? 1 : 0; };
      bench.master_tap().on_pull(count);
      for (std::size_t i = 0; i < bus.devices.size(); ++i) bench.device_tap(i).on_pull(count);
      read_all(driver, bus, 1);
    });
    return std::to_string(pulses);
  }));
}

// There are ten times the slots, and each reset has ten times the answers.
void scale_devices() {
  const Scenario few = one_bus("pullup = '2.2 kohm'\ndevice.t.count = 10");
  const Scenario many = one_bus("pullup = '2.2 kohm'\ndevice.t.count = 100");
  const std::vector<Cost> costs = measure({reading(few, 50), reading(many, 50)});
  show("10 devices, " + costs[0].outcome + " slots", costs[0]);
  show("100 devices, " + costs[1].outcome + " slots", costs[1]);
  show_at_most("times the cost, against times the pulses",
               costs[1].cpu_seconds / costs[0].cpu_seconds, pulses_of(many) / pulses_of(few));
}

// One device is polled, and the others are not addressed.
void scale_bystanders() {
  const auto polling = [](int count) -> Work {
    return [count] {
      const Scenario scenario =
          one_bus(fmt::format("pullup = '1 kohm'\ndevice.t.count = {}", count));
      start_clock();
      return std::to_string(run_bus(scenario, [&](MasterDriver& driver, Bench&) {
        driver.reset();
        driver.match(scenario.onewire[0].devices[0].rom.value());
        driver.write({code(Function::read_power_supply)});
        driver.read(40'000);
      }));
    };
  };
  const std::vector<Cost> costs = measure({polling(10), polling(100)});
  show("10 devices, " + costs[0].outcome + " slots", costs[0]);
  show("100 devices, " + costs[1].outcome + " slots", costs[1]);
  fmt::print("  times the cost: {:.2f}\n", costs[1].cpu_seconds / costs[0].cpu_seconds);
}

void scale_time() {
  const Scenario scenario = long_bus();
  const std::vector<Cost> costs = measure({reading(scenario, 1), reading(scenario, 10)});
  show("each read once", costs[0]);
  show("each read ten times", costs[1]);
  show_at_most("times the cost", costs[1].cpu_seconds / costs[0].cpu_seconds, 10);
  show_at_most("times the memory", costs[1].peak_mib / costs[0].peak_mib, 1.02);
}

const Case more_devices("scale-devices", "ten times the DS18B20s, each read 50 times",
                        scale_devices);
const Case bystanders("scale-bystanders", "ten times the DS18B20s, with the same traffic",
                      scale_bystanders);
const Case more_time("scale-line", "ten times the time on 500 m with 47 taps", scale_time);

}  // namespace
}  // namespace sensorbus::bench
