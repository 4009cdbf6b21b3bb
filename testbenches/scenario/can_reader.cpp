#include "can_reader.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/models/monitors/can_observer.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::can {
namespace {

constexpr std::size_t most_nodes = 256;

IdLayout read_layout(const Setting& table) {
  IdLayout layout;
  if (const Setting* scheme = table.find("arbitration")) {
    layout.arbitration = static_cast<Arbitration>(scheme->choice({"fixed", "dpq", "pp"}));
  }
  constexpr int both = IdLayout::other_bits;
  const Setting* priority = table.find("priority_bits");
  const Setting* id = table.find("id_bits");
  if (priority != nullptr) layout.priority_bits = static_cast<int>(priority->integer(1, both - 1));
  layout.id_bits = both - layout.priority_bits;
  if (id != nullptr) {
    layout.id_bits =
        static_cast<int>(id->integer(1, priority != nullptr ? layout.id_bits : both - 1));
    layout.priority_bits = std::min(layout.priority_bits, both - layout.id_bits);
  }
  return layout;
}

// The scenario's nodes, and then those that only the DBC file names.
void list_nodes(const Setting& table, const Dbc& dbc, BusSpec& bus) {
  std::vector<std::string> from_dbc = dbc.nodes;
  for (const DbcMessage& message : dbc.messages) {
    if (message.period > 0ns) from_dbc.push_back(message.sender);
  }
  const auto add = [&](const std::string& name, const Origin& origin) {
    if (std::none_of(bus.nodes.begin(), bus.nodes.end(),
                     [&](const NodeSpec& node) { return node.name == name; })) {
      bus.nodes.push_back({name, origin});
    }
    if (bus.nodes.size() > most_nodes)
      table.fail(fmt::format("a bus has at most {} nodes", most_nodes));
  };
  const Setting* nodes = table.find("node");
  if (nodes != nullptr) {
    for (const Setting& entry : nodes->entries()) {
      if (entry.kind() != Setting::Kind::table) {
        entry.fail(fmt::format("each node has a name and a table of its own, as in [{}.pump]",
                               nodes->path()));
      }
      const bool known = std::find(from_dbc.begin(), from_dbc.end(), entry.key()) != from_dbc.end();
      if (!known && entry.find("type") == nullptr) nodes->refuse_if_new(entry, "node");
      add(entry.key(), entry.origin());
    }
  }
  for (const std::string& name : from_dbc) add(name, table.origin());
  // Many files name no nodes, and leave every message unassigned. Somebody must be listening.
  if (nodes == nullptr && !dbc.messages.empty()) {
    if (bus.nodes.size() < 2) add("receiver", table.origin());
  } else if (bus.nodes.empty()) {
    table.fail(fmt::format("this bus has no node; add one, as in [{}.node.pump]", table.path()));
  }
}

const Setting& table_of(const NodeSpec& node, const Setting& bus_table) {
  static const Setting empty;
  const Setting* nodes = bus_table.find("node");
  const Setting* own = nodes != nullptr ? nodes->find(node.name) : nullptr;
  return own != nullptr ? *own : empty;
}

void read_nodes(const Setting& table, BusSpec& bus) {
  const auto gaps = static_cast<double>(std::max<std::size_t>(bus.nodes.size() - 1, 1));
  Time startup{};
  for (NodeSpec& node : bus.nodes) {
    node.tap.position = {bus.length.value * (static_cast<double>(&node - bus.nodes.data()) / gaps)};
    read_node({table_of(node, table), table}, bus, node);
    if (node.rtl) startup = std::max(startup, node.rtl->design.startup);
  }
  for (NodeSpec& node : bus.nodes) {
    const Setting& own = table_of(node, table);
    if (node.rtl) continue;
    if (own.find("join") == nullptr) node.join = startup;
    if (!read_timing({own, table}, bus, node)) continue;
    BitTiming& timing = node.configuration.timing;
    timing.fit_propagation(to_seconds(round_trip(node.tap, farthest_from(node, bus).tap)) *
                           node.bitrate().value * timing.quanta());
  }
  if (bus.layout.arbitration == Arbitration::dpq &&
      bus.nodes.size() - 1 > bus.layout.lowest_priority()) {
    table.fail(
        fmt::format("DPQ gives each node a priority of its own, and {} cannot number {}; "
                    "raise priority_bits",
                    counted(bus.layout.priority_bits, "bit"), counted(bus.nodes.size(), "node")));
  }
}

// Endless traffic runs for as long as something else does.
void require_an_end(const Setting& table, const BusSpec& bus, const Scenario& scenario) {
  if (scenario.duration || !scenario.onewire.empty()) return;
  const auto refuse = [](const Origin& origin, const std::string& what) {
    throw InputError(origin, what +
                                 " never ends, so the scenario needs a duration, such as "
                                 "duration = \"1 s\"");
  };
  for (const NodeSpec& node : bus.nodes) {
    const auto check = [&](const MessageSpec& message) {
      if (message.schedule.count || message.schedule.kind == Schedule::Kind::reply) return;
      refuse(node.origin, fmt::format("{}: the traffic of {}", table.path(), node.name));
    };
    std::for_each(node.messages.begin(), node.messages.end(), check);
    for (const ExchangeSpec& exchange : node.exchanges) check(exchange.request);
    if (node.rtl) refuse(node.origin, fmt::format("{}: the design of {}", table.path(), node.name));
  }
}

}  // namespace

std::size_t find_node(const Setting& name, const BusSpec& bus) {
  std::vector<std::string> names;
  for (const NodeSpec& node : bus.nodes) {
    if (node.name == name.text()) return names.size();
    names.push_back(node.name);
  }
  name.fail(fmt::format("there is no node '{}'; {}", name.text(), suggest(name.text(), names)));
}

BusSpec read_bus(const Setting& table, const Scenario& scenario) {
  std::vector<std::string> keys = NodeTable::shared_keys;
  keys.insert(keys.end(), {"length", "arbitration", "priority_bits", "id_bits", "dbc", "monitors",
                           "node", "fault"});
  table.allow(keys);
  BusSpec bus{.name = table.key(), .layout = read_layout(table)};
  table.update("length", bus.length, {0}, {100'000});
  Dbc dbc;
  if (const Setting* file = table.find("dbc")) {
    dbc = parse_dbc(read_text(file->file(), file->origin()), file->file());
  }
  const Setting* bitrate = table.find("bitrate");
  bus.bitrate =
      bitrate != nullptr ? bitrate->parsed(parse_bitrate) : dbc.bitrate.value_or(bus.bitrate);

  list_nodes(table, dbc, bus);
  read_nodes(table, bus);
  add_dbc_messages(dbc, bus);
  for (NodeSpec& node : bus.nodes) read_traffic(table_of(node, table), bus, node);
  for (NodeSpec& node : bus.nodes) read_gateway(table_of(node, table), scenario, bus, node);
  for (const Stream& stream : streams_of(bus)) {
    if (stream.node->acknowledges()) continue;
    throw InputError(stream.node->origin, fmt::format("{} only listens, so it cannot send {}",
                                                      stream.node->name, stream.frame.id.text()));
  }
  require_an_end(table, bus, scenario);
  if (const Setting* faults = table.find("fault")) read_faults(*faults, bus);

  bus.monitors = shipped_monitors(std::any_of(
      bus.nodes.begin(), bus.nodes.end(), [](const NodeSpec& n) { return !n.exchanges.empty(); }));
  if (const Setting* files = table.find("monitors")) {
    for (const Setting& file : files->items())
      add_monitor(bus.monitors, file.file(), file.origin());
  }
  return bus;
}

}  // namespace sensorbus::can
