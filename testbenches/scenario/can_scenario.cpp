#include "can_scenario.h"

namespace sensorbus::can {

std::vector<Stream> streams_of(const BusSpec& bus) {
  std::vector<Stream> streams;
  for (const NodeSpec& node : bus.nodes) {
    for (const MessageSpec& message : node.messages) {
      streams.push_back({&node, message.frame, message.priority_class, &message});
    }
    for (const ExchangeSpec& exchange : node.exchanges) {
      const PriorityClass of = exchange.request.priority_class;
      streams.push_back({&node, exchange.request.frame, of});
      for (const NodeSpec& other : bus.nodes) {
        if (other.name == exchange.to)
          streams.push_back({&other, {exchange.response, false, 2}, of});
      }
    }
    for (const Channel& channel : node.channels) {
      streams.push_back({&node, {channel.id, false, 8}, node.priority_class});
    }
    if (!node.replay) continue;
    for (const Frame& frame : node.replay->longest)
      streams.push_back({&node, frame, node.priority_class});
  }
  return streams;
}

const NodeSpec& farthest_from(const NodeSpec& node, const BusSpec& bus) {
  const NodeSpec* farthest = &node;
  for (const NodeSpec& other : bus.nodes) {
    if (&other == &node || !other.acknowledges()) continue;
    if (farthest == &node ||
        round_trip(node.tap, other.tap) > round_trip(node.tap, farthest->tap)) {
      farthest = &other;
    }
  }
  return *farthest;
}

}  // namespace sensorbus::can
