// A bus's cables, divided for the solver: a tree of nodes, with a section of line between each node
// and its parent.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include <sensorbus/tlm/onewire/layout.h>

namespace sensorbus::onewire {

struct Mesh {
  /// A node, and the section from its parent. The first has none, and parents come first.
  struct Node {
    std::size_t parent = 0;
    double ohms = 0;
    double henries = 0;
    double farads = 0;
    double spare_farads = 0;  ///< of cable here that is too short for a section
    Place place;
  };

  /// The first of `taps` is the master, on the main cable. What a cut parts from it is left out.
  Mesh(const LineSpec& line, std::span<const Place> taps, std::span<const Place> cuts);

  /// The node that stands for a place best.
  std::size_t nearest(const Place& place) const;

  std::vector<Node> nodes;
  std::vector<std::optional<std::size_t>> node_of_tap;
  /// The nodes that have taps, in order. They are the sites, and are numbered so.
  std::vector<std::size_t> tapped;
  std::vector<std::size_t> site_of_node;
  Time step{};     ///< no section is shorter
  double reach{};  ///< seconds of flight from the main cable's start to the farthest end
};

}  // namespace sensorbus::onewire
