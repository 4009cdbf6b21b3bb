#include "shared_keys.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "registry.h"

namespace sensorbus {

Metres read_position(const Setting& at, Metres length) {
  if (trim(at.spelling()).ends_with('%')) {
    return {length.value * at.quantity(Fraction{0}, Fraction{1}).value};
  }
  const Metres position = at.quantity(Metres{0}, Metres{1e6});
  // Feet and metres may differ in the last place.
  if (position.value > length.value * (1 + 1e-9)) {
    at.fail(fmt::format("'{}' is beyond the end of the cable, which is {} long", at.spelling(),
                        to_text(length)));
  }
  return std::min(position, length);
}

rtl::Design read_design_of(const Setting& table) {
  const Setting& file = table.require("design", "\"my_design.toml\"");
  const auto named = registered_designs().find(file.spelling());
  const std::string path = named != registered_designs().end() ? named->second : file.file();
  rtl::Design design = rtl::read_design(Setting::load(path, file.origin()));
  if (const Setting* parameters = table.find("parameters"))
    rtl::read_parameters(*parameters, design);
  if (const Setting* error = table.find("clock_error"))
    design.clock_error = rtl::read_clock_error(*error);
  rtl::read_cycles(table, design);
  return design;
}

std::optional<std::pair<Time, Time>> read_trace_span(const Setting& table) {
  const Setting* trace = table.find("trace");
  if (trace == nullptr) return std::nullopt;
  trace->allow({"from", "until"});
  const Time from = trace->require("from", "\"1 ms\"").time();
  return std::pair{from, trace->require("until", "\"3 ms\"").time(from)};
}

}  // namespace sensorbus
