// The transaction level refuses by name whatever it would get wrong.
#include <fmt/core.h>

#include <sensorbus/models/monitors/onewire_events.h>

#include "onewire_reader.h"

namespace sensorbus::onewire {
namespace {

[[noreturn]] void refuse(const Origin& origin, const std::string& what) {
  throw InputError(origin, fmt::format("{}; the transaction level has no edges, so use level = "
                                       "\"bit\"",
                                       what));
}

SlaveTiming timing_of(const DeviceSpec& device) {
  if (const auto* model = std::get_if<Ds18b20Spec>(&device.model))
    return slave_timing(model->corner);
  const auto* model = std::get_if<PlainSpec>(&device.model);
  return model != nullptr ? slave_timing(model->corner) : ows_timing;
}

// The name of a time that the device could not follow even on an ideal line; or "".
std::string_view misfit(const MasterTiming& master, const DeviceSpec& device) {
  const SlaveTiming slave = timing_of(device);
  const auto* ds18b20 = std::get_if<Ds18b20Spec>(&device.model);
  // The data sheet's longest reset that a part on parasite power survives.
  const Time longest_reset = ds18b20 != nullptr && ds18b20->parasite ? 960us : slave.longest_reset;
  const Time presence_end = slave.presence_wait + slave.presence_low;
  if (master.reset_low < slave.shortest_reset || master.reset_low > longest_reset)
    return "reset_low";
  if (master.presence_sample < slave.presence_wait || master.presence_sample > presence_end)
    return "presence_sample";
  if (master.reset_high <= presence_end) return "reset_high";
  if (master.write0_low < slave.sample || master.write0_low >= slave.shortest_reset ||
      master.write0_low - slave.sample > slave.low_timeout)
    return "write0_low";
  // Without a boost, the line's rise decides a tie for the 0.
  if (master.write0_low == slave.sample && master.boost > 0ns) return "write0_low";
  if (master.write1_low >= slave.sample) return "write1_low";
  if (master.read_low >= master.sample) return "read_low";
  if (master.sample > slave.sample) return "sample";
  if (master.slot <= master.write0_low && master.recovery == 0ns) return "recovery";
  if (master.slot <= slave.sample) return "slot";
  if (master.slot - master.boost < slave.sample) return "boost";
  return "";
}

void check_timing(const MasterTiming& timing, const DeviceSpec& device, const Origin& origin) {
  const std::string_view name = misfit(timing, device);
  if (name.empty()) return;
  const Time value = timing.*std::ranges::find(timing_fields, name, &TimingField::name)->member;
  refuse(origin, fmt::format("{} cannot follow a master whose {} is {}", device.name, name,
                             to_text(value)));
}

void check_fault(const Fault& fault, const Origin& origin) {
  if (fault.kind != Fault::Kind::plug && fault.kind != Fault::Kind::unplug) {
    refuse(origin, fmt::format("the fault {} is a {}", fault.name,
                               Fault::kinds[static_cast<std::size_t>(fault.kind)]));
  }
  if (fault.slot) refuse(origin, fmt::format("the fault {} comes at a slot", fault.name));
}

void check_monitor(const monitors::MonitorNet& monitor) {
  for (std::size_t t = 0; t < monitor.bindings.size(); ++t) {
    for (const monitors::Trigger& trigger : monitor.bindings[t].triggers) {
      if (!is_edge(Seen{trigger.type})) continue;
      refuse(monitor.net.transitions[t].origin,
             fmt::format("the monitor {} waits for the event {}", monitor.net.name,
                         vocabulary().types[trigger.type].name));
    }
  }
}

}  // namespace

void read_level(const Setting& bus_table, std::span<const monitors::SharedNet> own_monitors,
                BusSpec& bus) {
  const Setting* level = bus_table.find("level");
  if (level == nullptr) return;
  bus.level = static_cast<Level>(level->choice({"bit", "transaction"}));
  if (bus.level == Level::bit) return;
  const Setting* master = bus_table.find("master");
  const Origin& of_master = (master != nullptr ? master : level)->origin();
  for (const DeviceSpec& device : bus.devices) {
    if (std::holds_alternative<RtlSpec>(device.model))
      refuse(device.origin, fmt::format("the device {} is RTL", device.name));
    check_timing(bus.master.timing, device, of_master);
    for (const Step& step : bus.master.program.steps) {
      if (step.kind == Step::Kind::timing) check_timing(step.timing, device, of_master);
    }
  }
  for (const Fault& fault : bus.faults)
    check_fault(fault, bus_table.find("fault")->find(fault.name)->origin());
  for (const monitors::MonitorNet& monitor : own_monitors) check_monitor(monitor);
}

}  // namespace sensorbus::onewire
