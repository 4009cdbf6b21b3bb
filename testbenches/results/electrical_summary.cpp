#include <fmt/core.h>

#include "result.h"

namespace sensorbus::onewire {
namespace {

std::string rows(std::string_view heading, const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines)
    text += fmt::format("  {:13}{}\n", text.empty() ? heading : "", line);
  return text;
}

// The worst tap for each kind.
std::vector<std::string> margin_lines(const BusResult& bus) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < TapMargins::kinds.size(); ++i) {
    const auto [worst, device] = bus.worst(i);
    if (!worst) continue;
    const std::string where = device != nullptr ? device->name : "the master";
    const TapMargins::Description& kind = TapMargins::kinds[i];
    const double scale = kind.in_volts ? 1 : 1e6;
    lines.push_back(fmt::format("{0:13}{1:+7.2f} {2:2}  {3:.2f} {2} at {4}; needs {5} {6:g} {2}",
                                kind.name, worst->margin * scale, kind.in_volts ? "V" : "us",
                                worst->value * scale, where, kind.at_most ? "under" : "over",
                                worst->limit * scale));
  }
  return lines;
}

std::vector<std::string> power_lines(const BusResult& bus, const MasterEntry& master) {
  std::vector<std::string> lines;
  const DeviceEntry* weakest = nullptr;
  for (const DeviceEntry& device : bus.devices) {
    if (device.power && (weakest == nullptr || device.power->lowest < weakest->power->lowest))
      weakest = &device;
  }
  if (weakest != nullptr) {
    const PowerTotals& power = *weakest->power;
    lines.push_back(
        fmt::format("{}: {:.3f} V to {:.3f} V, lowest {:.3f} V; used {:.4g} mAs, {:.4g} mJ{}",
                    weakest->name, power.start.value, power.end.value, power.lowest.value,
                    1e3 * power.coulombs_used, 1e3 * power.joules_used,
                    !power.started         ? "; never started"
                    : *power.started > 0ns ? "; started at " + to_short_text(*power.started)
                                           : ""));
  }
  if (master.held_off >= 1ms)
    lines.push_back(fmt::format("the master held off for {}", to_short_text(master.held_off)));
  return lines;
}

}  // namespace

std::string electrical_summary(const BusResult& bus) {
  if (!bus.master) return "";
  std::vector<std::string> faults;
  for (const FaultEntry& fault : bus.faults) {
    if (!fault.time) continue;
    faults.push_back(
        fmt::format("{}: {} at {}", fault.name, fault.type, to_short_text(*fault.time)));
  }
  return rows("margins", margin_lines(bus)) + rows("power", power_lines(bus, *bus.master)) +
         rows("faults", faults);
}

}  // namespace sensorbus::onewire
