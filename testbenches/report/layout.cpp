// Buses as drawings: each cable is a row of its taps, in order but not to scale.
#include <fmt/core.h>

#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/tlm/core/spelled_number.h>
#include <sensorbus/tlm/core/text.h>

#include "sections.h"

namespace sensorbus::report {
namespace {

using petri::dot_string;

constexpr std::size_t most_boxes = 40;

struct Box {
  std::string name;
  std::string kind;
  onewire::Place place;
  std::size_t count = 1;
  double last = 0;  ///< the position of the last that it stands for
};

class Drawing {
 public:
  /// Returns the name of the node there.
  std::string tap(std::size_t cable, double position) {
    std::string& node = cables_[cable][position];
    return node.empty() ? node = fmt::format("t{}", nodes_++) : node;
  }

  void hang(const std::string& tap, const std::string& label, const char* colour,
            const std::string& wire = "") {
    text_ += fmt::format("b{0} [label={1}, fillcolor=\"{2}\"]\n{3} -> b{0} [label={4}]\n", nodes_++,
                         dot_string(label), colour, tap, dot_string(wire));
  }

  void link(const std::string& from, const std::string& to, const std::string& label) {
    text_ +=
        fmt::format("{} -> {} [penwidth=3, minlen=2, label={}]\n", from, to, dot_string(label));
  }

  std::string text() const {
    std::string text =
        "digraph { nodesep=0.15; ranksep=0.2; newrank=true\n"
        "node [shape=box, style=\"filled,rounded\", fontname=Helvetica, fontsize=10]\n"
        "edge [arrowhead=none, fontname=Helvetica, fontsize=9]\n";
    for (const auto& [cable, taps] : cables_) {
      std::vector<std::string> row;
      for (const auto& [position, node] : taps) {
        text += fmt::format(
            "{} [fillcolor=\"#39424d\", fontcolor=white, height=0.2, width=0.4, margin=0.04, "
            "label={}]\n",
            node, dot_string(figure_text(position, "m")));
        row.push_back(node);
      }
      text += fmt::format("{{ rank=same; {} [penwidth=3] }}\n", join(row, " -> "));
    }
    return text + text_ + "}\n";
  }

 private:
  std::map<std::size_t, std::map<double, std::string>> cables_;
  std::string text_;
  std::size_t nodes_ = 0;
};

// The devices of one `count` share a box.
std::vector<Box> boxes_of(const onewire::BusSpec& bus) {
  std::vector<Box> boxes;
  for (const onewire::DeviceSpec& device : bus.devices) {
    const onewire::Place& place = device.tap.place;
    const std::size_t dot = device.name.rfind('.');
    const bool numbered = dot != std::string::npos && parse_unsigned(device.name.substr(dot + 1));
    const std::string name = numbered ? device.name.substr(0, dot) : device.name;
    if (numbered && !boxes.empty() && boxes.back().name == name) {
      ++boxes.back().count;
    } else {
      boxes.push_back({name, device.type(), place});
    }
    boxes.back().last = place.position.value;
  }
  return boxes;
}

void hang_all(Drawing& drawing, const std::vector<Box>& boxes, double length) {
  for (std::size_t i = 0; i < std::min(boxes.size(), most_boxes); ++i) {
    const Box& box = boxes[i];
    const onewire::Place& place = box.place;
    std::string label =
        box.name + "\n" + (box.count > 1 ? fmt::format("{} \u00D7 ", box.count) : "") + box.kind;
    if (box.count > 1 && box.last != place.position.value)
      label += "\nup to " + figure_text(box.last, "m");
    drawing.hang(drawing.tap(place.branch, place.position.value), label, "#eef1f5",
                 place.stub.value > 0 ? " " + to_text(place.stub) + " stub" : "");
  }
  const std::string end = drawing.tap(0, length);
  if (boxes.size() > most_boxes)
    drawing.hang(end, fmt::format("and {} more,\nnot drawn", boxes.size() - most_boxes), "#ffffff");
}

}  // namespace

std::string layout_of(const onewire::BusSpec& bus) {
  Drawing drawing;
  drawing.hang(drawing.tap(0, 0),
               fmt::format("master\n{} to {}", to_text(bus.line.pullup), to_text(bus.line.supply)),
               "#cfe3f5");
  for (std::size_t i = 0; i < std::min(bus.line.branches.size(), most_boxes); ++i) {
    const onewire::Branch& branch = bus.line.branches[i];
    const std::string root = drawing.tap(branch.root.branch, branch.root.position.value);
    drawing.link(root, drawing.tap(i + 1, 0), " " + bus.branch_names[i]);
    drawing.tap(i + 1, branch.length.value);
  }
  hang_all(drawing, boxes_of(bus), bus.line.length.value);
  return drawing.text();
}

std::string layout_of(const can::BusSpec& bus) {
  std::vector<Box> boxes;
  for (const can::NodeSpec& node : bus.nodes) {
    const char* kind = node.rtl ? "RTL" : (node.channels.empty() ? "controller" : "gateway");
    boxes.push_back({node.name, kind, {node.tap.position}});
  }
  Drawing drawing;
  drawing.tap(0, 0);
  hang_all(drawing, boxes, bus.length.value);
  return drawing.text();
}

}  // namespace sensorbus::report
