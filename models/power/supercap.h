// A supercapacitor that charges from the line through a diode, and feeds a load. To the line it is
// a fixed voltage between updates, and updates come only as often as that voltage moves.
#pragma once

#include <functional>
#include <vector>

#include <sensorbus/tlm/kernel/timer.h>
#include <sensorbus/tlm/onewire/line.h>

#include "power_totals.h"

namespace sensorbus::onewire {

/// docs/ows.md says which defaults are given, and which are fitted.
struct SupercapSpec {
  static constexpr Volts diode{0.2};
  /// The load starts this far above the voltage at which it stops.
  static constexpr Volts hysteresis{0.04};

  Farads capacitance{0.33};
  Volts start{4.8};
  Ohms controlled{5};
  Ohms trickle{315};
  Amperes cold_start{0.012};
};

enum class Charging { cold_start, controlled, trickle };

class Supercap;

/// Updates all supercapacitors of one line together, since each one's current depends on the rest.
class SupercapClock {
 public:
  /// A `coarse` one updates a tenth as often amid traffic.
  explicit SupercapClock(bool coarse = false);

  std::uint64_t updates() const { return updates_; }

 private:
  friend class Supercap;

  void add(Supercap& supercap, Tap& tap);
  void on_switching();
  void update();

  bool coarse_;
  std::vector<Supercap*> supercaps_;
  Time soon_ = Time::max();  ///< no current that a master can give moves a voltage much by then
  Time due_{};
  bool switched_ = true;
  std::uint64_t updates_ = 0;
  Timer timer_;
};

class Supercap {
 public:
  /// `on_power` is called when the voltage falls below `least`, and when it has recovered.
  Supercap(Tap& tap, SupercapClock& clock, const SupercapSpec& spec, Volts least,
           std::function<void(bool)> on_power);

  void set(Charging charging, Amperes draw);
  bool powered() const { return powered_; }
  Volts voltage();
  PowerTotals totals();

  /// Called at each update.
  std::function<void(Volts)> on_update;

 private:
  friend class SupercapClock;

  void integrate();
  void sample();
  void apply();
  /// Returns in how many seconds the next is needed, if nothing switches.
  double update(bool quiet);
  double time_constant() const;

  Tap& tap_;
  SupercapClock& clock_;
  SupercapSpec spec_;
  Volts least_;
  std::function<void(bool)> on_power_;
  Load& load_;
  Source source_;
  Charging charging_ = Charging::cold_start;
  Amperes draw_{0};
  bool powered_;
  double volts_;
  Time integrated_{};
  PowerTotals totals_;
  Time sample_interval_ = 1ms;
};

}  // namespace sensorbus::onewire
