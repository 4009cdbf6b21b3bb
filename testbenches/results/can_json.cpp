#include "json.h"
#include "result.h"

namespace sensorbus::can {
namespace {

using sensorbus::json_of;

Json keys_of(Id id) {
  return {{"id", id.value}, {"extended", id.extended}};
}

Json timing_of(const BitTiming& timing, BitRate bitrate) {
  return {{"bitrate", bitrate.value},
          {"sample_point", timing.sample_point().value},
          {"quantum_s", 1 / bitrate.value / timing.quanta()},
          {"prescaler", timing.prescaler},
          {"propagation", timing.propagation},
          {"phase1", timing.phase1},
          {"phase2", timing.phase2},
          {"sjw", timing.sjw},
          {"clock_tolerance", timing.tolerance().value}};
}

void add_traffic(const NodeResult& node, Json& json) {
  Json& messages = json["messages"] = Json::object();
  for (const auto& [word, message] : node.messages) {
    Json& entry = messages[message.id.digits()] = keys_of(message.id);
    entry.update({{"name", message.name},
                  {"sent", message.sent},
                  {"dropped", message.dropped},
                  {"missed_deadlines", message.missed_deadlines},
                  {"latency", json_of(message.latency)},
                  {"worst_case_s", seconds_or_null(message.worst_case)},
                  {"deadline_s", seconds_or_null(message.deadline)}});
  }
  for (const ExchangeResult& exchange : node.exchanges) {
    Json& entry = json["exchanges"][exchange.id.digits()] = keys_of(exchange.id);
    entry.update({{"to", exchange.to},
                  {"negative_responses", exchange.negative_responses},
                  {"missed_deadlines", exchange.missed_deadlines},
                  {"latency", json_of(exchange.latency)}});
  }
  if (node.ages.count > 0) {
    json["reading_age"] = json_of(node.ages);
    json["readings_left_out"] = node.ages.count - node.readings.size();
  }
  for (const ForwardedReading& reading : node.readings) {
    Json entry = {{"bus", reading.bus}, {"device", reading.device}};
    entry.update(keys_of(reading.id));
    entry.update({{"value", reading.value},
                  {"unit", reading.unit},
                  {"time_s", to_seconds(reading.received)},
                  {"age_s", to_seconds(reading.age)}});
    json["readings"].push_back(std::move(entry));
  }
}

Json json_of_node(const NodeResult& node) {
  Json json = {{"type", node.timing ? "controller" : "rtl"},
               {"at_m", node.position.value},
               {"tec", nullptr},
               {"rec", nullptr},
               {"state", nullptr}};
  if (!node.timing) return json;
  json.update({{"tec", node.counters.tec},
               {"rec", node.counters.rec},
               {"state", state_names[static_cast<int>(node.counters.state())]},
               {"sent", node.sent},
               {"received", node.received},
               {"lost_arbitrations", node.lost_arbitrations},
               {"longest_wait_s", to_seconds(node.longest_wait)},
               {"bus_offs", node.bus_offs}});
  for (std::size_t i = 0; i < error_names.size(); ++i) {
    json["errors"][std::string(error_names[i])] = node.errors[i];
  }
  json["timing"] = timing_of(*node.timing, node.bitrate);
  add_traffic(node, json);
  return json;
}

}  // namespace

Json json_of_bus(const BusResult& bus, const Result& result) {
  const TrafficStatistics& traffic = bus.traffic;
  Json json = {{"bitrate", bus.bitrate.value},
               {"frames", traffic.frames},
               {"error_frames", traffic.error_frames},
               {"overload_frames", traffic.overload_frames},
               {"ids", Json::object()},
               {"nodes", Json::object()},
               {"faults", Json::array()}};
  for (const auto& [word, count] : bus.ids) json["ids"][Id::from_word(word).digits()] = count;
  for (const NodeResult& node : bus.nodes) json["nodes"][node.name] = json_of_node(node);
  for (const FaultResult& fault : bus.faults) {
    json["faults"].push_back(
        {{"name", fault.name}, {"type", fault.type}, {"strikes", fault.strikes}});
  }
  const std::optional<double> fairness = bus.fairness();
  json["statistics"] = {
      {"load", result.rate(to_seconds(traffic.busy))},
      {"frames_per_s", result.rate(static_cast<double>(traffic.frames))},
      {"payload_bits", traffic.payload_bits},
      {"payload_bits_per_s", result.rate(static_cast<double>(traffic.payload_bits))}};
  if (!bus.nodes.empty()) {
    json["statistics"].update({{"lost_arbitrations", bus.lost_arbitrations()},
                               {"missed_deadlines", bus.missed_deadlines()},
                               {"fairness", fairness ? Json(*fairness) : Json()}});
  }
  json["rules"] = json_of(bus.log);
  json["monitors"] = json_of(traffic.monitors);
  return json;
}

}  // namespace sensorbus::can
