#include "prepare.h"

#include <map>

#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "onewire_bench.h"

namespace sensorbus {
namespace {

// The code that a built design gives when it is alone on a short bus. It takes a simulation of its
// own, in another process.
std::optional<onewire::Rom> learn_rom(const onewire::DeviceSpec& device) {
  using namespace onewire;
  BusSpec bus{.devices = {device}};
  bus.devices.front().tap = {};
  std::get<RtlSpec>(bus.devices.front().model).trace_file.clear();
  const std::string text = run_isolated([&] {
    prepare_simulation();
    ViolationLog ignored;
    rtl::Bridge bridge;
    Rom rom;
    const Bench bench(bus, bridge, ignored, [&](MasterDriver& driver) {
      if (driver.reset() == Presence::present) rom = driver.read_rom();
      if (!rom.valid()) {
        const std::vector<Rom> found = driver.search().found;
        if (found.size() == 1) rom = found.front();
      }
      end_simulation();
    });
    run_simulation();
    return rom.valid() ? rom.text() : "";
  });
  return text.empty() ? std::nullopt : std::optional(Rom::parse(text));
}

}  // namespace

std::string prepare(Scenario& scenario, const PrepareOptions& options) {
  std::map<std::string, std::string> warnings;  // for each design file
  scenario.rtl.clear();
  const auto build = [&](auto& spec, const std::string& bus, const std::string& name) {
    const bool trace = spec.trace && !options.trace_folder.empty();
    if (trace) {
      spec.trace_file = fmt::format("{}/{}.{}.vcd", options.trace_folder, file_name_for(bus),
                                    file_name_for(name));
    }
    rtl::BuiltDesign built =
        rtl::build(spec.design, {.trace = trace, .on_compile = options.on_compile});
    spec.library = built.library;
    scenario.rtl.push_back({bus, name, built.skipping});
    warnings[spec.design.file] = built.warnings;
    return built;
  };
  for (can::BusSpec& bus : scenario.can) {
    for (can::NodeSpec& node : bus.nodes) {
      if (node.rtl) build(*node.rtl, bus.name, node.name);
    }
  }
  for (onewire::BusSpec& bus : scenario.onewire) {
    for (onewire::DeviceSpec& device : bus.devices) {
      auto* spec = std::get_if<onewire::RtlSpec>(&device.model);
      if (spec == nullptr) continue;
      const rtl::BuiltDesign built = build(*spec, bus.name, device.name);
      if (!device.temperature && built.fixed_temperature)
        device.temperature.emplace(*built.fixed_temperature);
      if (!device.rom) device.rom = learn_rom(device);
    }
    check_distinct_roms(bus);
  }
  std::string all;
  for (const auto& [file, text] : warnings) all += text;
  return all;
}

}  // namespace sensorbus
