#include <sensorbus/tlm/core/text.h>

#include "json.h"
#include "result.h"

namespace sensorbus::onewire {
namespace {

Json json_of(const std::optional<Rom>& rom) {
  return rom ? Json(rom->text()) : Json();
}

void add_margins(const TapMargins& margins, Json& json) {
  json["margins"] = Json::object();
  for (std::size_t i = 0; i < margins.worst.size(); ++i) {
    const std::optional<TapMargins::Worst>& worst = margins.worst[i];
    if (!worst) continue;
    const TapMargins::Description& kind = TapMargins::kinds[i];
    json["margins"][std::string(kind.name)] = {{"unit", kind.in_volts ? "V" : "s"},
                                               {"worst", worst->value},
                                               {"limit", worst->limit},
                                               {"margin", worst->margin},
                                               {"time_s", to_seconds(worst->time)}};
  }
  if (margins.extremes.lowest > margins.extremes.highest) return;
  json["lowest_v"] = margins.extremes.lowest;
  json["highest_v"] = margins.extremes.highest;
}

Json json_of(const PowerTotals& power) {
  Json curve = Json::array();
  for (const PowerTotals::Sample& sample : power.curve) {
    curve.push_back({{"time_s", to_seconds(sample.time)},
                     {"voltage_v", sample.voltage.value},
                     {"charging_a", sample.charging.value}});
  }
  return {{"start_v", power.start.value},
          {"end_v", power.end.value},
          {"lowest_v", power.lowest.value},
          {"highest_v", power.highest.value},
          {"peak_charging_a", power.peak_charging.value},
          {"charge_in_c", power.coulombs_in},
          {"charge_used_c", power.coulombs_used},
          {"energy_in_j", power.joules_in},
          {"energy_used_j", power.joules_used},
          {"started_s", seconds_or_null(power.started)},
          {"brown_outs", power.brown_outs},
          {"first_brown_out_s", seconds_or_null(power.first_brown_out)},
          {"curve", std::move(curve)}};
}

Json json_of(const DeviceEntry& device) {
  Json json = {{"name", device.name},
               {"type", device.type},
               {"rom", json_of(device.rom)},
               {"at_m", device.place.position.value},
               {"branch", device.place.branch == 0 ? Json() : Json(device.branch)},
               {"stub_m", device.place.stub.value}};
  add_margins(device.margins, json);
  if (const ReadingTotals& totals = device.readings; totals.last) {
    json["readings"] = {{"count", totals.count},
                        {"unit", totals.last->values.front().unit},
                        {"least", totals.least},
                        {"most", totals.most},
                        {"last", totals.last->value()}};
  } else {
    json["readings"] = {{"count", 0}};
  }
  if (device.power) json["supercap"] = json_of(*device.power);
  if (const std::optional<OwsMemory>& memory = device.memory) {
    json["cfg_rom"] = {{"bytes", hex_bytes(memory->bytes)}};
    if (memory->valid()) {
      json["cfg_rom"].update({{"sensor", memory->layout().name},
                              {"name", memory->name()},
                              {"unit", memory->unit()},
                              {"least", memory->least()},
                              {"most", memory->most()}});
    }
  }
  return json;
}

Json json_of(const Reading& reading) {
  Json json = {{"device", reading.device},
               {"rom", json_of(reading.rom)},
               {"time_s", to_seconds(reading.time)},
               {"value", reading.value()},
               {"unit", reading.values.front().unit},
               {"sensor", reading.sensor},
               {"scratchpad", hex_bytes(reading.bytes)},
               {"truth", reading.truth ? Json(*reading.truth) : Json()}};
  if (!reading.supply) return json;
  for (const Reading::Value& each : reading.values)
    json["values"].push_back({{"value", each.number}, {"unit", each.unit}});
  json["supply_v"] = reading.supply->value;
  return json;
}

template <class Item>
Json list_of(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(json_of(item));
  return list;
}

Json statistics_of(const TrafficStatistics& traffic, const Result& result) {
  return {{"commands", Json(traffic.commands)},
          {"payload_bits", traffic.payload_bits},
          {"payload_bits_per_s", result.rate(static_cast<double>(traffic.payload_bits))},
          {"utilisation", result.rate(to_seconds(traffic.busy))},
          {"transaction_latency", sensorbus::json_of(traffic.transactions)}};
}

}  // namespace

Json json_of_bus(const BusResult& bus, const Result& result) {
  Json json = {{"level", bus.transaction_level ? "transaction" : "bit"},
               {"resets", bus.traffic.resets},
               {"found", list_of(bus.found)},
               {"alarms", list_of(bus.alarms)},
               {"devices", list_of(bus.devices)},
               {"readings", list_of(bus.readings)},
               {"readings_left_out", bus.readings_left_out},
               {"raw_reads", Json::array()},
               {"raw_reads_left_out", bus.raw_reads_left_out},
               {"faults", Json::array()}};
  for (const RawRead& read : bus.raw_reads) {
    json["raw_reads"].push_back(
        {{"time_s", to_seconds(read.time)}, {"bytes", hex_bytes(read.bytes)}});
  }
  for (const FaultEntry& fault : bus.faults) {
    json["faults"].push_back(
        {{"name", fault.name}, {"type", fault.type}, {"time_s", seconds_or_null(fault.time)}});
  }
  if (bus.master) {
    json["master"] = {{"held_off_s", to_seconds(bus.master->held_off)}};
    add_margins(bus.master->margins, json["master"]);
  }
  json["statistics"] = statistics_of(bus.traffic, result);
  json["rules"] = sensorbus::json_of(bus.log);
  json["unchecked_rules"] = bus.unchecked_rules;
  if (bus.transaction_level) json["not_checked"] = BusResult::not_checked;
  json["monitors"] = sensorbus::json_of(bus.traffic.monitors);
  return json;
}

}  // namespace sensorbus::onewire
