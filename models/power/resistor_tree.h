// A line's cables as resistances alone: the voltages at which it comes to rest.
#pragma once

#include <span>
#include <vector>

#include <sensorbus/tlm/onewire/line.h>

namespace sensorbus::onewire {

class ResistorTree {
 public:
  struct Attached {
    std::size_t node;
    Source source;
  };

  ResistorTree(const LineSpec& line, std::span<const Place> places);

  std::size_t size() const { return nodes_.size(); }
  /// For an index into `places`.
  std::size_t node_of(std::size_t place) const { return node_of_[place]; }
  /// `volts` comes with a guess for each node. One source must be without bounds.
  void solve(std::span<const Attached> sources, std::vector<double>& volts);

 private:
  struct Node {
    std::size_t parent = 0;  ///< an earlier node
    double ohms = 0;         ///< to there
    // What is here and beyond gives `amperes` - `siemens` * volts.
    double siemens = 0;
    double amperes = 0;
    double share = 1;  ///< of that, seen from the parent
  };

  void solve_linear(std::span<const Attached> sources, const std::vector<double>& near);

  std::vector<Node> nodes_{1};
  std::vector<std::size_t> node_of_;
  std::vector<double> linear_;
};

}  // namespace sensorbus::onewire
