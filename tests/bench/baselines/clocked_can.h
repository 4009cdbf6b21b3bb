// The baseline of the CAN case: each node is a method process that wakes at every time quantum of
// its own oscillator. It shares the bit-level `Protocol` with sensorbus, and has no delays on the
// wire, no registers and no monitors.
#pragma once

#include <algorithm>
#include <deque>

#include <systemc>

#include <sensorbus/models/can/protocol.h>

namespace sensorbus::bench {

struct CanTraffic {
  can::Frame frame;
  int period_us;
  int count;
  int clock_ppm;
};

class ClockedNode final : public sc_core::sc_module,
                          private can::Protocol::Source,
                          private can::Protocol::Listener {
 public:
  SC_HAS_PROCESS(ClockedNode);
  ClockedNode(const sc_core::sc_module_name& name, const sc_core::sc_signal<bool>& line,
              const CanTraffic& traffic)
      : sc_module(name),
        line_(line),
        traffic_(traffic),
        quantum_(1000.0 / quanta / (1 + traffic.clock_ppm * 1e-6), sc_core::SC_NS) {
    protocol_.add_listener(*this);
    protocol_.start({});
    SC_METHOD(on_quantum);
    SC_THREAD(release);
  }

  sc_core::sc_signal<bool> tx{"tx", can::recessive};
  int sent = 0;
  int received = 0;
  int errors = 0;

 private:
  static constexpr int quanta = 16;
  static constexpr int sample_point = 14;
  static constexpr int sjw = 2;

  void release() {
    wait(14, sc_core::SC_US);
    for (; released_ < traffic_.count; wait(traffic_.period_us, sc_core::SC_US)) ++released_;
  }

  void on_quantum() {
    next_trigger(quantum_);
    const bool level = line_.read();
    if (may_synchronise_ && last_ && !level) synchronise();
    last_ = level;
    if (++elapsed_ >= quanta) {
      elapsed_ -= quanta;
      sampled_ = false;
      tx = protocol_.output();
    } else if (elapsed_ >= sample_point && !sampled_) {
      sampled_ = true;
      may_synchronise_ = level;
      protocol_.on_sample(level, tx);
    }
  }

  void synchronise() {
    may_synchronise_ = false;
    const int error = sampled_ ? elapsed_ - quanta : elapsed_;
    if (error > 0 && tx == can::dominant) return;
    elapsed_ -= protocol_.hard_synchronises() ? error : std::clamp(error, -sjw, sjw);
  }

  bool has_frame() const override { return sent < released_; }
  can::Frame next_frame() override { return traffic_.frame; }
  void on_sent(const can::Frame& /*frame*/) override { ++sent; }
  void on_received(const can::Frame& /*frame*/) override { ++received; }
  void on_error(const can::BusError& /*error*/) override { ++errors; }

  const sc_core::sc_signal<bool>& line_;
  CanTraffic traffic_;
  sc_core::sc_time quantum_;
  can::Protocol protocol_{this};
  int released_ = 0;
  int elapsed_ = 0;  ///< quanta of this bit
  bool sampled_ = false;
  bool may_synchronise_ = true;
  bool last_ = can::recessive;
};

class ClockedBus final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(ClockedBus);
  ClockedBus(const sc_core::sc_module_name& name, const std::vector<CanTraffic>& traffic)
      : sc_module(name) {
    for (const CanTraffic& each : traffic)
      nodes.emplace_back(sc_core::sc_gen_unique_name("node"), line_, each);
    SC_METHOD(resolve);
    for (const ClockedNode& node : nodes) sensitive << node.tx;
  }

  std::deque<ClockedNode> nodes;

 private:
  void resolve() {
    line_ = std::ranges::all_of(nodes, [](const ClockedNode& node) { return node.tx.read(); });
  }

  sc_core::sc_signal<bool> line_{"line", can::recessive};
};

}  // namespace sensorbus::bench
