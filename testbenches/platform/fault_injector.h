// Brings a scenario's faults about, each at its time or slot.
#pragma once

#include <deque>

#include "program_runner.h"

namespace sensorbus::onewire {

class FaultInjector {
 public:
  /// Before the simulation starts.
  FaultInjector(const BusSpec& bus, Bench& bench, const ProgramRunner& runner, BusResult& result);

  /// Reports the faults that never came: the run has not shown that the bus survives them.
  void finish() const;

 private:
  struct Injection {
    Injection(FaultInjector& injector, const Fault& given);

    const Fault& fault;
    std::size_t index;
    Tap* tap = nullptr;
    Load* load = nullptr;
    std::int64_t slots = 0;  ///< that have counted towards its own
    bool armed = false;
    bool missed = false;  ///< a stretch came between pulses
    Timer begin;
    Timer end;
  };

  void leave_out_latecomers();
  void on_slot();
  void apply(Injection& injection, bool on);

  const BusSpec& bus_;
  Bench& bench_;
  const ProgramRunner& runner_;
  BusResult& result_;
  std::deque<Injection> injections_;
  Timer start_;
};

}  // namespace sensorbus::onewire
