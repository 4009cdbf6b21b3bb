#include "can_advice.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/can_rules.h>

namespace sensorbus::can {
namespace {

// Well beyond the 2 x 1.58 % that the best bit timing bears.
constexpr double hopeless_mismatch = 1.05;

// A check that returns a bool says whether it found an error.

bool check_propagation(const BusSpec& bus, const NodeSpec& node, ViolationLog& log) {
  const NodeSpec& far = farthest_from(node, bus);
  if (node.rtl || &far == &node) return false;
  const BitTiming& timing = node.configuration.timing;
  const Time trip = round_trip(node.tap, far.tap);
  const Time sample = bit_times(timing.sample_point().value, node.bitrate());
  const Time covered =
      bit_times(static_cast<double>(timing.propagation) / timing.quanta(), node.bitrate());
  if (trip <= covered) return false;
  const double metres = std::abs(node.tap.position.value - far.tap.position.value);
  const Time cable = from_seconds(2 * 5e-9 * metres);
  const std::string parts =
      fmt::format("the round trip takes {} ({} in transceivers, {} in {:.4g} m of cable)",
                  to_text(trip), to_text(trip - cable), to_text(cable), metres);
  if (trip < sample) {
    rule::report(
        log, rule::propagation_marginal, 0ns,
        fmt::format("{} is nearly too far from {}: {}, and the propagation segment covers {}",
                    far.name, node.name, parts, to_text(covered)));
    return false;
  }
  rule::report(log, rule::propagation, 0ns,
               fmt::format("{} is too far from {}: {}, but {} samples after {}; sample later, or "
                           "lower the bit rate, the length or the loop delay",
                           far.name, node.name, parts, node.name, to_text(sample)));
  return true;
}

bool check_pulse_width(const BusSpec& bus, const NodeSpec& node, ViolationLog& log) {
  for (const NodeSpec& receiver : bus.nodes) {
    if (&receiver == &node || receiver.rtl) continue;
    const Time lost = shortening(node.tap, receiver.tap);
    const Time spare =
        bit_times(1 - receiver.configuration.timing.sample_point().value, receiver.bitrate());
    if (lost <= spare) continue;
    rule::report(
        log, rule::pulse_width, 0ns,
        fmt::format("{} samples too late for the dominant bits of {}: the transceivers shorten "
                    "them by {}, and its Phase 2 is {}",
                    receiver.name, node.name, to_text(lost), to_text(spare)));
    return true;
  }
  return false;
}

bool check_receiver(const BusSpec& bus, const NodeSpec& node, ViolationLog& log) {
  if (&farthest_from(node, bus) != &node) return false;
  rule::report(log, rule::no_receiver, 0ns,
               fmt::format("nobody can acknowledge the frames of {}: {}", node.name,
                           bus.nodes.size() == 1 ? "it is alone on the bus"
                                                 : "the other nodes only listen"));
  return true;
}

// Frames that are alike to the last bit may be sent together.
bool check_ids(const BusSpec& bus, const std::vector<Stream>& streams, ViolationLog& log) {
  std::map<std::uint64_t, const Stream*> owners;
  const auto constant = [](const Stream& s) {
    return s.frame.remote || (s.message != nullptr && !s.message->random_data);
  };
  bool found = false;
  for (const Stream& stream : streams) {
    const std::uint64_t rank = Request{stream.frame, stream.priority_class}.urgency(bus.layout);
    const Stream& owner = *owners.try_emplace(rank, &stream).first->second;
    if (owner.node == stream.node ||
        (constant(owner) && constant(stream) && owner.frame == stream.frame))
      continue;
    found = true;
    rule::report(
        log, rule::duplicate_id, 0ns,
        fmt::format("{} and {} both send {}: arbitration cannot part them, so their frames "
                    "destroy each other whenever they start together",
                    owner.node->name, stream.node->name, stream.frame.id.text()));
  }
  return found;
}

void check_clocks(const BusSpec& bus, bool unexplained_errors, ViolationLog& log) {
  std::vector<const NodeSpec*> nodes;
  for (const NodeSpec& node : bus.nodes) {
    if (!node.rtl) nodes.push_back(&node);
  }
  if (nodes.size() < 2) return;
  const auto [slow, fast] = std::minmax_element(
      nodes.begin(), nodes.end(), [](auto* a, auto* b) { return a->bitrate() < b->bitrate(); });
  const double ratio = (*fast)->bitrate().value / (*slow)->bitrate().value;
  if (ratio > hopeless_mismatch) {
    return rule::report(
        log, rule::bitrate, 0ns,
        fmt::format("{} runs at {} and {} at {}: check their clocks and prescalers", (*slow)->name,
                    to_text((*slow)->bitrate()), (*fast)->name, to_text((*fast)->bitrate())));
  }
  const double off = (*slow)->bitrate().value / bus.bitrate.value;
  if (std::max(off, 1 / off) > hopeless_mismatch) {
    return rule::report(log, rule::bitrate, 0ns,
                        fmt::format("the nodes run at {}, but the bus's bitrate is {}: check their "
                                    "clocks and prescalers, or that key",
                                    to_text((*slow)->bitrate()), to_text(bus.bitrate)));
  }
  const NodeSpec& strictest = **std::min_element(nodes.begin(), nodes.end(), [](auto* a, auto* b) {
    return a->configuration.timing.tolerance() < b->configuration.timing.tolerance();
  });
  const BitTiming& timing = strictest.configuration.timing;
  const double apart = 2 * (ratio - 1) / (ratio + 1);
  if (apart <= 2 * timing.tolerance().value * (1 + 1e-9)) return;
  BitTiming wider = timing;
  ++wider.sjw;
  rule::report(
      log, unexplained_errors ? rule::clock_tolerance : rule::clock_tolerance_marginal, 0ns,
      fmt::format(
          "the clocks of {} and {} are too far apart: by {:.3g} %, and the bit timing "
          "of {} is sure to bear only {:.3g} %; it needs {}",
          (*slow)->name, (*fast)->name, 100 * apart, strictest.name, 200 * timing.tolerance().value,
          wider.tolerance() > timing.tolerance() ? "a larger sjw" : "longer phase segments"));
}

void check_load(const BusSpec& bus, const std::vector<Stream>& streams, ViolationLog& log) {
  double bits_per_second = 0;
  for (const Stream& stream : streams) {
    if (stream.message == nullptr || stream.message->schedule.count ||
        stream.node->configuration.one_shot)
      continue;
    const Frame frame{bus.layout.wrap(stream.frame.id, stream.priority_class, 0),
                      stream.frame.remote, stream.frame.dlc, stream.frame.data};
    const Bits bits = encode(frame);
    const bool varies = stream.message->random_data || bus.layout.dynamic();
    bits_per_second += (bits.count + 3 - (varies ? bits.stuffed : 0)) /
                       to_seconds(stream.message->schedule.interval);
  }
  if (bits_per_second <= bus.bitrate.value) return;
  rule::report(log, rule::load, 0ns,
               fmt::format("the traffic does not fit on the bus: it needs at least {:.1f} % of {}",
                           100 * bits_per_second / bus.bitrate.value, to_text(bus.bitrate)));
}

}  // namespace

void advise(const BusSpec& bus, bool saw_errors, ViolationLog& log) {
  const std::vector<Stream> streams = streams_of(bus);
  std::set<const NodeSpec*> senders;
  for (const Stream& stream : streams) senders.insert(stream.node);
  bool explained = false;
  for (const NodeSpec* node : senders) {
    explained = check_propagation(bus, *node, log) || explained;
    explained = check_pulse_width(bus, *node, log) || explained;
    explained = check_receiver(bus, *node, log) || explained;
  }
  explained = check_ids(bus, streams, log) || explained;
  check_clocks(bus, saw_errors && !explained, log);
  check_load(bus, streams, log);
  for (const std::string& what : bus.left_out) rule::report(log, rule::left_out, 0ns, what);
}

}  // namespace sensorbus::can
