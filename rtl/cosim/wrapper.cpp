#include "wrapper.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::rtl {
namespace {

using Direction = Port::Direction;

std::string_view name_of(Direction direction) {
  return direction == Direction::input    ? "input"
         : direction == Direction::output ? "output"
                                          : "inout";
}

class Connections {
 public:
  explicit Connections(const Interface& interface) : interface_(interface) {}

  const Port& connect(const Named& named, Direction direction, const std::string& to) {
    const auto port = std::find_if(interface_.ports.begin(), interface_.ports.end(),
                                   [&](const Port& p) { return p.name == named.name; });
    if (port == interface_.ports.end()) {
      throw InputError(named.origin,
                       fmt::format("{} has no port '{}'; its ports are {}", interface_.module,
                                   named.name, describe_ports(interface_)));
    }
    if (port->direction != direction) {
      throw InputError(
          named.origin,
          fmt::format("'{}' is an {}, but an {} is needed here; the ports are {}", named.name,
                      name_of(port->direction), name_of(direction), describe_ports(interface_)));
    }
    if (!used_.insert(named.name).second) {
      throw InputError(named.origin, fmt::format("the port '{}' is named twice", named.name));
    }
    lines_.push_back(fmt::format(".{}({})", named.name, to));
    return *port;
  }

  void pin(const Named& named, Direction direction, const std::string& to) {
    if (!named || connect(named, direction, to).width == 1) return;
    throw InputError(named.origin, fmt::format("'{}' must be one bit wide; the ports are {}",
                                               named.name, describe_ports(interface_)));
  }

  // A floating input would read 0 here and anything on the board, so it is never assumed.
  void require_all_inputs(const std::string& file) const {
    std::vector<std::string> floating;
    for (const Port& port : interface_.ports) {
      if (port.direction == Direction::input && !used_.contains(port.name))
        floating.push_back(port.name);
    }
    if (floating.empty()) return;
    throw InputError({file},
                     fmt::format("nothing drives {} of {}; name each input as the clock, the "
                                 "reset or a pin, or tie it, as in tie = {{ {} = 0 }}",
                                 listing(floating, "and"), interface_.module, floating.front()));
  }

  std::string text() const { return join(lines_, ",\n    "); }

 private:
  const Interface& interface_;
  std::set<std::string> used_;
  std::vector<std::string> lines_;
};

void tie(const Design& design, const Assignment& assignment, Connections& connections) {
  const int width =
      connections.connect(assignment.target, Direction::input, design.literal(assignment)).width;
  const std::int64_t value = assignment.number.value_or(0);
  if (width > 0 && width < 64 && (value >> width > 0 || value >> (width - 1) < -1)) {
    throw InputError(assignment.target.origin,
                     fmt::format("{} does not fit '{}', which has {}", value,
                                 assignment.target.name, counted(width, "bit")));
  }
}

std::pair<std::string, std::string> pull_and_drive(const Pins& pins) {
  // Verilator knows which drivers of an inout are on only inside the module that has it as a port.
  // There a low pad is `!== z` only if the design itself pulls, even while the line is low anyway.
  if (pins.inout) return {"~pad & (pad !== 1'bz)", "pad & ~line"};
  if (pins.pull_low) return {"out", "1'b0"};
  if (pins.enable) return {"enable & ~out", "enable & out"};
  if (pins.enable_low) return {"~enable & ~out", "~enable & out"};
  return {"~out", "1'b0"};
}

// Plain Verilog-2001, for designs that need that language mode.
constexpr std::string_view wrapper_text = R"(/* verilator lint_off WIDTH */
/* verilator lint_off PINMISSING */
/* verilator lint_off UNOPTFLAT */
/* verilator lint_off TIMESCALEMOD */
/* verilator coverage_off */
module sensorbus_pins(input wire clk, input wire reset, input wire line,
                      input wire [31:0] temperature,{pad_port}
                      output wire pull_low, output wire drive_high);
  wire out, enable;
  {top} {parameters}dut(
    {connections});
  assign pull_low = {pull_low};
  assign drive_high = {drive_high};
endmodule

module sensorbus_top(input wire clk, input wire reset, input wire line,
                     input wire [31:0] temperature,
                     output wire pull_low, output wire drive_high);{pad_net}
  sensorbus_pins pins(clk, reset, line, temperature,{pad} pull_low, drive_high);
endmodule
)";

}  // namespace

std::string describe_ports(const Interface& interface) {
  std::vector<std::string> ports;
  ports.reserve(interface.ports.size());
  for (const Port& port : interface.ports) {
    ports.push_back(fmt::format("{} ({}{})", port.name, name_of(port.direction),
                                port.width > 1 ? fmt::format(", {} bits", port.width) : ""));
  }
  return ports.empty() ? "none" : join(ports, ", ");
}

std::string make_wrapper(const Design& design, const Interface& interface) {
  Connections connections(interface);
  const Pins& pins = design.pins;
  connections.pin(design.clock, Direction::input, "clk");
  connections.pin(design.reset, Direction::input, design.reset_active_low ? "~reset" : "reset");
  connections.pin(pins.inout, Direction::inout, "pad");
  connections.pin(pins.in, Direction::input, "line");
  connections.pin(pins.pull_low ? pins.pull_low : pins.out, Direction::output, "out");
  connections.pin(pins.enable ? pins.enable : pins.enable_low, Direction::output, "enable");
  for (const Assignment& assignment : design.ties) tie(design, assignment, connections);
  connections.require_all_inputs(design.file);

  std::vector<std::string> parameters;
  parameters.reserve(design.parameters.size());
  for (const Assignment& parameter : design.parameters) {
    parameters.push_back(fmt::format(".{}({})", parameter.target.name, design.literal(parameter)));
  }
  const auto [pull_low, drive_high] = pull_and_drive(pins);
  const bool pad = static_cast<bool>(pins.inout);
  return fmt::format(
      wrapper_text, fmt::arg("top", design.top.name),
      fmt::arg("parameters", parameters.empty() ? "" : "#(" + join(parameters, ", ") + ") "),
      fmt::arg("connections", connections.text()), fmt::arg("pull_low", pull_low),
      fmt::arg("drive_high", drive_high), fmt::arg("pad_port", pad ? " inout wire pad," : ""),
      fmt::arg("pad_net",
               pad ? "\n  wire pad;\n  pullup(pad);\n  assign pad = line ? 1'bz : 1'b0;" : ""),
      fmt::arg("pad", pad ? " pad," : ""));
}

}  // namespace sensorbus::rtl
