// A 1-Wire device model of your own. You write its function commands; it gets the cable, the link
// layer and the ROM commands that ours have.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include <sensorbus/models/onewire/functions.h>
#include <sensorbus/tlm/onewire/crc8.h>

namespace sensorbus {

/// The keys of a device's table in the scenario. One that the factory never asks for is refused.
class DeviceKeys {
 public:
  virtual ~DeviceKeys() = default;

  /// In SI units or degrees Celsius. `usual`, such as "101.3 kPa", is the default, and its unit
  /// decides which units the key takes.
  virtual double quantity(const std::string& key, const std::string& usual) = 0;
  virtual std::int64_t integer(const std::string& key, std::int64_t usual) = 0;
  virtual std::string text(const std::string& key, const std::string& usual) = 0;
};

/// It is called when a scenario is read, to check the keys, and then for each device of each
/// simulation, in that simulation's process.
using DeviceFactory = std::function<std::unique_ptr<onewire::Functions>(DeviceKeys&)>;

/// Lets a scenario's device have this `type`. Generated ROM codes get the `family`.
void register_device(const std::string& type, std::uint8_t family, const DeviceFactory& factory);

/// For a model that is being simulated.
std::chrono::nanoseconds simulated_time();

}  // namespace sensorbus
