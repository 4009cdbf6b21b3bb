// What a master does to its bus, at either level. A call may wait, so it must come from a SystemC
// thread.
#pragma once

#include <functional>

#include <sensorbus/tlm/onewire/timing.h>

#include "front_end.h"

namespace sensorbus::onewire {

class Signalling {
 public:
  struct ResetOutcome {
    bool presence;
    bool shorted;  ///< the line was still low at the end
  };

  Signalling(Tap& tap, const MasterTiming& initial) : timing(initial), tap_(tap) {}
  virtual ~Signalling() = default;

  virtual ResetOutcome reset() = 0;
  /// With `then_strong`, the strong pull-up comes on 5 us after the release.
  virtual void write(bool bit, bool then_strong) = 0;
  virtual bool read(bool then_strong) = 0;

  virtual void set_strong_pullup(bool on) = 0;
  bool strong_pullup() const { return strong_; }
  /// How long resets have waited for the bus's current to fall.
  Time held_off() const;

  MasterTiming timing;
  /// Called with the bus's current when a hold-off is given up.
  std::function<void(Amperes)> on_overload;

 protected:
  /// Half of the 10 us that a parasite-powered DS18B20 allows.
  static constexpr Time strong_pullup_delay = 5us;
  /// Without a pulse for this long, the master is idle.
  static constexpr Time idle_delay = 10us;

  void hold_off();

  Tap& tap_;
  FrontEnd front_end_;
  bool strong_ = false;

 private:
  Time held_off_{};
  std::optional<Time> holding_since_;
  bool overloaded_ = false;
};

}  // namespace sensorbus::onewire
