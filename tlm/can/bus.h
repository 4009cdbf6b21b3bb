// The CAN bus: a wired AND, on which each node sees each other after their transceivers' delays and
// the flight time between them.
//
// The bus keeps the edges in flight and its nodes' alarms on an agenda of its own, and works
// through it in batches up to the kernel's next event. So what a tap calls takes the time from
// `Tap::now`.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include <sensorbus/tlm/kernel/timer.h>

#include "frame.h"

namespace sensorbus::can {

struct TapSpec {
  Metres position{0};
  /// From the TX pin to the RX pin, for each edge. Half is the driver's and half the receiver's.
  Time to_dominant = 150ns;
  Time to_recessive = 150ns;
};

/// From one node's TX pin to another's RX pin, for an edge to `level`. The cable takes 5 ns/m.
Time delay_between(const TapSpec& from, const TapSpec& to, bool level);
/// From a node's TX pin to another's RX pin, and that one's answer back: an ACK, or a bit that wins
/// the arbitration.
Time round_trip(const TapSpec& sender, const TapSpec& other);
/// How much shorter a dominant pulse arrives than it was sent.
Time shortening(const TapSpec& from, const TapSpec& to);

/// What a fault does to the level. Of several at once, the first named here wins.
enum class Force : std::uint8_t { low, high, inverted };

class Agenda;
class Bus;

class Tap {
 public:
  Tap(Bus& bus, const TapSpec& spec) : bus_(bus), spec_(spec) {}

  void drive(bool level);
  bool driven() const { return driven_; }
  bool level() const { return level_; }
  /// For a testbench: called at each change of `driven`.
  std::function<void(bool level)> on_drive;
  /// Adds a function to call at each change of `level`.
  void listen(std::function<void(bool level)> listener) {
    listeners_.push_back(std::move(listener));
  }

  /// The bus's time, which in a batch is ahead of the kernel's.
  Time now() const;
  /// Ends the batch. Call it after scheduling anything with the kernel.
  void yield();

  void on_alarm(std::function<void()> action) { on_alarm_ = std::move(action); }
  /// Replaces any earlier one; `Time::max()` is none. It rings before an edge of the same moment.
  void set_alarm(Time time);

 private:
  friend class Bus;

  struct Route {
    Tap* to;
    std::uint64_t index;  ///< of that tap
    Time to_dominant;
    Time to_recessive;
  };

  Bus& bus_;
  TapSpec spec_;
  std::vector<Route> routes_;  ///< to every tap, the nearest first
  std::vector<std::function<void(bool)>> listeners_;
  std::function<void()> on_alarm_;
  Time alarm_ = Time::max();
  Time drove_dominant_{};
  std::array<int, 4> acting_{};  ///< how many of each Force reach here, and then of the drivers
  bool driven_ = recessive;
  bool level_ = recessive;
};

class Bus {
 public:
  Bus();
  ~Bus();

  /// Before the simulation starts. The tap lives as long as the bus.
  Tap& attach(const TapSpec& spec);

  /// A fault that spreads from `source` to every tap, or to `only`. `until` may be `Time::max()`.
  void force(Force force, Time from, Time until, const Tap& source, const Tap* only = nullptr);

 private:
  friend class Tap;

  void add(Time time, std::uint64_t order, Tap& tap, int cause, int change);
  void run();
  static void change_level(Tap& tap, int cause, int change);

  std::deque<Tap> taps_;
  std::unique_ptr<Agenda> agenda_;
  std::uint64_t added_ = 0;
  bool running_ = false;
  Time time_{};
  Time horizon_{};
  Timer timer_;
};

inline Time Tap::now() const {
  return bus_.running_ ? bus_.time_ : sensorbus::now();
}

}  // namespace sensorbus::can
