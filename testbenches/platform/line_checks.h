// Names the electrical cause when a bus fails at its master. On the wire, a line that rises too
// slowly only looks like wrong bits and long pulses; here it is known who was pulling.
#pragma once

#include <span>

#include <sensorbus/models/onewire/master_link.h>
#include <sensorbus/testbenches/results/tap_margins.h>
#include <sensorbus/testbenches/scenario/scenario.h>

namespace sensorbus::onewire {

/// The checks that need no edges: of the levels at once, and of the hold-off from now on.
void check_levels_and_load(const BusSpec& bus, Signalling& link, ViolationLog& log);

class LineChecks {
 public:
  /// `taps` has the master's first, and then each device's.
  LineChecks(const BusSpec& bus, std::span<Tap* const> taps, MasterLink& link, ViolationLog& log);

  /// While a fault holds the line, neither the cable nor the pull-up is to blame.
  void disturb(bool on);
  bool disturbed_since(Time time) const { return disturbances_ > 0 || calm_since_ > time; }
  /// Whether a device has pulled since the master last began to.
  bool device_pulled() const { return sender_ != nullptr; }
  /// Whether one did so before the master let go.
  bool met_a_zero() const { return met_a_zero_; }
  /// From the master's last release until the line first read high there.
  Time rise_time() const { return risen_.value_or(now()) - let_go_; }
  /// The voltages at the master's samples.
  const TapMargins& margins() const { return margins_; }

 private:
  void on_master_pull();
  void on_sample(Pulse pulse);
  void watch_contention();
  void watch_for_stray_pulses(Tap& tap, const DeviceSpec& device);
  std::string shortfall(std::string_view when) const;

  const BusSpec& bus_;
  const Tap& master_;
  ViolationLog& log_;
  TapMargins margins_;
  int devices_pulling_ = 0;
  const DeviceSpec* sender_ = nullptr;  ///< a device that has pulled since the master last did
  const DeviceSpec* last_to_pull_ = nullptr;
  Time slot_start_{};
  Time released_{};  ///< by a device
  Time let_go_{};    ///< by the master
  std::optional<Time> risen_;
  int disturbances_ = 0;
  Time calm_since_{};
  bool met_a_zero_ = false;
  bool contending_ = false;
  Timer contention_;
};

}  // namespace sensorbus::onewire
