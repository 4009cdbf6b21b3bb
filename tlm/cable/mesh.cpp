#include "mesh.h"

#include <algorithm>
#include <map>
#include <utility>

namespace sensorbus::onewire {
namespace {

// Within this flight time and resistance, one capacitor puts each crossing within 0.1 us.
constexpr double lumped_reach = 27e-9;
constexpr double lumped_ohms = 4;
// A section's resistance acts at three points, and each gives a small echo that the cable does not.
constexpr double section_ohms = 4;
constexpr double most_sections = 400;
constexpr double longest_section = 24;  // in steps

// A branch or a stub, as much of it as the master still reaches.
struct Run {
  Branch branch;
  Place name;  // of its start
  double from = 0;
  double until = 0;
  bool cut_before = false;
  bool cut_after = false;
  bool reached = true;
  std::map<double, std::size_t> nodes;  // by position: where something is attached

  bool holds(double position) const {
    return reached && (!cut_before || position > from) && (!cut_after || position < until);
  }
};

void cut_run(Run& run, double position, bool before_master) {
  if (before_master) {
    run.from = std::max(run.from, position);
    run.cut_before = true;
  } else {
    run.until = std::min(run.until, position);
    run.cut_after = true;
  }
}

void add_sections(Mesh& mesh, const Run& run, double from, double until, double ohms_each,
                  std::size_t& node) {
  const Cable& cable = run.branch.cable;
  const double metres_per_step = to_seconds(mesh.step) / cable.seconds_per_metre();
  const double steps = (until - from) / metres_per_step;
  const double wanted =
      std::max((until - from) * cable.resistance.value / ohms_each, steps / longest_section);
  const int count = std::max(1, static_cast<int>(std::min(std::ceil(wanted), steps / 2)));
  double last = from;
  for (int i = 1; i <= count; ++i) {
    // A fraction of a step blurs an edge, so only the last section has one.
    const double end = i == count ? until : from + std::round(steps * i / count) * metres_per_step;
    const double metres = end - std::exchange(last, end);
    Place place = run.name;
    (place.stub.value > 0 ? place.stub : place.position).value = end;
    mesh.nodes.push_back({node, metres * cable.resistance.value, metres * cable.inductance.value,
                          metres * cable.capacitance.value, 0, place});
    node = mesh.nodes.size() - 1;
  }
}

// Points that are under a step apart share a node.
void divide(Mesh& mesh, Run& run, std::size_t node, double shortest_seconds, double ohms_each) {
  const Cable& cable = run.branch.cable;
  double position = run.from;
  run.nodes.try_emplace(run.until);
  for (auto& [point, its_node] : run.nodes) {
    if ((point - position) * cable.seconds_per_metre() >= shortest_seconds) {
      add_sections(mesh, run, position, point, ohms_each, node);
      position = point;
    }
    its_node = node;
  }
  mesh.nodes[node].spare_farads += (run.until - position) * cable.capacitance.value;
}

}  // namespace

Mesh::Mesh(const LineSpec& line, std::span<const Place> taps, std::span<const Place> cuts) {
  std::vector<Run> runs;
  for (std::size_t i = 0; i <= line.branches.size(); ++i)
    runs.push_back({line.branch(i), {.branch = i}, 0, line.branch(i).length.value});
  for (const Place& cut : cuts) {
    cut_run(runs[cut.branch], cut.position.value,
            cut.branch == 0 && cut.position < taps.front().position);
  }
  std::vector<std::optional<Place>> pins;  // on the runs
  for (const Place& tap : taps) {
    std::optional<Place>& pin = pins.emplace_back(tap);
    if (tap.stub.value == 0) continue;
    runs.push_back({{tap, tap.stub, line.branch(tap.branch).cable}, tap, 0, tap.stub.value});
    pin = {tap.stub, runs.size() - 1};
  }

  double ohms = 0;
  double slowest_loss = 1;  // the least time in which any cable has 2 ohm
  std::vector<double> starts(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    Run& run = runs[i];
    const Place& root = run.branch.root;
    Run& parent = runs[root.branch];
    if (i > 0) {
      run.reached = parent.holds(root.position.value) || i == pins.front()->branch;
      if (!run.reached) continue;
      parent.nodes.try_emplace(root.position.value);
      starts[i] =
          starts[root.branch] + root.position.value * parent.branch.cable.seconds_per_metre();
    }
    const Cable& cable = run.branch.cable;
    reach = std::max(reach, starts[i] + run.until * cable.seconds_per_metre());
    ohms += (run.until - run.from) * cable.resistance.value;
    slowest_loss = std::min(slowest_loss, 2 / cable.resistance.value * cable.seconds_per_metre());
  }
  for (std::optional<Place>& pin : pins) {
    if (&pin != &pins.front() && !runs[pin->branch].holds(pin->position.value)) pin.reset();
    if (pin) runs[pin->branch].nodes.try_emplace(pin->position.value);
  }

  const bool lumped = reach <= lumped_reach && ohms <= lumped_ohms;
  const double wanted = std::min(std::clamp(reach / 16, 5e-9, 20e-9), slowest_loss);
  step = std::max(from_seconds(std::max(wanted, reach / 1000)), 2ns);
  nodes.emplace_back();
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (!runs[i].reached) continue;
    const Place& root = runs[i].branch.root;
    divide(*this, runs[i], i == 0 ? 0 : runs[root.branch].nodes.at(root.position.value),
           lumped ? 1 : to_seconds(step), std::max(section_ohms, ohms / most_sections));
  }
  for (const std::optional<Place>& pin : pins) {
    node_of_tap.push_back(pin ? std::optional(runs[pin->branch].nodes.at(pin->position.value))
                              : std::nullopt);
    if (pin) tapped.push_back(*node_of_tap.back());
  }
  std::sort(tapped.begin(), tapped.end());
  tapped.erase(std::unique(tapped.begin(), tapped.end()), tapped.end());
  site_of_node.resize(nodes.size());
  for (std::size_t i = 0; i < tapped.size(); ++i) site_of_node[tapped[i]] = i;
}

std::size_t Mesh::nearest(const Place& place) const {
  const auto distance = [&](const Node& node) {
    return std::pair{node.place.branch != place.branch,
                     std::abs(node.place.position.value - place.position.value)};
  };
  return static_cast<std::size_t>(
      std::min_element(nodes.begin(), nodes.end(),
                       [&](const Node& a, const Node& b) { return distance(a) < distance(b); }) -
      nodes.begin());
}

}  // namespace sensorbus::onewire
