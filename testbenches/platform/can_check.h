// The CAN monitors on a recorded waveform, in place of the platform.
#pragma once

#include <sensorbus/testbenches/results/result.h>

namespace sensorbus::can {

struct CheckOptions {
  BitRate bitrate;
  Fraction sample_point{0.75};
  monitors::MonitorNets monitors = shipped_monitors();
  SeverityChanges severities;
  std::string log_file;  ///< if the frames are to be written
};

Result check_capture(const std::string& file, const std::string& signal,
                     const CheckOptions& options);

}  // namespace sensorbus::can
