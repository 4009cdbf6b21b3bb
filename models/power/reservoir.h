// The capacitor that a parasite-powered part lives on while the line is low.
#pragma once

#include <functional>

#include <sensorbus/tlm/kernel/timer.h>
#include <sensorbus/tlm/onewire/line.h>

namespace sensorbus::onewire {

class Reservoir {
 public:
  // The DS18B20's data sheet gives the standby current and the least supply. The capacitance is
  // that of Maxim's other parasite parts, and `lost` is fitted to the 960 us of low that the data
  // sheet allows from a line at `enough`.
  static constexpr Farads capacitance{800e-12};
  static constexpr Amperes standby{1e-6};
  static constexpr Volts enough{3.0};
  static constexpr Volts lost{1.8};

  enum class Loss { long_low, work };

  /// It must listen to the tap before the link layer does, so that a part that comes back to life
  /// answers with a presence pulse.
  Reservoir(Tap& tap, std::function<void(Loss)> on_loss);

  /// The part needs this current from 10 us from now, the time that the strong pull-up may take.
  void begin_work(Amperes current);
  /// Returns whether the supply was `enough` throughout.
  bool end_work();

 private:
  void draw();
  void on_level(Timer& timer, Volts level, bool above);

  std::function<double()> held_;  ///< its voltage
  std::function<void(Loss)> on_loss_;
  Load& load_;
  Comparator& above_enough_;
  Comparator& above_lost_;
  Timer grace_;
  Timer sag_;
  Timer loss_;
  Amperes current_;
  bool sagged_ = false;
};

}  // namespace sensorbus::onewire
