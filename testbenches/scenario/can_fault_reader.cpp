#include <fmt/core.h>

#include "can_reader.h"
#include "shared_keys.h"

namespace sensorbus::can {
namespace {

struct Target {
  const char* name;
  std::optional<Field> field;
  int bits;
};

constexpr Target targets[] = {{"identifier", Field::identifier, 29},
                              {"length", Field::length, 4},
                              {"data", Field::data, 64},
                              {"crc", Field::crc, 15},
                              {"crc_delimiter", Field::crc_delimiter, 1},
                              {"ack", Field::ack, 1},
                              {"ack_delimiter", Field::ack_delimiter, 1},
                              {"end_of_frame", Field::end_of_frame, 7},
                              {"stuff", std::nullopt, 29}};

FaultSpec::InFrame read_target(const Setting& table, const Setting& field, const BusSpec& bus) {
  const Target& target = choose_named(field, targets);
  FaultSpec::InFrame in_frame{target.field};
  if (const Setting* bit = table.find("bit"))
    in_frame.bit = static_cast<int>(bit->integer(0, target.bits - 1));
  if (const Setting* count = table.find("count")) {
    in_frame.count = count->spelling() == "all" ? INT64_MAX : count->integer(1, INT64_MAX);
  }
  if (const Setting* id = table.find("id")) {
    if (target.field == Field::identifier)
      id->fail("a frame's id is not known until its identifier is over");
    in_frame.id = read_id(table, "id", bus.layout);
  }
  return in_frame;
}

FaultEntry read_fault(const Setting& table, const BusSpec& bus) {
  FaultEntry fault{table.key(),
                   FaultEntry::types[table.require("type", "\"bit\"").choice(FaultEntry::types)]};
  FaultSpec& spec = fault.spec;
  const Setting* field = fault.type == "bit" ? table.find("field") : nullptr;
  std::vector<std::string> keys = {"type", "enabled", "level", "time", "at", "node"};
  if (fault.type == "bit") keys.emplace_back("field");
  if (fault.type == "noise") keys.emplace_back("bit_error_rate");
  if (field != nullptr) keys.insert(keys.end(), {"bit", "id", "extended", "count"});
  if (field != nullptr || fault.type != "bit") keys.emplace_back("duration");
  table.allow(keys);

  if (const Setting* time = table.find("time")) spec.from = time->time();
  if (const Setting* duration = table.find("duration"))
    spec.until = spec.from + duration->time(1ns);
  if (field != nullptr) {
    spec.kind = read_target(table, *field, bus);
  } else if (fault.type == "bit") {
    if (table.find("time") == nullptr)
      table.fail(R"(say which bit, as in time = "2 ms" or field = "crc")");
    spec.until = spec.from + bit_times(1, bus.bitrate);
  } else if (fault.type == "noise") {
    const Setting& rate = table.require("bit_error_rate", "1e-4");
    const double value = rate.parsed(parse_number);
    if (value < 0 || value > 0.5)
      rate.fail(fmt::format("{} is out of range; it must be from 0 to 0.5", value));
    spec.kind = FaultSpec::Noise{value};
  }
  spec.force = fault.type == "stuck" ? Force::low : Force::inverted;
  if (const Setting* level = table.find("level")) {
    spec.force = static_cast<Force>(level->choice({"dominant", "recessive", "inverted"}));
  }
  if (const Setting* node = table.find("node")) fault.node = find_node(*node, bus);
  fault.position = bus.nodes[fault.node.value_or(0)].tap.position;
  if (const Setting* at = table.find("at")) fault.position = read_position(*at, bus.length);
  return fault;
}

}  // namespace

void read_faults(const Setting& table, BusSpec& bus) {
  for (const Setting& entry : table.entries()) {
    if (entry.find("type") == nullptr) table.refuse_if_new(entry, "fault");
    FaultEntry fault = read_fault(entry, bus);
    const Setting* enabled = entry.find("enabled");
    if (enabled == nullptr || enabled->flag()) bus.faults.push_back(std::move(fault));
  }
}

}  // namespace sensorbus::can
