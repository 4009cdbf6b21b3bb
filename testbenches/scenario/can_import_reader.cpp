// Traffic that comes from elsewhere: a candump log, a DBC file, or a 1-Wire bus.
#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "can_reader.h"

namespace sensorbus::can {
namespace {

// Low in priority, as readings are not urgent.
constexpr std::uint32_t first_gateway_id = 0x600;

void add_channels(const Setting& name, const Scenario& scenario, NodeSpec& node) {
  std::vector<std::string> names;
  for (const onewire::BusSpec& bus : scenario.onewire) {
    names.push_back(bus.name);
    if (bus.name != name.text()) continue;
    if (std::any_of(node.channels.begin(), node.channels.end(),
                    [&](const Channel& channel) { return channel.bus == bus.name; })) {
      name.fail(fmt::format("'{}' is there twice", bus.name));
    }
    const std::size_t before = node.channels.size();
    for (const onewire::DeviceSpec& device : bus.devices) {
      if (device.measures()) node.channels.push_back({bus.name, device.name});
    }
    if (node.channels.size() == before)
      name.fail(fmt::format("no device on '{}' measures anything", bus.name));
    return;
  }
  name.fail(
      fmt::format("there is no 1-Wire bus '{}'; {}", name.text(), suggest(name.text(), names)));
}

// The first of `count` free ids in a row.
std::uint32_t free_ids(std::size_t count, const std::vector<Stream>& streams) {
  std::set<std::uint32_t> taken;
  for (const Stream& stream : streams) taken.insert(stream.frame.id.value);
  std::uint32_t first = first_gateway_id;
  for (const std::uint32_t id : taken) {
    if (id >= first && id < first + count) first = id + 1;
  }
  return first;
}

}  // namespace

void read_replay(const Setting& replay, BusSpec& bus, NodeSpec& node) {
  ReplaySpec spec;
  std::string interface;
  const bool detailed = replay.kind() == Setting::Kind::table;
  if (detailed) {
    replay.allow({"file", "interface", "offset"});
    if (const Setting* name = replay.find("interface")) interface = name->text();
    if (const Setting* offset = replay.find("offset")) spec.offset = offset->time();
  }
  const std::string file = (detailed ? replay.require("file", "\"drive.log\"") : replay).file();
  spec.log = CandumpLog::open(file, interface, replay.origin());
  CandumpReader log(spec.log);
  std::map<std::uint32_t, Frame> longest;
  for (; std::optional<LoggedFrame> logged = log.next(); ++spec.frames) {
    logged->frame.id = fit_id(logged->frame.id, bus.layout, {file});
    Frame& frame = longest.try_emplace(logged->frame.rank(), logged->frame).first->second;
    if (logged->frame.size() > frame.size()) frame = logged->frame;
  }
  for (const auto& [rank, frame] : longest) spec.longest.push_back(frame);
  std::vector<std::string> ids;
  ids.reserve(log.fd_ids().size());
  for (const Id id : log.fd_ids()) ids.push_back(id.text());
  if (!ids.empty()) {
    bus.left_out.push_back(
        fmt::format("CAN FD frames of {} are left out: {}", file, first_few(ids)));
  }
  if (log.error_reports() > 0) {
    bus.left_out.push_back(fmt::format("the {} in {} cannot be replayed",
                                       counted(log.error_reports(), "error report"), file));
  }
  node.replay = std::move(spec);
}

void add_dbc_messages(const Dbc& dbc, BusSpec& bus) {
  std::vector<std::string> fd;
  std::vector<std::string> multi_packet;
  std::vector<std::string> sporadic;
  for (const DbcMessage& message : dbc.messages) {
    const auto sender = std::find_if(bus.nodes.begin(), bus.nodes.end(), [&](const NodeSpec& node) {
      return node.name == message.sender;
    });
    if (message.kind != DbcMessage::Kind::classical) {
      (message.kind == DbcMessage::Kind::fd ? fd : multi_packet).push_back(message.name);
    } else if (message.period == 0ns) {
      sporadic.push_back(message.name);
    } else if (!sender->rtl) {  // a design sends its own
      const Frame frame{fit_id(message.id, bus.layout, message.origin), false,
                        static_cast<std::uint8_t>(message.length)};
      sender->messages.push_back({message.name,
                                  message.origin,
                                  frame,
                                  true,
                                  sender->priority_class,
                                  {.interval = message.period, .offset = message.offset},
                                  message.period});
    }
  }
  for (const auto& [names, what] : {std::pair{&fd, "CAN FD messages"},
                                    {&multi_packet, "J1939 messages of over 8 bytes"},
                                    {&sporadic, "messages with no cycle time"}}) {
    if (names->empty()) continue;
    bus.left_out.push_back(fmt::format("{} in {} are left out: {}", what,
                                       dbc.messages.front().origin.source,
                                       names == &fd ? listing(fd, "and") : first_few(*names)));
  }
}

void read_gateway(const Setting& table, const Scenario& scenario, BusSpec& bus, NodeSpec& node) {
  const Setting* id = table.find("forward_id");
  const Setting* max_age = table.find("max_age");
  if (table.find("forward") == nullptr && id == nullptr && max_age == nullptr) return;
  const Setting& forward = table.require("forward", "\"hall\"");
  const std::vector<Stream> others = streams_of(bus);
  for (const Setting& name : forward.items()) add_channels(name, scenario, node);
  if (max_age != nullptr) node.max_age = max_age->time(1us);
  const auto count = static_cast<std::int64_t>(node.channels.size());
  std::uint32_t next =
      id != nullptr ? id->integer(0, Id::last_extended + 1 - count) : free_ids(count, others);
  for (Channel& channel : node.channels) {
    try {
      channel.id = fit_id({next, next > Id::last_standard}, bus.layout, forward.origin());
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}; the gateway's ids count up from forward_id", error.what()));
    }
    ++next;
  }
}

}  // namespace sensorbus::can
