// The parts of the scenario reader that deal with one [onewire.BUS] table.
#pragma once

#include "scenario.h"

namespace sensorbus::onewire {

constexpr std::int64_t most_devices = 1000;

BusSpec read_bus(const Setting& table, std::uint64_t seed);

// The parts of a bus, in the order in which they must be read.
void read_line(const Setting& bus_table, BusSpec& bus);
void read_master(const Setting& table, BusSpec& bus);
void read_devices(const Setting& table, std::uint64_t seed, BusSpec& bus);
void read_faults(const Setting& table, BusSpec& bus);
void read_level(const Setting& bus_table, std::span<const monitors::SharedNet> own_monitors,
                BusSpec& bus);

void read_ows(const Setting& table, const LineSpec& line, DeviceSpec& device);
/// The keys `sensor`, `value`, `value2`, `temperature` and `range`.
OwsTruth read_ows_truth(const Setting& table);

// The keys that every cable, tap or device has, and `more`.
std::vector<std::string> cable_keys(std::vector<std::string> more);
std::vector<std::string> tap_keys(std::vector<std::string> more);
std::vector<std::string> device_keys(std::vector<std::string> more);

// These change their last argument where `table` has the keys.
void read_place(const Setting& table, const BusSpec& bus, Place& place);
void read_tap(const Setting& table, TapSpec& tap);

/// The indices of the devices that a name, or a list of names, stands for. A row has a name too.
std::vector<std::size_t> read_device_names(const Setting& names, const BusSpec& bus);

}  // namespace sensorbus::onewire
