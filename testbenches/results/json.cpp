#include "json.h"

#include "result.h"

namespace sensorbus {

Json json_header(const std::string& command, const std::string& input, bool passed,
                 double wall_seconds) {
  return {{"schema", 1},
          {"command", command},
          {"input", input},
          {"verdict", passed ? "pass" : "fail"},
          {"wall_s", wall_seconds}};
}

Json json_of(const Violation& violation) {
  Json json = {{"rule", violation.rule},
               {"severity", to_text(violation.severity)},
               {"time_s", to_seconds(violation.time)},
               {"message", violation.message}};
  if (!violation.measured.empty()) json["measured"] = violation.measured;
  if (!violation.allowed.empty()) json["allowed"] = violation.allowed;
  if (violation.measured_time) json["measured_s"] = to_seconds(*violation.measured_time);
  if (violation.least_time) json["least_s"] = to_seconds(*violation.least_time);
  if (violation.most_time) json["most_s"] = to_seconds(*violation.most_time);
  json["recent_events"] = violation.recent_events;
  return json;
}

Json json_of(const ViolationLog& log) {
  Json json = Json::object();
  for (const auto& [rule, tally] : log.tallies()) {
    json[rule] = {{"severity", to_text(tally.severity)}, {"count", tally.count}};
  }
  return json;
}

Json json_of(const monitors::Durations& durations) {
  return {{"count", durations.count},
          {"least_s", to_seconds(durations.least)},
          {"mean_s", to_seconds(durations.mean())},
          {"most_s", to_seconds(durations.most)}};
}

Json json_of(const std::vector<monitors::MonitorStatistics>& monitors) {
  Json all = Json::object();
  for (const monitors::MonitorStatistics& monitor : monitors) {
    Json json = {{"firings", Json::object()},
                 {"never_fired", Json::array()},
                 {"counts", Json(monitor.counts)},
                 {"times_s", Json::object()},
                 {"spans", Json::object()}};
    for (const auto& transition : monitor.transitions) {
      json["firings"][transition.name] = transition.firings;
      if (transition.firings == 0) json["never_fired"].push_back(transition.name);
    }
    for (const auto& [name, time] : monitor.times) json["times_s"][name] = to_seconds(time);
    for (const auto& [name, span] : monitor.spans) json["spans"][name] = json_of(span);
    all[monitor.name] = std::move(json);
  }
  return all;
}

Json json_of(const rtl::Skipping& skipping) {
  const bool on = skipping.off_because.empty();
  return {{"on", on}, {"reason", on ? Json() : Json(skipping.off_because)}};
}

Json seconds_or_null(const std::optional<Time>& time) {
  return time ? Json(to_seconds(*time)) : Json();
}

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string json_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string text_of(const Json& json) {
  if (json.is_string()) return json.get<std::string>();
  return json.is_null() ? "" : json_line(json);
}

std::string to_json(const Result& result) {
  return json_text(json_of(result));
}

Json json_of(const Result& result) {
  Json json = json_header(result.command, result.input, result.passed(), result.wall_seconds);
  if (result.seed) json["seed"] = *result.seed;
  json["simulated_s"] = to_seconds(result.simulated);
  json["reproduce"] = result.reproduce;
  json["reasons"] = Json::array();
  std::multimap<Time, Json> violations;
  std::uint64_t all_violations = 0;
  for (const Result::Judged& bus : result.buses()) {
    all_violations += bus.log.count(Severity::error) + bus.log.count(Severity::warning);
    for (const Violation& violation : bus.log.kept()) {
      Json& entry = violations.emplace(violation.time, json_of(violation))->second;
      entry["bus"] = bus.name;
      if (result.excused.contains(violation.rule)) entry["expected"] = true;
    }
    if (const std::string headline = result.headline(bus); !headline.empty())
      json["reasons"].push_back({{"bus", bus.name}, {"message", headline}});
  }
  json["violations"] = Json::array();
  for (auto& [time, violation] : violations) json["violations"].push_back(std::move(violation));
  json["violations_left_out"] = all_violations - violations.size();
  json["margins"] = Json::object();
  for (const WorstMargin& margin : result.margins()) {
    json["margins"][margin.name] = {{"unit", margin.unit},
                                    {"worst", margin.worst},
                                    {"limit", margin.limit},
                                    {"margin", margin.margin},
                                    {"at", margin.at.empty() ? Json() : Json(margin.at)}};
  }
  if (result.expectations) json["expect"]["rules"] = json_of(*result.expectations);
  json["onewire"] = Json::object();
  for (const onewire::BusResult& bus : result.onewire)
    json["onewire"][bus.name] = onewire::json_of_bus(bus, result);
  json["can"] = Json::object();
  for (const can::BusResult& bus : result.can)
    json["can"][bus.name] = can::json_of_bus(bus, result);
  json["rtl"] = Json::array();
  for (const auto& [bus, name, skipping] : result.rtl) {
    json["rtl"].push_back(
        {{"bus", bus}, {"name", name}, {"top", skipping.top}, {"skipping", json_of(skipping)}});
  }
  return json;
}

}  // namespace sensorbus
