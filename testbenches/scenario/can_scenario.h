// One [can.BUS] table as typed data, checked and complete. docs/can.md is its reference.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sensorbus/models/can/driver.h>
#include <sensorbus/models/can/fault.h>
#include <sensorbus/models/monitors/monitor_net.h>
#include <sensorbus/rtl/cosim/design.h>
#include <sensorbus/tlm/can/candump.h>

namespace sensorbus::can {

/// When a message is released. Times count from when its node joins.
struct Schedule {
  enum class Kind { periodic, random, continuous, reply };

  Kind kind = Kind::periodic;
  Time interval = std::chrono::years(10);  ///< the period or the mean; by default beyond any run
  Time jitter{};
  Time offset{};                      ///< for a reply, its delay
  std::uint32_t trigger = 0;          ///< the id that a reply answers
  std::optional<std::int64_t> count;  ///< none: without end

  bool ends() const { return count && kind != Kind::reply; }
};

struct MessageSpec {
  std::string name;
  Origin origin;
  Frame frame;
  bool random_data = false;
  PriorityClass priority_class = PriorityClass::low;
  Schedule schedule;
  std::optional<Time> deadline;
};

/// Messages of several frames, each of which is answered before the next is sent.
struct ExchangeSpec {
  MessageSpec request;
  std::int64_t frames = 1;
  std::string to;
  Id response;
  Time processing{};
  Fraction reject;  ///< the share of negative responses
};

struct ReplaySpec {
  CandumpLog log;
  std::int64_t frames = 0;
  std::vector<Frame> longest;  ///< for each arbitration field, the most urgent first
  Time offset{};
};

/// A 1-Wire device whose readings a gateway sends.
struct Channel {
  std::string bus;
  std::string device;
  Id id;
};

struct RtlNodeSpec {
  rtl::Design design;
  std::optional<std::pair<Time, Time>> trace;
  // `prepare` sets these.
  std::string library;
  std::string trace_file;
};

struct NodeSpec {
  std::string name;
  Origin origin;
  TapSpec tap;
  Time join{};
  Hertz oscillator;  ///< with its error
  Configuration configuration;
  std::size_t queue_depth = 1024;
  std::optional<Time> restart;  ///< after bus-off, software asks for recovery this much later
  std::optional<RtlNodeSpec> rtl;

  PriorityClass priority_class = PriorityClass::low;  ///< of what has none of its own
  std::vector<MessageSpec> messages;
  std::vector<ExchangeSpec> exchanges;
  std::optional<ReplaySpec> replay;
  std::vector<Channel> channels;
  std::optional<Time> max_age;

  BitRate bitrate() const { return configuration.timing.bitrate(oscillator); }
  bool acknowledges() const { return !configuration.listen_only; }
};

struct FaultEntry {
  static inline const std::vector<std::string> types = {"stuck", "bit", "noise"};

  std::string name;
  std::string type;
  FaultSpec spec;
  Metres position;
  std::optional<std::size_t> node;
};

struct BusSpec {
  std::string name;
  BitRate bitrate{500e3};
  Metres length{1};
  IdLayout layout;
  std::vector<NodeSpec> nodes;
  std::vector<FaultEntry> faults;
  monitors::MonitorNets monitors;
  std::vector<std::string> left_out;  ///< for each kind of thing in its files that is not sent
};

/// One id that a node sends.
struct Stream {
  const NodeSpec* node;
  Frame frame;  ///< the longest
  PriorityClass priority_class;
  const MessageSpec* message;  ///< null unless it is an entry of `send`
};

/// All that the bus's controllers send, responses and replayed logs included.
std::vector<Stream> streams_of(const BusSpec& bus);

/// The other node that acknowledges and has the longest round trip; or the node itself.
const NodeSpec& farthest_from(const NodeSpec& node, const BusSpec& bus);

}  // namespace sensorbus::can
