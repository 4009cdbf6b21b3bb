// Whether a design's cycles may be skipped, as results report it.
#pragma once

#include <string>

namespace sensorbus::rtl {

struct Skipping {
  std::string top;
  std::string off_because;  ///< such as "it uses $time"; empty if skipping is on
  bool clocked = true;

  /// A line for a terminal, or "" if no cycle is stepped that might have been skipped.
  std::string note() const {
    if (off_because.empty() || !clocked) return "";
    return "NOTE  every cycle of " + top + " is stepped, because " + off_because + "\n";
  }
};

/// A design on a bus.
struct Placed {
  std::string bus;
  std::string name;
  Skipping skipping;
};

}  // namespace sensorbus::rtl
