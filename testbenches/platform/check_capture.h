// The monitors on a recorded waveform, in place of the platform.
#pragma once

#include <string>
#include <vector>

#include <sensorbus/models/monitors/onewire_observer.h>
#include <sensorbus/testbenches/results/result.h>

namespace sensorbus::onewire {

struct CheckOptions {
  monitors::MonitorNets monitors = shipped_monitors();
  SeverityChanges severities;
  Speed speed = Speed::standard;  ///< at the start of the recording
  std::vector<Rom> ows;           ///< devices that are OWSs
  std::string folder;             ///< if all readings are to be written
};

Result check_capture(const std::string& file, const std::string& signal,
                     const CheckOptions& options);

}  // namespace sensorbus::onewire
