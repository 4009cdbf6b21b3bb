#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "can_reader.h"

namespace sensorbus::can {
namespace {

using Kind = Schedule::Kind;

bool is_set(const Setting& table, std::string_view key) {
  const Setting* flag = table.find(key);
  return flag != nullptr && flag->flag();
}

std::uint32_t read_id_value(const Setting& id) {
  if (id.kind() != Setting::Kind::integer)
    id.fail("an id is a number without quotes, such as 0x1A3");
  const std::int64_t value = id.integer(INT64_MIN, INT64_MAX);
  if (value < 0 || value > Id::last_extended) {
    id.fail(fmt::format(
        "the id {:#x} is out of range; the last is 0x7FF, or 0x1FFFFFFF if extended", value));
  }
  return value;
}

void read_payload(const Setting& table, MessageSpec& message) {
  Frame& frame = message.frame;
  const Setting* data = table.find("data");
  const Setting* length = table.find("length");
  frame.remote = is_set(table, "remote");
  if (data != nullptr && frame.remote) data->fail("a remote frame has no data, only a length");
  if (data != nullptr) {
    std::string text;
    if (data->kind() != Setting::Kind::list) text = data->text();
    for (const Setting& byte :
         data->kind() == Setting::Kind::list ? data->items() : std::vector<Setting>{}) {
      text += fmt::format("{:02X}", byte.integer(0, 255));
    }
    try {
      frame.parse_data(text);
    } catch (const InputError& error) {
      data->fail(error.what());
    }
  }
  if (length == nullptr) return;
  const std::int64_t bytes = length->integer(0, 8);
  if (data != nullptr && bytes != frame.dlc) {
    length->fail(fmt::format("the data has {}, not {}", counted(frame.dlc, "byte"), bytes));
  }
  frame.dlc = bytes;
  message.random_data = data == nullptr && frame.size() > 0;
}

Schedule read_schedule(const Setting& table) {
  Schedule schedule;
  std::vector<std::string> given;
  const auto choose = [&](const char* key, Kind kind) {
    const Setting* found = table.find(key);
    if (found == nullptr || (kind == Kind::continuous && !found->flag())) return;
    given.emplace_back(key);
    if (given.size() > 1) found->fail(fmt::format("give only one of {}", listing(given, "and")));
    schedule.kind = kind;
    if (kind == Kind::reply) schedule.trigger = read_id_value(*found);
    if (kind == Kind::periodic || kind == Kind::random) schedule.interval = found->time(10us);
  };
  choose("period", Kind::periodic);
  choose("mean_interval", Kind::random);
  choose("continuous", Kind::continuous);
  choose("reply_to", Kind::reply);
  if (given.empty()) schedule.count = 1;
  if (const Setting* count = table.find("count")) {
    schedule.count = count->integer(1, INT64_MAX);
    if (given.empty() && schedule.count > 1) schedule.kind = Kind::continuous;
  }
  if (const Setting* offset = table.find("offset")) schedule.offset = offset->time();
  if (const Setting* jitter = table.find("jitter"))
    schedule.jitter = jitter->time(0ns, schedule.interval);
  return schedule;
}

MessageSpec read_message(const Setting& table, std::vector<std::string> keys, const BusSpec& bus,
                         const NodeSpec& node) {
  keys.insert(keys.end(), {"name", "id", "extended", "length", "class", "period", "mean_interval",
                           "continuous", "count", "offset", "jitter", "deadline"});
  table.allow(keys);
  MessageSpec message{.origin = table.origin(),
                      .frame = {read_id(table, "id", bus.layout)},
                      .priority_class = node.priority_class,
                      .schedule = read_schedule(table)};
  read_payload(table, message);
  if (const Setting* name = table.find("name")) message.name = name->text();
  if (const Setting* name = table.find("class")) message.priority_class = read_class(*name);
  const Setting* deadline = table.find("deadline");
  if (deadline == nullptr && table.find("period") != nullptr)
    message.deadline = message.schedule.interval;
  if (deadline != nullptr && deadline->spelling() != "none") message.deadline = deadline->time(1us);
  return message;
}

ExchangeSpec read_exchange(const Setting& table, const BusSpec& bus, const NodeSpec& node) {
  ExchangeSpec exchange{
      read_message(table, {"to", "response_id", "frames", "processing", "reject"}, bus, node)};
  const Setting* length = table.find("length");
  exchange.request.frame.dlc = length != nullptr ? length->integer(1, 8) : 8;
  exchange.request.random_data = true;
  const Setting& to = table.require("to", "\"valve\"");
  exchange.to = bus.nodes[find_node(to, bus)].name;
  if (exchange.to == node.name) to.fail("a node does not receive its own frames");
  exchange.response = read_id(table, "response_id", bus.layout);
  if (const Setting* frames = table.find("frames")) exchange.frames = frames->integer(1, 256);
  if (const Setting* processing = table.find("processing"))
    exchange.processing = processing->time();
  table.update("reject", exchange.reject, {0}, {0.99});
  return exchange;
}

// An exchange's frames are told apart by their ids alone.
void refuse_shared_ids(const Setting& table, const ExchangeSpec& exchange, const BusSpec& bus) {
  for (const Id id : {exchange.request.frame.id, exchange.response}) {
    int users = 0;
    for (const Stream& stream : streams_of(bus)) users += stream.frame.id == id ? 1 : 0;
    if (users > 1)
      table.fail(fmt::format("an exchange needs two ids of its own, and {} is taken", id.text()));
  }
}

}  // namespace

std::vector<Setting> tables_in(const Setting& list, std::string_view example) {
  if (list.kind() == Setting::Kind::table) return {list};
  std::vector<Setting> tables = list.items();
  for (const Setting& item : tables) {
    if (item.kind() != Setting::Kind::table)
      item.fail(fmt::format(
          "a list of tables is needed, with quotes around the times and text in them, as in [{}]",
          example));
  }
  return tables;
}

Id fit_id(Id id, const IdLayout& layout, const Origin& origin) {
  if (!layout.dynamic()) return id;
  if (id.value > layout.last_id()) {
    throw InputError(origin,
                     fmt::format("the id {} is out of range: under DPQ and PP it has id_bits = {}",
                                 id.text(), layout.id_bits));
  }
  return layout.as_received(id);
}

Id read_id(const Setting& table, std::string_view key, const IdLayout& layout) {
  const Setting& setting = table.require(key, "0x1A3");
  const Id id{read_id_value(setting), is_set(table, "extended")};
  if (!id.extended && id.value > Id::last_standard) {
    setting.fail(fmt::format("the id {} is out of range; the last is 0x7FF, unless extended = true",
                             id.text()));
  }
  return fit_id(id, layout, setting.origin());
}

PriorityClass read_class(const Setting& name) {
  return static_cast<PriorityClass>(
      name.choice({"time_critical", "high", "low", "time_available"}));
}

void read_traffic(const Setting& table, BusSpec& bus, NodeSpec& node) {
  if (const Setting* list = table.find("send")) {
    for (const Setting& item :
         tables_in(*list, R"({ id = 0x222, data = "00 11", period = "10 ms" })")) {
      node.messages.push_back(read_message(item, {"data", "remote", "reply_to"}, bus, node));
    }
  }
  if (const Setting* replay = table.find("replay")) read_replay(*replay, bus, node);
  if (const Setting* list = table.find("exchange")) {
    for (const Setting& item :
         tables_in(*list, R"({ id = 0x300, to = "valve", response_id = 0x301 })")) {
      node.exchanges.push_back(read_exchange(item, bus, node));
      refuse_shared_ids(item, node.exchanges.back(), bus);
    }
  }
}

}  // namespace sensorbus::can
