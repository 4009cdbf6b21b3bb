// A bus as a circuit for ngspice: RLC ladders, as a circuit designer would draw it.
#pragma once

#include <string>
#include <vector>

#include <sensorbus/models/onewire/front_end.h>

namespace sensorbus::onewire {

struct Experiment {
  struct Pull {
    std::size_t tap;
    Time from;
    Time until;
  };

  /// How finely ngspice divides the cable and the time.
  struct Grain {
    Metres section;
    double longest_step;  ///< in seconds
  };

  LineSpec line;
  std::vector<TapSpec> taps;  ///< the master's first
  std::optional<ActivePullupSpec> active_pullup;
  std::vector<Pull> pulls;  ///< in order of time; a master with `slew` makes one
  Time end{};
  std::optional<Grain> grain;  ///< in place of one that is fine enough to judge by
};

/// For each tap, when it crossed its low threshold, its high one, its low one again, and so on.
using Crossings = std::vector<std::vector<Time>>;

struct Waveform {
  std::vector<Time> crossings(const TapSpec& tap) const;

  std::vector<std::pair<double, double>> points;  ///< seconds and volts
};

/// Has ngspice solve the circuit, and write nothing.
void run_ngspice(const Experiment& experiment);
/// One for each tap.
std::vector<Waveform> ngspice_waveforms(const Experiment& experiment);
/// It must be the only simulation of its process.
Crossings our_crossings(const Experiment& experiment);

/// Since the last time that a driver switched.
Time delay_of(const Experiment& experiment, Time crossing);
/// The error of a crossing, as a share of 3 % of its delay or 0.1 us.
double share_of_tolerance(const Experiment& experiment, Time ours, Time theirs);

}  // namespace sensorbus::onewire
