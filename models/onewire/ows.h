// The OWS of Dudak et al. (2018) on a tap: a microcontroller that sleeps between transactions, a
// sensor, and the supercapacitor that feeds them. docs/ows.md has the model.
#pragma once

#include <sensorbus/models/power/supercap.h>

#include "conversion_history.h"
#include "ows_functions.h"
#include "ows_sensor.h"
#include "slave_link.h"

namespace sensorbus::onewire {

/// The currents are those of the whole module.
struct OwsMcu {
  std::string_view name;
  Volts least_supply;
  Amperes stop;
  Amperes pause;  ///< in low-power RUN, during the charge pause
  Amperes run;    ///< fitted to the paper's Test B.2
};

constexpr std::array<OwsMcu, 2> ows_mcus = {{
    {"stm32f030", {2.4}, {330e-6}, {1.5e-3}, {7.3e-3}},
    {"stm32l031", {1.8}, {330e-6}, {1.0e-3}, {3.0e-3}},
}};

/// The paper bounds the first three only; these are the middle of a DS18B20's range.
constexpr SlaveTiming ows_timing = {.presence_wait = 30us,
                                    .presence_low = 120us,
                                    .sample = 30us,
                                    .shortest_reset = ows_nominal_reset - ows_reset_tolerance,
                                    .longest_reset = ows_nominal_reset + ows_reset_tolerance,
                                    .slot_timeout = ows_slot_timeout,
                                    .low_timeout = ows_low_timeout};

/// The slowest clock at which the paper's module caught a reset.
constexpr Hertz ows_usual_clock{16e6};

/// From the fall that ends STOP mode until the firmware looks at the line.
inline Time ows_wake_up(Hertz clock) {
  return 5us + from_seconds(200e-6 * ows_usual_clock.value / clock.value);
}

struct OwsSpec {
  OwsMcu mcu = ows_mcus.front();
  Hertz clock = ows_usual_clock;
  Time stay_awake = 27ms;  ///< after the last edge; fitted to the paper's charge per measurement
  SupercapSpec supercap;
  OwsFilterSpec filter;
};

class Ows final : private OwsFunctions::Host {
 public:
  /// All OWSs of a line share one `clock`.
  Ows(Tap& tap, Rom rom, const OwsSpec& spec, OwsSensor& sensor, SupercapClock& clock);

  Supercap& supercap() { return supercap_; }
  const ConversionHistory& history() const { return history_; }
  /// What its frame holds now.
  const OwsValues& values() const { return functions_.values(); }
  /// Why it had no part in the present transaction, as "it ..."; or "".
  std::string absence() { return mode_ == Mode::off ? unpowered() : absence_; }

  std::function<void()> on_brown_out;

  // The transaction level has no edges at the tap, and tells of those that matter.
  SlaveLink& link() { return link_; }
  void on_fall();
  void on_long_low(Time low, bool taken_for_reset);
  std::function<Time()> last_traffic;

 private:
  enum class Mode { off, stop, waking, run, charge_pause, measuring };

  void begin_conversion() override;
  Volts supply() override { return supercap_.voltage(); }
  void on_read() override { history_.last_read = history_.held; }
  void on_power(bool on);
  void on_edge(bool level);
  std::string unpowered();
  void on_timer();
  void enter(Mode mode, Amperes more = {0});

  Tap& tap_;
  OwsSpec spec_;
  OwsSensor& sensor_;
  Supercap supercap_;
  OwsFunctions functions_;
  SlaveLogic logic_;
  SlaveLink link_;
  Mode mode_ = Mode::off;
  Mode mode_at_fall_ = Mode::off;
  Time fall_{};
  Time last_edge_{};
  ConversionHistory history_;
  std::string absence_;
  Timer timer_;
};

}  // namespace sensorbus::onewire
