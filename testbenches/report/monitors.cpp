// Monitors, drawn with their firing counts.
#include <fmt/core.h>

#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/tlm/core/text.h>

#include "sections.h"

namespace sensorbus::report {
namespace {

// Graphviz takes minutes over a few thousand.
constexpr std::size_t most_arcs = 400;

std::string drawing_of(const monitors::MonitorNet& monitor, const Json& firings) {
  const petri::Net& net = monitor.net;
  std::string text =
      "digraph { rankdir=LR; nodesep=0.12; ranksep=0.3; nslimit=2; mclimit=0.5\n"
      "node [fontname=Helvetica, fontsize=10, height=0.3, margin=0.06]\n"
      "edge [arrowsize=0.6, color=\"#8a939e\", fontsize=9]\n";
  for (petri::PlaceId p = 0; p < net.places.size(); ++p) {
    text += fmt::format("p{} [label={}, penwidth={}]\n", p, petri::dot_string(net.places[p].name),
                        net.places[p].initial > 0 ? 3 : 1);
  }
  for (petri::TransitionId t = 0; t < net.transitions.size(); ++t) {
    const petri::Transition& transition = net.transitions[t];
    const auto count = firings.value(transition.name, std::uint64_t{0});
    const char* colour =
        count == 0 ? "#ffffff" : (monitor.bindings[t].rule.empty() ? "#d9f0e1" : "#f4a9a3");
    text +=
        fmt::format("t{} [shape=box, style=filled, fillcolor=\"{}\", label={}, tooltip={}{}]\n", t,
                    colour, petri::dot_string(fmt::format("{} \u00D7 {}", transition.name, count)),
                    petri::dot_string(replace_all(transition.label, "\\", "/")),
                    count == 0 ? R"(, color="#b9c0c8", fontcolor="#6b7580")" : "");
    text += petri::dot_arcs(transition, t);
  }
  return text + "}\n";
}

}  // namespace

void add_monitors(Page& page, const monitors::MonitorNets& nets, const Json& statistics) {
  page.heading("Monitors");
  page.paragraph(
      "Each is a Petri net that watches the wire. Ovals are states, and a bold one is where it "
      "starts. "
      "Boxes are steps, with how often each was taken: green if lawful, red if it reports a rule, "
      "and white if never.",
      Tone::muted);
  std::vector<std::string> idle;
  for (const monitors::MonitorNet& monitor : nets) {
    const petri::Net& net = monitor.net;
    if (!statistics.contains(net.name)) continue;
    const Json& firings = statistics[net.name]["firings"];
    std::uint64_t total = 0;
    std::uint64_t reports = 0;
    std::size_t arcs = 0;
    std::vector<Row> rows;
    for (petri::TransitionId t = 0; t < net.transitions.size(); ++t) {
      const auto count = firings.value(net.transitions[t].name, std::uint64_t{0});
      const std::string& rule = monitor.bindings[t].rule;
      total += count;
      reports += rule.empty() ? 0 : count;
      arcs += net.transitions[t].arcs.size();
      if (count > 0) rows.push_back({net.transitions[t].name, std::to_string(count), rule});
    }
    if (total == 0) {
      idle.push_back(net.name);
      continue;
    }
    page.fold(
        fmt::format("{}: {}{}", net.name, counted(total, "firing"),
                    reports > 0 ? fmt::format(", {} of them reporting a rule", reports) : ""));
    if (arcs + net.places.size() + net.transitions.size() <= most_arcs)
      page.drawing(drawing_of(monitor, firings));
    page.table({"Step", "Firings", "Reports"}, rows);
    page.unfold();
  }
  if (!idle.empty())
    page.paragraph("These never fired: " + listing(idle, "and") + ".", Tone::muted);
}

}  // namespace sensorbus::report
