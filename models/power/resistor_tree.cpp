#include "resistor_tree.h"

#include <map>

#include <sensorbus/tlm/core/error.h>

namespace sensorbus::onewire {
namespace {

// In volts. A node that rests on a source's knee counts as being on either side of it.
constexpr double slack = 1e-9;
// Newton's method mostly needs one or two, but may go round in circles among the knees.
constexpr std::size_t bold_steps = 8;

// The share of the way from one voltage to another at which a source has just passed a knee.
double share_to_knee(const Source& source, double from, double to) {
  double share = 1;
  for (const double bound : {source.least, source.most}) {
    const double knee = source.volts - bound / source.siemens;
    const double beyond = knee + (to > from ? slack : -slack);
    const bool passes = to > from ? from < beyond && beyond < to : to < beyond && beyond < from;
    if (passes) share = std::min(share, (beyond - from) / (to - from));
  }
  return share;
}

}  // namespace

ResistorTree::ResistorTree(const LineSpec& line, std::span<const Place> places) {
  std::vector<std::map<double, std::size_t>> stops(line.branches.size() + 1);
  for (const Place& place : places) stops[place.branch][place.position.value];
  for (const Branch& branch : line.branches) stops[branch.root.branch][branch.root.position.value];
  const auto extend = [&](std::size_t node, std::size_t branch, double metres) {
    if (metres == 0) return node;
    nodes_.push_back({node, metres * line.branch(branch).cable.resistance.value});
    return nodes_.size() - 1;
  };
  for (std::size_t branch = 0; branch < stops.size(); ++branch) {
    const Place root = line.branch(branch).root;
    std::size_t last = branch == 0 ? 0 : stops[root.branch].at(root.position.value);
    double passed = 0;
    for (auto& [position, node] : stops[branch])
      last = node = extend(last, branch, position - std::exchange(passed, position));
  }
  for (const Place& place : places) {
    node_of_.push_back(
        extend(stops[place.branch].at(place.position.value), place.branch, place.stub.value));
  }
  linear_.resize(nodes_.size());
}

// After the bold steps it goes from knee to knee, which always arrives (Katzenelson, 1965).
void ResistorTree::solve(std::span<const Attached> sources, std::vector<double>& volts) {
  for (std::size_t step = 0; step < bold_steps + 100 * sources.size(); ++step) {
    solve_linear(sources, volts);
    double share = 1;
    for (const auto& [node, source] : sources)
      share = std::min(share, share_to_knee(source, volts[node], linear_[node]));
    if (share == 1 || step < bold_steps) {
      volts.swap(linear_);
      if (share == 1) return;
    } else {
      for (std::size_t i = 0; i < volts.size(); ++i) volts[i] += share * (linear_[i] - volts[i]);
    }
  }
  throw ToolError("the line's voltages at rest could not be found; try level = \"bit\"");
}

// Each source is taken to stay on the straight piece that it is on at `near`.
void ResistorTree::solve_linear(std::span<const Attached> sources,
                                const std::vector<double>& near) {
  for (Node& node : nodes_) node.siemens = node.amperes = 0;
  for (const auto& [node, source] : sources) {
    const double current = source.current_at(near[node]);
    const bool bounded = current == source.least || current == source.most;
    nodes_[node].siemens += bounded ? 0 : source.siemens;
    nodes_[node].amperes += bounded ? current : source.siemens * source.volts;
  }
  for (std::size_t i = nodes_.size() - 1; i > 0; --i) {
    Node& node = nodes_[i];
    node.share = 1 / (1 + node.ohms * node.siemens);
    nodes_[node.parent].siemens += node.share * node.siemens;
    nodes_[node.parent].amperes += node.share * node.amperes;
  }
  linear_[0] = nodes_[0].amperes / nodes_[0].siemens;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    linear_[i] = node.share * (linear_[node.parent] + node.ohms * node.amperes);
  }
}

}  // namespace sensorbus::onewire
