// What is measured on a line as time goes by: each site's extremes, each meter's charge, and the
// voltages that are being recorded.
#pragma once

#include <functional>

#include "decay.h"
#include "stop.h"

namespace sensorbus::onewire {

class Instruments {
 public:
  /// A site's voltage at a time.
  using Recorder = std::function<void(std::size_t site, Time, double volts)>;

  /// Only the `traced` nodes may have meters or be recorded.
  Instruments(const Mesh& mesh, const Circuit& circuit, std::span<const std::size_t> traced,
              std::size_t meters);

  void add_marks(std::span<const Mark> marks) {
    for (const Mark& mark : marks) extremes_[mark.site].add(mark.extremes);
  }
  /// `rows` has the traced voltages of each step, up to the one that began at `last`.
  void add_steps(std::span<const double> rows, Time last);
  /// Takes the voltages of a closed form into the extremes.
  void add_voltages(const Decay& decay, double size);
  /// All but the extremes, for a time in closed form. The sizes are those at its start and its end.
  void add_decay(const Decay& decay, Time from, Time until, double first, double last);

  double coulombs(std::size_t meter) const { return coulombs_[meter]; }
  /// Since the last call. The site is at `volts` now.
  Extremes take_extremes(std::size_t site, double volts);

  /// Reports go out whenever a site has moved by `resolution`, and at each change of course.
  void report_to(Recorder recorder, double resolution);
  void record(std::size_t site, Time time, double volts);

 private:
  struct Trace {
    std::size_t site;
    double last = Source::unbounded;
  };

  void meter(std::span<const double> rows);
  void report(Trace& trace, Time time, double volts, double resolution);

  const Mesh& mesh_;
  const Circuit& circuit_;
  std::size_t columns_;
  std::vector<std::size_t> column_of_;  ///< for each traced node
  std::vector<Extremes> extremes_;
  std::vector<double> coulombs_;
  std::vector<Trace> traces_;
  double resolution_ = 0;
  Recorder recorder_;
};

}  // namespace sensorbus::onewire
