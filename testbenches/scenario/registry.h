// The device models and designs that a user's program has added, by name.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "scenario.h"

namespace sensorbus {

/// Reads a device's table, and adds the keys that it knows to `keys`.
using DeviceReader =
    std::function<onewire::PlainSpec(const Setting& table, std::vector<std::string>& keys)>;

inline std::map<std::string, DeviceReader>& registered_devices() {
  static std::map<std::string, DeviceReader> readers;
  return readers;
}

/// Their design files.
inline std::map<std::string, std::string>& registered_designs() {
  static std::map<std::string, std::string> files;
  return files;
}

}  // namespace sensorbus
