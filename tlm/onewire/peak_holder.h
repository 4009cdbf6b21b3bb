// A capacitor that a line tops up through a diode, and that a steady current drains.
#pragma once

#include <algorithm>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus::onewire {

struct PeakHolder {
  Farads capacitance;
  Amperes drain;
  Volts floor;       ///< its owner wants to hear of each rise of the line that finds it under this
  double volts = 0;  ///< at `seen`
  Time seen{};

  double at(Time time) const {
    return volts - drain.value * to_seconds(time - seen) / capacitance.value;
  }
  void top_up(Volts line, Time time) {
    volts = std::max(at(time), line.value);
    seen = time;
  }

  friend bool operator==(const PeakHolder&, const PeakHolder&) = default;
};

}  // namespace sensorbus::onewire
