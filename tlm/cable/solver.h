// The voltages of a line over time. It follows a response while waves are under way, and is in
// closed form otherwise, when time costs nothing. It knows neither SystemC nor taps.
#pragma once

#include "instruments.h"
#include "responses.h"

namespace sensorbus::onewire {

class Solver {
 public:
  struct Options {
    std::vector<std::size_t> traced;  ///< the nodes that may have meters or be recorded
    std::size_t meters = 0;
    std::size_t memory = 0;  ///< bytes for responses
  };

  /// It starts with these voltages and no current, and needs `restart` once it has its circuit.
  Solver(Mesh divided, const std::vector<double>& volts, Time time, const Options& options);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Not past the last `plan`.
  void advance(Time time) {
    if (time != now_) stepping_ ? advance_waves(time) : advance_decay(time);
  }
  /// Brings the instruments up to now. It must come before a change of the circuit's meters.
  void complete();
  /// After a change of `circuit` at these nodes.
  void restart(std::span<const std::size_t> nodes);
  /// In place of `restart`, if only sources' voltages have drifted: stays in closed form, if that
  /// is near enough, and returns whether it did.
  bool nudge();
  bool stepping() const { return stepping_; }
  /// The next time at which something may happen: never sooner than 1 ns from now. While stepping
  /// it looks little further than `horizon`, when a driver may switch.
  std::optional<Time> plan(Time horizon);
  /// At the planned time, once the comparators have had their turn.
  void review();

  const Quiet& quiet(std::size_t site) const { return quiet_[site]; }
  void set_quiet(std::size_t site, const Quiet& quiet);
  /// Lists, in order, at least those sites that have left their quiet by now.
  void find_restless(std::vector<std::size_t>& sites) const;
  /// Whether a site has by now passed a voltage that is one of its quiet bounds, or lies beyond
  /// one.
  bool passed(std::size_t site, double volts, bool rising);

  double voltage(std::size_t site);
  /// Of every node.
  std::vector<double> voltages();
  double coulombs(std::size_t meter);
  /// Since the last call.
  Extremes take_extremes(std::size_t site);
  /// Reports these sites whenever they have moved by `resolution`, and at each change of course.
  void record(const std::vector<std::size_t>& sites, double resolution,
              Instruments::Recorder recorder);

  std::uint64_t steps() const { return responses_.steps(); }

  const Mesh mesh;
  Circuit circuit;

 private:
  void advance_waves(Time time);
  Time plan_waves(Time horizon);
  const Mark& mark_of(std::size_t site);
  /// Of a step that began at `time`.
  Time crossing(const Mark& mark, Time time, double volts, bool rising) const;
  Time first_crossing(std::span<const Mark> marks, Time time) const;
  double between(double before, double after) const;

  void begin_decay();
  void end_decay();
  void advance_decay(Time time);
  Time plan_decay();
  double seconds_to(std::size_t node, double volts, bool rising) const;

  std::vector<Quiet> quiet_;  ///< for each site
  DecayFinder finder_;
  Responses responses_;
  Instruments instruments_;
  Time now_;
  bool stepping_ = false;
  Time next_review_{};
  Time planned_review_{};  ///< those before it are known to find the line unsettled

  Decay decay_;
  double size_ = 0;                ///< of the decay, now
  bool advanced_ = false;          ///< time has passed in it
  std::optional<Time> decay_end_;  ///< when a node leaves its piece, once that is planned
  std::vector<Time> due_;          ///< no site leaves its quiet before this time
  Decay moved_;
  std::vector<double> volts_;
};

}  // namespace sensorbus::onewire
