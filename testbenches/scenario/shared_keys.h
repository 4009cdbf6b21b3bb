// Keys that mean the same on every kind of bus.
#pragma once

#include <sensorbus/rtl/cosim/design.h>

namespace sensorbus {

/// The one of `choices` whose `name` the setting gives.
template <class Range>
const auto& choose_named(const Setting& setting, const Range& choices) {
  std::vector<std::string> names;
  names.reserve(std::size(choices));
  for (const auto& choice : choices) names.emplace_back(choice.name);
  return choices[setting.choice(names)];
}

/// A length, or a share of `length`.
Metres read_position(const Setting& at, Metres length);

/// The file that `design` names, changed by the table's `parameters`, `clock_error` and `cycles`.
rtl::Design read_design_of(const Setting& table);
/// The table's `trace`.
std::optional<std::pair<Time, Time>> read_trace_span(const Setting& table);

}  // namespace sensorbus
