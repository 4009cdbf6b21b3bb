// The 1-Wire line: lossy cables with taps, on the SystemC kernel. docs/line.md has the model.
#pragma once

#include <memory>
#include <vector>

#include <sensorbus/tlm/kernel/timer.h>
#include <sensorbus/tlm/onewire/line.h>

namespace sensorbus::onewire {

class Solver;

class CableLine {
 public:
  /// Each pin has a diode from ground, which catches an undershoot. Its values are assumed.
  static constexpr Source pin_diode{0.1, -0.5, 0};

  explicit CableLine(LineSpec spec);
  ~CableLine();

  /// Before the simulation starts. The first tap is the master's: it has the pull-up, and is on the
  /// main cable. Taps are numbered in this order.
  Tap& attach(const TapSpec& spec);

  void plug(std::size_t tap, bool in);
  /// Parts the cable from that place on, as seen from the master, or mends it.
  void cut(const Place& place, bool open);

  /// Whether two taps are so near that they see the same voltage.
  bool together(std::size_t tap, std::size_t other);
  /// Since the last call for this tap.
  Extremes take_extremes(std::size_t tap);
  /// Before the simulation starts: reports a tap's voltage whenever it has moved by 50 mV. The
  /// reports come late, and are complete after `flush`.
  void record(std::size_t tap, std::function<void(Time, Volts)> recorder);
  void flush();
  /// How many time steps have been computed, rather than reused.
  std::uint64_t steps() const;

 private:
  class PeakHolders;
  class Port;
  class Site;

  void rebuild();
  /// Brings the solver to the present. Anything that reads or changes it does this first.
  Solver& catch_up();
  void changed(const Port& port, bool circuit);
  void collect_thresholds();
  void wake();

  LineSpec spec_;
  std::vector<std::unique_ptr<Port>> ports_;
  std::vector<Place> cuts_;
  std::unique_ptr<Solver> solver_;
  std::vector<std::unique_ptr<Site>> sites_;
  std::vector<Site*> changed_;        ///< those whose circuit the solver has yet to see
  std::vector<Site*> enabled_;        ///< likewise for their thresholds
  std::vector<std::size_t> numbers_;  ///< of nodes or sites, for a moment
  std::unique_ptr<PeakHolders> holders_;
  std::vector<std::function<void()>> switching_listeners_;
  std::size_t meters_ = 0;
  int pulling_ = 0;
  bool switched_ = false;
  bool waking_ = false;  ///< the timer is set for this instant, or is running
  std::optional<Time> planned_;
  Timer timer_;
};

}  // namespace sensorbus::onewire
