// The line of the transaction level. It carries power but no signal: under each of the master's
// drives it is at once at the voltages at which it would come to rest. docs/transaction-level.md
// has the model.
#pragma once

#include <array>
#include <memory>

#include <sensorbus/tlm/kernel/timer.h>

#include "resistor_tree.h"

namespace sensorbus::onewire {

class SteadyLine {
 public:
  /// A tap that the pull-up cannot bring to its high threshold.
  struct Starved {
    std::size_t tap;
    Volts voltage;
    Volts needed;
  };

  explicit SteadyLine(LineSpec spec);
  ~SteadyLine();

  /// Before the simulation starts. The first tap is the master's. Taps cannot drive, and their
  /// level changes only as they are plugged and unplugged. One without a load or a comparator has
  /// no `voltage`.
  Tap& attach(const TapSpec& spec);
  void plug(std::size_t tap, bool in);

  /// Whether a comparator is on. The master must then keep to the kernel's time, and `switch_to`.
  bool watched() const { return watching_ > 0; }
  void switch_to(Drive drive);
  /// Otherwise it may run ahead, though not as far as the kernel's next event.
  void drive_from(Time time, Drive drive) {
    pass(time);
    high_from_ = Time::max();
    drive_ = drive;
  }
  /// From `time` on it stays as it is for `delay`, and is then forced high until the next drive.
  void rest(Time time, Time delay);
  /// Tells the owners of metered loads that the master is at work.
  void stir() const;

  /// With the loads as they are now.
  const std::vector<Starved>& starved();

 private:
  class Port;
  struct Solution {
    std::vector<double> volts;  ///< for each node
    bool solved = false;
  };

  void pass(Time time) {
    if (time >= high_from_) force_high();
    if (time > since_) spent_[static_cast<int>(drive_)] += time - std::exchange(since_, time);
  }
  void force_high();
  void catch_up();
  void meter();
  void changed(bool switched);
  void commit();
  void review();
  const std::vector<double>& volts(Drive drive);
  void build();
  void solve(ResistorTree& tree, const std::vector<Port*>& ports, Drive drive,
             std::vector<double>& volts);
  void find_starved(const std::vector<double>& released);
  std::array<Source, 2> feeds(Drive drive) const;

  LineSpec spec_;
  std::vector<std::unique_ptr<Port>> ports_;
  std::vector<Port*> metered_;
  std::vector<Port*> loaded_;  ///< the master, and those that can draw current or watch the voltage
  std::optional<ResistorTree> tree_;  ///< of those
  Volts highest_threshold_{0};
  std::vector<ResistorTree::Attached> sources_;
  std::array<Solution, 3> levels_;  ///< for each Drive
  std::array<Time, 3> spent_{};     ///< the same, since the meters were last read
  std::vector<Starved> starved_;
  Drive drive_ = Drive::release;
  Time since_{};
  Time high_from_ = Time::max();
  std::optional<Time> changed_;  ///< when a load did, which the levels have yet to follow
  bool switched_ = false;
  bool reviewing_ = false;  ///< the timer is set for this instant
  int watching_ = 0;
  Timer review_;
};

}  // namespace sensorbus::onewire
