// A 1-Wire bus in `run`: its bench, its program, its faults and its judges.
#pragma once

#include "eavesdropper.h"
#include "fault_injector.h"
#include "program_runner.h"
#include "tap_probes.h"
#include "voltage_recorder.h"

namespace sensorbus::onewire {

class RunningBus {
 public:
  static BusResult empty_result(const BusSpec& bus, const SeverityChanges& severities);

  /// `on_end` is called once the program is over.
  RunningBus(const BusSpec& bus, rtl::Bridge& bridge, BusResult& result,
             const std::function<void()>& on_end);

  Tap& master_tap() { return bench_.master_tap(); }
  /// Before the simulation.
  void record_voltages(const std::string& file);
  void record_readings(const std::string& folder) { logbook_.write_to(folder); }
  void on_reading(std::function<void(const Reading&)> sink) {
    scoreboard_.on_reading = std::move(sink);
  }
  /// After it: completes the result.
  void finish();

 private:
  void hand_over(MasterDriver& driver);

  const BusSpec& bus_;
  BusResult& result_;
  Logbook logbook_;
  Scoreboard scoreboard_;
  Eavesdropper eavesdropper_;
  ProgramRunner runner_;
  Bench bench_;
  std::optional<TapProbes> probes_;
  FaultInjector faults_;
  std::optional<VoltageRecorder> voltages_;
};

}  // namespace sensorbus::onewire
