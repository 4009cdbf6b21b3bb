#include <sensorbus/models/onewire/master.h>
#include <sensorbus/platform.h>
#include <sensorbus/testbenches/platform/console.h>
#include <sensorbus/testbenches/platform/live_bus.h>
#include <sensorbus/testbenches/platform/running_bus.h>
#include <sensorbus/testbenches/results/expect.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "session.h"

namespace sensorbus {

struct OneWireBus::State {
  State(const Setup& setup, const std::string& name) : session(setup) {
    Scenario& scenario = session.scenario;
    if (session.waves)
      throw InputError("a platform records its own waves; leave them out of write_to");
    scenario.onewire = {onewire::choose_bus(scenario, name, "with the third argument")};
    scenario.can.clear();
    onewire::BusSpec& spec = scenario.onewire.front();
    for (const onewire::DeviceSpec& device : spec.devices) {
      // To ask the design would take a simulation of its own, and this one is being built.
      if (!device.rom)
        throw InputError(device.origin, device.name + " needs a `rom` to be part of a platform");
    }
    session.prepare();
    spec.master.outside = [this](const onewire::Console& console) { forward(console.master); };
    result = {.command = "run", .input = scenario.file, .seed = scenario.seed};
    result.onewire.push_back(onewire::RunningBus::empty_result(spec, scenario.severities));
    bus = std::make_unique<onewire::RunningBus>(spec, bridge, result.onewire.front(), [] {});
    socket.register_b_transport(this, &State::b_transport);
    socket.register_transport_dbg(this, &State::transport_dbg);
  }

  [[noreturn]] void forward(onewire::Master& started) {
    master = &started;
    ready.notify();
    while (true) {
      sc_core::wait(master->done());
      done.notify();
    }
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    if (master == nullptr) sc_core::wait(ready);
    master->socket.get_base_export()->b_transport(payload, delay);
  }

  unsigned transport_dbg(tlm::tlm_generic_payload& payload) {
    return master != nullptr ? master->socket.get_base_export()->transport_dbg(payload) : 0;
  }

  Session session;
  Result result;
  rtl::Bridge bridge;
  std::unique_ptr<onewire::RunningBus> bus;
  onewire::Master* master = nullptr;
  sc_core::sc_event ready;
  sc_core::sc_event done;
  tlm_utils::simple_target_socket<State> socket{"socket"};
};

OneWireBus::OneWireBus(const sc_core::sc_module_name& name, const Setup& setup,
                       const std::string& bus)
    : sc_module(name), state_(std::make_unique<State>(setup, bus)) {}

OneWireBus::~OneWireBus() = default;

tlm::tlm_target_socket<>& OneWireBus::socket() {
  return state_->socket;
}

const sc_core::sc_event& OneWireBus::done() const {
  return state_->done;
}

Verdict OneWireBus::finish() {
  throw_if_simulation_failed();
  Result& result = state_->result;
  result.simulated = now();
  state_->bridge.finish();
  state_->bus->finish();
  if (const auto& expect = state_->session.scenario.expect) judge(*expect, result);
  return state_->session.conclude(state_->session.describe(result));
}

}  // namespace sensorbus
