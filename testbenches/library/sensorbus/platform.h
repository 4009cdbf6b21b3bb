// A scenario's 1-Wire bus as a peripheral of your own SystemC platform.
#pragma once

#include <systemc>
#include <tlm>

#include <sensorbus/testbench.h>
#include <sensorbus/tlm/onewire/master_registers.h>

namespace sensorbus {

/// The master with its cable, devices and monitors. The time resolution must be 1 ns or finer.
class OneWireBus : public sc_core::sc_module {
 public:
  /// `bus` may be left out if there is only one. The scenario's other buses are not built.
  OneWireBus(const sc_core::sc_module_name& name, const Setup& setup, const std::string& bus = "");
  ~OneWireBus() override;

  /// The registers, from address 0. An access waits until the devices have had time to power up.
  tlm::tlm_target_socket<>& socket();
  /// Notified when an operation ends.
  const sc_core::sc_event& done() const;

  /// Once, after `sc_start` has returned.
  Verdict finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sensorbus
