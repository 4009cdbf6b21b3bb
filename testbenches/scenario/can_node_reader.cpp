#include <fmt/core.h>

#include "can_reader.h"
#include "shared_keys.h"

namespace sensorbus::can {
namespace {

constexpr Time longest_loop = 1ms;

void read_loop_delay(const Setting& delay, TapSpec& tap) {
  if (delay.kind() != Setting::Kind::table) {
    tap.to_dominant = tap.to_recessive = delay.time(0ns, longest_loop);
    return;
  }
  delay.allow({"dominant", "recessive"});
  tap.to_dominant = delay.require("dominant", "\"70 ns\"").time(0ns, longest_loop);
  tap.to_recessive = delay.require("recessive", "\"100 ns\"").time(0ns, longest_loop);
}

void read_filters(const Setting& list, const IdLayout& layout, Configuration& configuration) {
  for (const Setting& table : tables_in(list, "{ id = 0x100, mask = 0x700 }")) {
    table.allow({"id", "mask", "extended"});
    Filter& filter = configuration.filters.emplace_back(Filter{read_id(table, "id", layout)});
    if (const Setting* mask = table.find("mask")) filter.mask = mask->integer(0, Id::last_extended);
  }
  if (configuration.filters.size() > reg::most_filters) {
    list.fail(fmt::format("a controller has at most {} filters", reg::most_filters));
  }
}

void read_controller(const NodeTable& table, const BusSpec& bus, NodeSpec& node) {
  std::vector<std::string> keys = NodeTable::shared_keys;
  keys.insert(keys.end(), {"type", "at", "mode", "clock_error", "join", "queue_depth", "filters",
                           "overload_frames", "class", "send", "exchange", "replay", "forward",
                           "forward_id", "max_age"});
  table.own.allow(keys);
  Configuration& configuration = node.configuration;
  if (const Setting* mode = table.own.find("mode")) {
    const std::size_t choice = mode->choice({"normal", "listen_only", "one_shot"});
    configuration.listen_only = choice == 1;
    configuration.one_shot = choice == 2;
  }
  const Setting* queue = table.find("queue");
  // A log's frames are to keep their order.
  configuration.fifo = queue != nullptr ? queue->choice({"priority", "fifo"}) == 1
                                        : table.own.find("replay") != nullptr;
  if (const Setting* recovery = table.find("recovery")) {
    const bool timed = recovery->text().find_first_of("0123456789") != std::string::npos;
    if (timed) node.restart = recovery->time();
    configuration.manual_recovery = timed || recovery->choice({"automatic", "never"}) == 1;
  }
  if (const Setting* join = table.own.find("join")) node.join = join->time();
  if (const Setting* depth = table.own.find("queue_depth"))
    node.queue_depth = depth->integer(1, 65'536);
  if (const Setting* filters = table.own.find("filters"))
    read_filters(*filters, bus.layout, configuration);
  if (const Setting* overloads = table.own.find("overload_frames")) {
    configuration.overloads = static_cast<int>(overloads->integer(0, 2));
  }
  if (const Setting* name = table.own.find("class")) node.priority_class = read_class(*name);
}

void read_rtl(const Setting& table, NodeSpec& node) {
  table.allow({"type", "at", "mode", "clock_error", "loop_delay", "design", "parameters", "trace",
               "cycles"});
  RtlNodeSpec& spec = node.rtl.emplace(RtlNodeSpec{read_design_of(table), read_trace_span(table)});
  if (!spec.design.pins.can) {
    table.require("design", "")
        .fail(R"(this design has 1-Wire pins; a CAN node needs pins = { rx = "...", tx = "..." })");
  }
  if (const Setting* mode = table.find("mode")) {
    node.configuration.listen_only = mode->choice({"normal", "listen_only"}) == 1;
  }
  node.join = spec.design.startup;
}

}  // namespace

void read_node(const NodeTable& table, const BusSpec& bus, NodeSpec& node) {
  const Setting* type = table.own.find("type");
  const bool rtl = type != nullptr ? type->choice({"controller", "rtl"}) == 1
                                   : table.own.find("design") != nullptr;
  rtl ? read_rtl(table.own, node) : read_controller(table, bus, node);
  if (const Setting* at = table.own.find("at")) node.tap.position = read_position(*at, bus.length);
  if (const Setting* delay = table.find("loop_delay")) read_loop_delay(*delay, node.tap);
}

}  // namespace sensorbus::can
