// The `.net` and Graphviz forms of a net.
#include <fmt/core.h>

#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/tlm/core/text.h>

#include "net_builder.h"

namespace sensorbus::petri {
namespace {

std::string heading(const char* keyword, const std::string& name, const std::string& label) {
  return fmt::format("{} {}{}", keyword, spelled(name),
                     label.empty() ? "" : " : " + spelled(label));
}

std::string weight_text(const Arc& arc) {
  for (const auto& [sign, kind] : test_arc_signs) {
    if (kind == arc.kind) return fmt::format("{}{}", sign, arc.weight);
  }
  return arc.weight > 1 ? fmt::format("*{}", arc.weight) : "";
}

const char* head_of(ArcKind kind) {
  switch (kind) {
    case ArcKind::read: return "dot";
    case ArcKind::inhibitor: return "odot";
    case ArcKind::stopwatch: return "box";
    case ArcKind::stopwatch_inhibitor: return "obox";
    default: return "normal";
  }
}

std::string caption(const std::string& name, const std::string& label, const std::string& last) {
  return dot_string(name + (label.empty() ? "" : "\n" + label) + (last.empty() ? "" : "\n" + last));
}

}  // namespace

std::string to_tina(const Net& net) {
  std::string text = fmt::format("net {}\n", spelled(net.name));
  for (const Place& place : net.places) {
    text += heading("pl", place.name, place.label);
    text += place.initial > 0 ? fmt::format(" ({})\n", place.initial) : "\n";
  }
  for (const Transition& transition : net.transitions) {
    text += heading("tr", transition.name, transition.label);
    if (transition.interval != Interval{}) text += " " + to_text(transition.interval);
    std::string outputs;
    for (const Arc& arc : transition.arcs) {
      (arc.kind == ArcKind::output ? outputs : text) +=
          " " + spelled(net.places[arc.place].name) + weight_text(arc);
    }
    text += " ->" + outputs + "\n";
  }
  for (const Priority& priority : net.priorities) {
    text += fmt::format("pr {} > {}\n", spelled(net.transitions[priority.higher].name),
                        spelled(net.transitions[priority.lower].name));
  }
  for (const Note& note : net.notes) {
    text += fmt::format("nt {} 1 {}\n", spelled(note.name), spelled(note.text));
  }
  return text;
}

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  std::size_t piece = 0;
  for (const char c : printable(text)) {
    // Graphviz refuses a string of over 16 kB, but joins strings that have a + between them.
    if (++piece > 2000 && (c & 0xC0) != 0x80) {
      quoted += "\" + \"";
      piece = 0;
    }
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c == '\n' ? "\\n" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return quoted + "\"";
}

std::string dot_arcs(const Transition& transition, TransitionId t) {
  std::string text;
  for (const Arc& arc : transition.arcs) {
    text += arc.kind == ArcKind::output ? fmt::format("  t{} -> p{}", t, arc.place)
                                        : fmt::format("  p{} -> t{}", arc.place, t);
    text += fmt::format(" [arrowhead={}{}];\n", head_of(arc.kind),
                        arc.weight > 1 ? fmt::format(", label={}", arc.weight) : "");
  }
  return text;
}

std::string to_dot(const Net& net) {
  std::string text = fmt::format("digraph {} {{\n", dot_string(net.name));
  for (PlaceId p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    const std::string tokens = place.initial > 0 ? fmt::format("({})", place.initial) : "";
    text += fmt::format("  p{} [shape=ellipse, label={}{}];\n", p,
                        caption(place.name, place.label, tokens),
                        place.initial > 0 ? ", penwidth=2" : "");
  }
  for (TransitionId t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    const bool timed = transition.interval != Interval{};
    text += fmt::format(
        "  t{} [shape=box, label={}];\n", t,
        caption(transition.name, transition.label, timed ? to_text(transition.interval) : ""));
    text += dot_arcs(transition, t);
  }
  for (const Priority& priority : net.priorities) {
    text += fmt::format("  t{} -> t{} [style=dashed, constraint=false];\n", priority.higher,
                        priority.lower);
  }
  return text + "}\n";
}

}  // namespace sensorbus::petri
