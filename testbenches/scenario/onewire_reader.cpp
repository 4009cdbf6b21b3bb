#include "onewire_reader.h"

#include <sensorbus/models/monitors/onewire_observer.h>

namespace sensorbus::onewire {
namespace {

std::vector<std::size_t> farthest_device(const BusSpec& bus) {
  std::vector<std::size_t> farthest;
  Metres longest{-1};
  for (std::size_t i = 0; i < bus.devices.size(); ++i) {
    const Path path = path_between(bus.line, bus.master.tap.place, bus.devices[i].tap.place);
    if (path.length <= longest) continue;
    longest = path.length;
    farthest = {i};
  }
  return farthest;
}

void read_trace(const Setting& table, BusSpec& bus) {
  table.allow({"from", "until", "devices"});
  if (const Setting* from = table.find("from")) bus.trace.from = from->time();
  if (const Setting* until = table.find("until")) bus.trace.until = until->time(bus.trace.from);
  if (const Setting* names = table.find("devices"))
    bus.trace.devices = read_device_names(*names, bus);
}

}  // namespace

BusSpec read_bus(const Setting& table, std::uint64_t seed) {
  table.allow(cable_keys(
      {"level", "supply", "pullup", "monitors", "trace", "branch", "master", "device", "fault"}));
  BusSpec bus{.name = table.key(), .monitors = shipped_monitors()};
  read_line(table, bus);
  if (const Setting* master = table.find("master")) read_master(*master, bus);
  table.update("pullup", bus.line.pullup, {10}, {1e7});  // the front end gives the default
  if (const Setting* devices = table.find("device")) read_devices(*devices, seed, bus);
  if (const Setting* faults = table.find("fault")) read_faults(*faults, bus);
  bus.trace.devices = farthest_device(bus);
  if (const Setting* trace = table.find("trace")) read_trace(*trace, bus);
  const std::size_t shipped = bus.monitors.size();
  if (const Setting* files = table.find("monitors")) {
    for (const Setting& file : files->items())
      add_monitor(bus.monitors, file.file(), file.origin());
  }
  read_level(table, std::span(bus.monitors).subspan(shipped), bus);
  return bus;
}

}  // namespace sensorbus::onewire
