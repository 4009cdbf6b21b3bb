// Writes a net as TINA's `.net`, as PNML, or as a drawing for Graphviz.
#pragma once

#include <string>
#include <string_view>

#include "net.h"

namespace sensorbus::petri {

std::string to_tina(const Net& net);
/// Intervals, labels and arc types are written as TINA writes them. PNML has no place for
/// priorities and notes, so they go into a `toolspecific` element of ours.
std::string to_pnml(const Net& net);
std::string to_dot(const Net& net);

/// The edges of transition number `t`, between nodes named as in p0 and t0.
std::string dot_arcs(const Transition& transition, TransitionId t);
/// A quoted Graphviz string that shows exactly this text.
std::string dot_string(std::string_view text);

}  // namespace sensorbus::petri
