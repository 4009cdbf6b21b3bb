// All that is attached to one node. The current that it gives is a falling, piecewise linear
// function of the voltage there.
#pragma once

#include <vector>

#include <sensorbus/tlm/onewire/line.h>

#include "mesh.h"

namespace sensorbus::onewire {

/// From `least` to `most` volts, the current is `amperes` - `siemens` * volts.
struct Piece {
  /// Neighbours overlap by this many volts, so that a node that rests on a knee stays in one.
  static constexpr double overlap = 1e-6;

  double siemens = 0;
  double amperes = 0;
  double least = -Source::unbounded;
  double most = Source::unbounded;

  bool holds(double volts) const { return volts >= least && volts <= most; }
};

/// No comparator at a node changes while the voltage stays between these.
struct Quiet {
  double from = -Source::unbounded;
  double until = Source::unbounded;

  bool holds(double volts) const { return volts >= from && volts <= until; }
  friend bool operator==(const Quiet&, const Quiet&) = default;
};

struct Junction {
  double farads = 0;
  std::vector<Source> sources;

  void add(const Source& source) {
    if (source.siemens == 0) return;
    for (Source& other : sources) {
      if (!scales(other, source)) continue;
      other = {other.siemens + source.siemens, other.volts, other.least + source.least,
               other.most + source.most};
      return;
    }
    sources.push_back(source);
  }

  Piece piece_at(double volts) const {
    Piece piece;
    for (const Source& source : sources) {
      const double lower_knee = source.volts - source.most / source.siemens;
      const double upper_knee = source.volts - source.least / source.siemens;
      if (volts < lower_knee) {
        piece.amperes += source.most;
        piece.most = std::min(piece.most, lower_knee);
      } else if (volts > upper_knee) {
        piece.amperes += source.least;
        piece.least = std::max(piece.least, upper_knee);
      } else {
        piece = {piece.siemens + source.siemens, piece.amperes + source.siemens * source.volts,
                 std::max(piece.least, lower_knee), std::min(piece.most, upper_knee)};
      }
    }
    piece.least -= Piece::overlap;
    piece.most += Piece::overlap;
    return piece;
  }

 private:
  // Whether both have the same knees, and so act as one.
  static bool scales(const Source& a, const Source& b) {
    return a.volts == b.volts && a.least * b.siemens == b.least * a.siemens &&
           a.most * b.siemens == b.most * a.siemens;
  }
};

/// A source whose charge is counted.
struct Meter {
  std::size_t node = 0;
  Source source;

  friend bool operator==(const Meter&, const Meter&) = default;
};

/// A pull-down whose far end is on its way to 0 V. Its conductance is among the node's sources.
struct Ramp {
  std::size_t node = 0;
  double siemens = 0;
  double volts_per_second = 0;
  Time end{};
};

/// What the solvers are given besides the mesh.
struct Circuit {
  /// That of the cable alone.
  static Circuit bare(const Mesh& mesh) {
    Circuit circuit;
    for (const Mesh::Node& node : mesh.nodes) circuit.junctions.push_back({node.spare_farads});
    return circuit;
  }

  std::vector<Junction> junctions;  ///< for each node
  std::vector<Meter> meters;
  Ramp ramp;
};

}  // namespace sensorbus::onewire
