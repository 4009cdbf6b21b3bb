// The taps at one node of a CableLine. A tap that neither drives nor listens costs nothing here:
// its fixed parts are summed once, and like comparators share one state.
#pragma once

#include "index_set.h"
#include "port.h"

namespace sensorbus::onewire {

class CableLine::Site {
 public:
  /// The ports are in the line's order, in which their listeners are called.
  Site(Solver& solver, std::size_t number, std::vector<Port*> ports);
  ~Site();
  Site(const Site&) = delete;
  Site& operator=(const Site&) = delete;

  std::size_t node() const { return solver_.mesh.tapped[number_]; }
  double voltage() const { return solver_.voltage(number_); }

  // After a port has changed.
  void on_plug();
  void on_sources(const Port& port) { busy_.set(port.index, port.busy() || &port == first_drain_); }
  void on_enable() { grouped_ = false; }
  void on_doze(const Port::OwnComparator& comparator);

  /// Give the solver the node's junction, and the voltages between which no comparator changes.
  void collect_sources();
  void collect_thresholds();
  /// Flips the comparators whose threshold the line has passed.
  void compare(Time time);

  /// Adds to the port's extremes what it has yet to get.
  void share_extremes(Port& port, Time time);
  void record(Time time, double volts) const;

  bool changed = false;  ///< the solver has yet to see its sources
  std::vector<const PeakHolder*> holders;

 private:
  void group();
  void rouse(Time time, bool all);

  Solver& solver_;
  std::size_t number_;
  std::vector<Port*> ports_;
  std::vector<Port*> recorded_;

  // The sums of what the plugged ports always put on the line.
  double farads_ = 0;
  Source diodes_;
  Source drains_;
  const Port* first_drain_ = nullptr;
  IndexSet busy_;  ///< the ports that add more

  std::vector<Port::OwnComparator*> comparators_;
  std::vector<Port::Gauge> gauges_;  ///< of those that are on and plugged in
  bool grouped_ = false;
  IndexSet awake_;
  Time shortest_doze_ = Time::max();

  std::vector<Port*> measured_;  ///< the ports whose extremes have been asked for
  Extremes all_along_;
  Time extremes_taken_ = Time::min();
};

}  // namespace sensorbus::onewire
