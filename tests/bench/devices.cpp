// Reading 100 DS18B20s in turn, against a thread for each device on a resolved signal. The baseline
// has the same device logic, but neither voltages nor monitors; we run with all of them.
#include <deque>

#include <fmt/core.h>
#include <systemc>

#include <sensorbus/tlm/kernel/sc_time.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "harness.h"
#include "probed_bus.h"

namespace sensorbus::bench {
namespace {

using namespace onewire;
using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_Z;

constexpr int rounds_of_reads = 20;

class ThreadedSensor final : public sc_core::sc_module, private Ds18b20Functions::Host {
 public:
  SC_HAS_PROCESS(ThreadedSensor);
  ThreadedSensor(const sc_core::sc_module_name& name, sc_core::sc_signal_resolved& wire,
                 const DeviceSpec& spec)
      : sc_module(name),
        wire_(wire),
        temperature_(spec.temperature.value().at(0ns)),
        functions_(*this, {}, false),
        logic_(spec.rom.value(), functions_) {
    SC_THREAD(run);
  }

 private:
  void begin_conversion(int /*resolution*/) override { converting_ = true; }
  void begin_copy() override {}

  void run() {
    constexpr SlaveTiming timing = slave_timing(Corner::typical);
    const sc_core::sc_time sample = to_sc(timing.sample);
    const std::uint64_t shortest_reset = to_sc(timing.shortest_reset).value();
    while (true) {
      wait(wire_.negedge_event());
      const std::uint64_t fell = sc_core::sc_time_stamp().value();
      const Turn turn = logic_.turn();
      if (turn == Turn::send_zero) wire_.write(SC_LOGIC_0);
      if (turn == Turn::send_zero || turn == Turn::receive) wait(sample);
      if (turn == Turn::send_zero) wire_.write(SC_LOGIC_Z);
      const bool bit = wire_.read() != SC_LOGIC_0;
      if (!bit) wait(wire_.value_changed_event());
      if (sc_core::sc_time_stamp().value() - fell < shortest_reset) {
        if (turn != Turn::ignore) logic_.on_slot(bit);
        continue;
      }
      if (std::exchange(converting_, false)) functions_.end_conversion(temperature_);
      logic_.on_reset();
      wait(to_sc(timing.presence_wait));
      wire_.write(SC_LOGIC_0);
      wait(to_sc(timing.presence_low));
      wire_.write(SC_LOGIC_Z);
    }
  }

  sc_core::sc_signal_resolved& wire_;
  Celsius temperature_;
  Ds18b20Functions functions_;
  SlaveLogic logic_;
  bool converting_ = false;
};

class ThreadedMaster final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(ThreadedMaster);
  ThreadedMaster(const sc_core::sc_module_name& name, sc_core::sc_signal_resolved& wire,
                 const BusSpec& bus)
      : sc_module(name), wire_(wire), bus_(bus), timing_(bus.master.timing) {
    SC_THREAD(run);
  }

  std::string bytes;

 private:
  void pulse(Time low, Time high) {
    wire_.write(SC_LOGIC_0);
    wait(to_sc(low));
    wire_.write(SC_LOGIC_Z);
    wait(to_sc(high));
  }

  void write(std::uint64_t bits, int count = 8) {
    for (int i = 0; i < count; ++i) {
      const Time low = (bits >> i & 1) != 0 ? timing_.write1_low : timing_.write0_low;
      pulse(low, timing_.slot - low);
    }
  }

  char read() {
    int byte = 0;
    for (int i = 0; i < 8; ++i) {
      pulse(timing_.read_low, timing_.sample - timing_.read_low);
      byte |= wire_.read() != SC_LOGIC_0 ? 1 << i : 0;
      wait(to_sc(timing_.slot - timing_.sample));
    }
    return static_cast<char>(byte);
  }

  void run() {
    wait(to_sc(1ms));
    pulse(timing_.reset_low, timing_.reset_high);
    write(code(RomCommand::skip));
    write(code(Function::convert));
    wait(to_sc(longest_conversion));
    for (int round = 0; round < rounds_of_reads; ++round) {
      for (const DeviceSpec& device : bus_.devices) {
        pulse(timing_.reset_low, timing_.reset_high);
        write(code(RomCommand::match));
        write(device.rom.value().bits(), 64);
        write(code(Function::read_scratchpad));
        for (int i = 0; i < 9; ++i) bytes += read();
      }
    }
  }

  sc_core::sc_signal_resolved& wire_;
  const BusSpec& bus_;
  MasterTiming timing_;
};

std::string read_by_threads(const BusSpec& bus) {
  prepare_simulation();
  sc_core::sc_signal_resolved wire("wire", SC_LOGIC_Z);
  ThreadedMaster master("master", wire, bus);
  std::deque<ThreadedSensor> sensors;
  for (const DeviceSpec& device : bus.devices)
    sensors.emplace_back(device.name.c_str(), wire, device);
  sc_core::sc_start();
  return master.bytes;
}

std::string read_by_us(const Scenario& scenario) {
  std::string bytes;
  run_bus(scenario, [&](MasterDriver& driver, Bench&) {
    convert_all(driver);
    for (int round = 0; round < rounds_of_reads; ++round) {
      for (const DeviceSpec& device : scenario.onewire[0].devices) {
        const Scratchpad scratchpad = read_sensor(driver, device.rom.value());
        bytes.append(scratchpad.bytes.begin(), scratchpad.bytes.end());
      }
    }
  });
  return bytes;
}

void read_in_turn() {
  std::string keys = "pullup = '2.2 kohm'\n";
  for (int i = 0; i < 100; ++i)
    keys += fmt::format("device.t{}.temperature = '{} degC'\n", i, -10 + 0.5625 * i);
  const Scenario scenario = one_bus(keys);
  compare(
      "a thread for each device", [&] { return read_by_threads(scenario.onewire[0]); },
      [&] { return read_by_us(scenario); }, 5);
}

const Case devices("devices", "100 DS18B20s read in turn, 20 times", read_in_turn);

}  // namespace
}  // namespace sensorbus::bench
