// A 500 m line with 47 taps, against ngspice.
//
// We search the bus, convert and read each device, once: every first, unreused slot is in our time,
// and so are the resets, the monitors and the probes. ngspice gets a few slots from the middle of
// that search, and is told when each tap pulls. The ratio is of the costs of one slot.
#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "harness.h"
#include "probed_bus.h"
#include "support/spice.h"

namespace sensorbus::bench {
namespace {

using namespace onewire;

// The two reads and the write that decide a bit: the 12th of the first pass, when a few devices
// are left.
constexpr int first_slot = 8 + 3 * 11;
constexpr int spice_slots = 3;

// With this, ngspice is already a little further from its own fine result than we are.
constexpr Experiment::Grain coarse{{5.25}, 20e-9};

Work our_traffic(const Scenario& scenario) {
  return [&scenario] {
    std::uint64_t steps = 0;
    const std::uint64_t slots = run_bus(scenario, [&](MasterDriver& driver, Bench& bench) {
      const std::vector<Rom> found = driver.search().found;
      if (found.size() != scenario.onewire[0].devices.size()) throw ToolError("the search failed");
      convert_all(driver);
      for (const Rom rom : found) read_sensor(driver, rom);
      steps = bench.line().steps();
    });
    return fmt::format("{} {}", slots, steps);
  };
}

template <class Item>
std::vector<Item> from_fork(const std::function<std::vector<Item>()>& work) {
  const std::string bytes = run_isolated([&] {
    const std::vector<Item> items = work();
    return std::string(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item));
  });
  const auto* const first = reinterpret_cast<const Item*>(bytes.data());
  return {first, first + bytes.size() / sizeof(Item)};
}

std::vector<Experiment::Pull> pulls_of_search(const Scenario& scenario) {
  std::vector<Experiment::Pull> pulls;
  int slot = -2;  // the reset comes first
  Time start{};
  run_bus(scenario, [&](MasterDriver& driver, Bench& bench) {
    bench.master().on_pulse([&](Pulse) {
      if (++slot == first_slot) start = now() - 100ns;
      if (slot == first_slot + spice_slots) end_simulation();
    });
    for (std::size_t i = 0; i <= scenario.onewire[0].devices.size(); ++i) {
      (i == 0 ? bench.master_tap() : bench.device_tap(i - 1)).on_pull([&, i](bool pulling) {
        if (slot < first_slot || slot >= first_slot + spice_slots) return;
        if (pulling) pulls.push_back({i, now() - start, Time::max()});
        for (Experiment::Pull& pull : pulls) {
          if (pull.tap == i && !pulling) pull.until = std::min(pull.until, now() - start);
        }
      });
    }
    driver.search();
  });
  return pulls;
}

Experiment experiment_of(const Scenario& scenario) {
  const BusSpec& bus = scenario.onewire[0];
  Experiment experiment{bus.line,
                        {bus.master.tap},
                        bus.master.front_end.active_pullup,
                        from_fork<Experiment::Pull>([&] { return pulls_of_search(scenario); }),
                        spice_slots * bus.master.timing.slot};
  for (const DeviceSpec& device : bus.devices) experiment.taps.push_back(device.tap);
  return experiment;
}

// All taps' in one list. Each tap must fall and rise once in each slot.
std::vector<Time> joined(const Crossings& crossings) {
  std::vector<Time> all;
  for (const std::vector<Time>& times : crossings) {
    if (times.size() != std::size_t{2} * spice_slots) throw ToolError("a tap missed a slot");
    all.insert(all.end(), times.begin(), times.end());
  }
  return all;
}

std::vector<Time> spice_crossings(const Experiment& experiment) {
  Crossings crossings;
  for (const Waveform& waveform : ngspice_waveforms(experiment))
    crossings.push_back(waveform.crossings(experiment.taps[crossings.size()]));
  return joined(crossings);
}

void show_accuracy(const char* side, const Experiment& experiment, const std::vector<Time>& times,
                   const std::vector<Time>& reference) {
  std::size_t good = 0;
  double sum = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    good += share_of_tolerance(experiment, times[i], reference[i]) <= 1 ? 1 : 0;
    sum += std::abs(to_seconds(times[i] - reference[i]));
  }
  fmt::print(
      "  {}: {} of {} crossings within 3 % or 0.1 us of fine ngspice; mean error {:.1f} ns\n", side,
      good, times.size(), 1e9 * sum / static_cast<double>(times.size()));
  if (good < times.size() * 9 / 10) throw ToolError("the two sides disagree");
}

void compare_with_ngspice() {
  const Scenario scenario = long_bus();
  Scenario unreused = scenario;
  unreused.onewire[0].line.response_memory = 0;
  const Experiment fine = experiment_of(scenario);
  Experiment matched = fine;
  matched.grain = coarse;

  const auto reference = from_fork<Time>([&] { return spice_crossings(fine); });
  show_accuracy("sensorbus", fine, from_fork<Time>([&] { return joined(our_crossings(fine)); }),
                reference);
  show_accuracy("coarse ngspice", fine, from_fork<Time>([&] { return spice_crossings(matched); }),
                reference);

  const auto spice = [](const Experiment& experiment) {
    return [&experiment] { return run_ngspice(experiment), std::string(); };
  };
  const std::vector<Cost> costs =
      measure({spice(fine), spice(matched), our_traffic(scenario), our_traffic(unreused)});
  const double slots = std::stod(costs[2].outcome);
  const auto steps = [](const Cost& cost) {
    return std::stod(cost.outcome.substr(cost.outcome.find(' ')));
  };
  show(fmt::format("fine ngspice, {} slots", spice_slots), costs[0]);
  show(fmt::format("coarse ngspice, {} slots", spice_slots), costs[1]);
  show(fmt::format("sensorbus, {} slots", slots), costs[2]);
  show("the same without reuse", costs[3]);
  fmt::print("  reuse spared {:.0f} % of the steps\n",
             100 * (1 - steps(costs[2]) / steps(costs[3])));
  const double ours = costs[2].cpu_seconds / slots * spice_slots;
  show_at_least("times as fast as fine ngspice", costs[0].cpu_seconds / ours, 2000);
  show_at_least("times as fast as coarse ngspice", costs[1].cpu_seconds / ours, 2000);
}

const Case line("line", "a 500 m line with 47 taps: a search, and a read of each",
                compare_with_ngspice);

}  // namespace
}  // namespace sensorbus::bench
