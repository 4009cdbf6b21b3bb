// The line in closed form: every node approaches its resting voltage with one time constant. This
// is exact for a single node, and holds for a cable once its ringing has died away.
#pragma once

#include <cmath>
#include <map>
#include <span>

#include "junction.h"
#include "mesh.h"

namespace sensorbus::onewire {

/// A voltage at each node, and the current in the middle of the section that leads to it.
struct Profile {
  std::vector<double> volts;
  std::vector<double> amperes;
};

struct Decay {
  /// At these voltages, with no current.
  static Decay at_rest(const std::vector<double>& volts, Time time);

  Time origin{};
  double tau = 1;
  double size = 0;  ///< how many times `shape` the line is from `rest`, at the origin
  Profile rest;
  Profile shape;
  std::vector<Piece> pieces;  ///< within which it holds

  double size_at(Time time) const {
    return time == origin ? size : size * std::exp(-to_seconds(time - origin) / tau);
  }
  /// A node that has run out of its piece waits just beyond it.
  double voltage(std::size_t node, double size_now) const {
    return std::clamp(rest.volts[node] + size_now * shape.volts[node],
                      pieces[node].least - Piece::overlap, pieces[node].most + Piece::overlap);
  }
  /// When a node reaches a voltage, in seconds from the origin: 0 if it began beyond it, and
  /// infinite if it never does.
  double seconds_to(std::size_t node, double volts, bool rising) const {
    const double sign = rising ? 1 : -1;
    const double swing = -sign * size * shape.volts[node];  // positive if it moves that way
    const double beyond = sign * (rest.volts[node] - volts);
    if (beyond > swing) return 0;
    return beyond > 0 ? tau * std::log(swing / beyond) : Source::unbounded;
  }
  /// So many seconds after the origin, or Time::max() for never.
  Time time_after(double seconds) const {
    constexpr double century = 3e9;
    return seconds < century ? origin + from_seconds(seconds) : Time::max();
  }
  /// The mean of the size over a span of time, from the size at its start.
  double mean_size(double first, double seconds) const {
    return -first * std::expm1(-seconds / tau) * tau / seconds;
  }
};

/// Finds a circuit's state of rest, and its slowest way there.
class DecayFinder {
 public:
  explicit DecayFinder(const Mesh& mesh);

  /// From `decay.pieces`, sets `rest`, `shape` and `tau`, and the `size` that fits `volts` best. If
  /// the circuit has no slow way, because it rings, that size is 0.
  void fit(const Circuit& circuit, std::span<const double> volts, Decay& decay);

 private:
  /// The slowest way to rest. Sources' voltages have no part in it.
  struct Mode {
    Profile shape;
    double tau = 0;
    std::vector<double> weights;  ///< of each node's voltage in the size
    double whole = 0;
  };

  void fit_single(double farads, double volts, Decay& decay) const;
  /// Sets `rest_` and `mode_`, unless they are for this circuit already.
  void analyse(const Circuit& circuit, const std::vector<Piece>& pieces);
  Mode find_mode(const Circuit& circuit, const std::vector<Piece>& pieces);
  void find_shape(const std::vector<double>& farads, const std::vector<Piece>& pieces, Mode& mode);
  /// Feeds `currents_` into the nodes, with each section's inductance at the real frequency `rate`.
  void solve(const std::vector<Piece>& pieces, double rate, Profile& profile);

  const Mesh& mesh_;
  std::vector<double> currents_;
  std::vector<double> admittances_;
  // What the last analysis was of, at the tapped nodes, and what it found.
  std::vector<double> passive_;
  std::vector<double> amperes_;
  Profile rest_;
  const Mode* mode_ = nullptr;
  std::map<std::vector<double>, Mode> modes_;  ///< by `passive_`
};

}  // namespace sensorbus::onewire
