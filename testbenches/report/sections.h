// The parts that reports are made of. Each reads the JSON of a result.
#pragma once

#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/testbenches/scenario/scenario.h>

#include "page.h"

namespace sensorbus::report {

constexpr std::string_view margins_of_a_failure =
    "Margins cover only the pulses that arrived, ringing included. So where a run fails, a good "
    "margin does not clear the bus.";

/// What a margin of a run, such as "hall.low_level", measures.
std::string_view meaning_of(std::string_view margin);
/// Each as a bar against its limit, and in a table. `margins` is a run's or a validation's.
void add_margins(Page& page, const Json& margins);
/// Nothing unless the result has a `comparison`.
void add_comparison(Page& page, const Json& result);

/// Each net that has an entry in `statistics`, drawn with its firing counts.
void add_monitors(Page& page, const monitors::MonitorNets& nets, const Json& statistics);

/// As Graphviz graphs.
std::string layout_of(const onewire::BusSpec& bus);
std::string layout_of(const can::BusSpec& bus);

/// Simulates the bus again up to its worst slot, and draws the voltages there.
void add_worst_slot(Page& page, const Scenario& scenario, const onewire::BusSpec& bus,
                    const Json& result);
/// Draws a recording around its first violation, or else at its start.
void add_excerpt(Page& page, const std::string& signal, Time span, const Json& result);

}  // namespace sensorbus::report
