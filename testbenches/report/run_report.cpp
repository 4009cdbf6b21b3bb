// The reports of `run` and `check`.
#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "reports.h"
#include "sections.h"

namespace sensorbus::report {
namespace {

using Series = Chart::Series;

constexpr std::size_t most_rows = 200;
constexpr std::size_t most_bars = 40;

std::string seconds(const Json& value) {
  return figure_text(value, "s");
}

// The first violation of each rule on each bus, errors before warnings.
void add_findings(Page& page, const Json& result) {
  std::vector<Row> rows;
  std::set<std::string> shown;
  for (const bool failures : {true, false}) {
    for (const Json& violation : result["violations"]) {
      const bool expected = violation.value("expected", false);
      const std::string bus = violation["bus"];
      const std::string rule = violation["rule"];
      if ((violation["severity"] == "error" && !expected) != failures ||
          !shown.insert(fmt::format("{}\n{}", bus, rule)).second)
        continue;
      const Json& holder =
          result["onewire"].contains(bus)
              ? result["onewire"][bus]
              : (result["can"].contains(bus) ? result["can"][bus] : result["expect"]);
      rows.push_back({{expected ? "expected" : text_of(violation["severity"]),
                       failures ? Tone::bad : Tone::warn},
                      replace_all(seconds(violation["time_s"]), " ", "\u00A0"),
                      bus,
                      rule,
                      text_of(holder["rules"].value(rule, Json::object()).value("count", Json(1))),
                      text_of(violation["message"])});
    }
  }
  if (rows.empty()) return;
  page.section("Findings",
               "Each rule that was broken, as it first happened. The earliest error is the likely "
               "cause of the others.");
  page.table({"", "Time", "Bus", "Rule", "Count", "What happened"}, rows);
  if (text_of(result["reproduce"]).empty()) return;
  page.paragraph("To run it again:");
  page.command(text_of(result["reproduce"]));
}

Page begin(const Json& result) {
  const bool passed = result["verdict"] == "pass";
  std::vector<std::string> reasons;
  for (const Json& reason : result["reasons"])
    reasons.push_back(text_of(reason["bus"]) + ": " + text_of(reason["message"]));
  std::size_t rules = 0;
  std::uint64_t warnings = 0;
  std::uint64_t errors = 0;
  for (const char* kind : {"onewire", "can"}) {
    for (const Json& bus : result[kind]) {
      for (const Json& tally : bus["rules"]) {
        rules += tally["severity"] == "off" ? 0 : 1;
        warnings += tally["severity"] == "warning" ? tally["count"].get<std::uint64_t>() : 0;
        errors += tally["severity"] == "error" ? tally["count"].get<std::uint64_t>() : 0;
      }
    }
  }
  if (passed) {
    reasons = {fmt::format(
        "{} in {} checked{}.", errors > 0 ? "Only errors that the scenario expects," : "No error",
        counted(rules, "rule"), warnings > 0 ? ", but " + counted(warnings, "warning") : "")};
  }
  for (const auto& [name, bus] : result["onewire"].items()) {
    if (!bus.contains("not_checked")) continue;
    reasons.push_back(fmt::format("{} ran at the transaction level, so its {} were not checked.",
                                  name, text_of(bus["not_checked"])));
  }
  Page page;
  page.verdict(passed, text_of(result["input"]), join(reasons, passed ? " " : "; "),
               fmt::format("sensorbus {}: {} of bus time in {:.2f} s{}", text_of(result["command"]),
                           seconds(result["simulated_s"]), result["wall_s"].get<double>(),
                           result.contains("seed") ? ", seed " + text_of(result["seed"]) : ""));
  for (const auto& [name, bus] : result["onewire"].items()) {
    if (bus.contains("not_checked"))
      page.paragraph(fmt::format("The bus {} ran at the transaction level. Not checked: {}.", name,
                                 text_of(bus["not_checked"])),
                     Tone::warn);
  }
  add_findings(page, result);
  add_comparison(page, result);
  add_margins(page, result["margins"]);
  if (!passed && !result["margins"].empty()) page.paragraph(margins_of_a_failure, Tone::muted);
  return page;
}

void add_supercaps(Page& page, const Json& devices) {
  std::multimap<double, Series> by_lowest;
  for (const Json& device : devices) {
    if (!device.contains("supercap")) continue;
    Series series{device["name"], Series::Style::line};
    for (const Json& sample : device["supercap"]["curve"])
      series.points.emplace_back(sample["time_s"], sample["voltage_v"]);
    by_lowest.emplace(device["supercap"]["lowest_v"], std::move(series));
  }
  Chart chart{.title = by_lowest.size() > 8 ? "The eight supercapacitors that fell lowest"
                                            : "Supercapacitor voltage",
              .x = {"time", "s"},
              .y = {"voltage", "V"},
              .wide = true};
  for (auto& [lowest, series] : by_lowest) {
    if (chart.series.size() < 8) chart.series.push_back(std::move(series));
  }
  if (!chart.series.empty()) page.chart(chart);
}

void add_devices(Page& page, const Json& bus) {
  std::map<std::string, std::string> last;
  const auto note = [&](const Json& rom, const Json& value, const Json& unit) {
    last[text_of(rom)] = fmt::format("{:.7g} {}", value.get<double>(), text_of(unit));
  };
  for (const Json& reading : bus["readings"])
    note(reading["rom"], reading["value"], reading["unit"]);
  // A long run lists only its first readings.
  for (const Json& device : bus["devices"]) {
    const Json& totals = device["readings"];
    if (totals["count"] > 0) note(device["rom"], totals["last"], totals["unit"]);
  }
  std::vector<Row> rows;
  for (const Json& device : bus["devices"]) {
    const std::string rom = text_of(device["rom"]);
    const bool found = std::ranges::find(bus["found"], device["rom"]) != bus["found"].end();
    rows.push_back({text_of(device["name"]), text_of(device["type"]), rom,
                    figure_text(device["at_m"], "m"), std::string(found ? "yes" : "no"),
                    last[rom]});
  }
  if (bus["devices"].empty()) {
    for (const Json& rom : bus["found"]) rows.push_back({text_of(rom), last[text_of(rom)]});
  }
  if (rows.empty()) return;
  page.fold(
      counted(rows.size(), "device") +
          (rows.size() > most_rows ? fmt::format(", of which these are the first {}", most_rows)
                                   : ""),
      rows.size() <= 16);
  rows.resize(std::min(rows.size(), most_rows));
  using Headings = std::vector<std::string>;
  page.table(bus["devices"].empty()
                 ? Headings{"ROM code", "Last reading"}
                 : Headings{"Name", "Type", "ROM code", "At", "Found", "Last reading"},
             rows);
  page.unfold();
}

void add_latencies(Page& page, const Json& nodes) {
  std::multimap<double, std::pair<std::string, const Json*>, std::greater<>> slowest;
  for (const auto& [node, entry] : nodes.items()) {
    if (!entry.contains("messages")) continue;
    for (const auto& [id, message] : entry["messages"].items()) {
      if (message["latency"]["count"] > 0)
        slowest.emplace(
            message["latency"]["most_s"],
            std::pair(fmt::format("{} {} {}", node, id, text_of(message["name"])), &message));
    }
  }
  Chart chart{.title = slowest.size() > most_bars
                           ? fmt::format("The latency of the {} slowest messages", most_bars)
                           : "The latency of each message",
              .x = {"from release to the end of the frame", "s"},
              .series = {{"least to most", Series::Style::bars},
                         {"mean", Series::Style::dots},
                         {"calculated worst case", Series::Style::crosses, {}, Tone::muted},
                         {"deadline, if near", Series::Style::crosses, {}, Tone::bad}},
              .guides = {{"", 0, true}},
              .wide = true};
  for (const auto& [most, item] : slowest) {
    if (chart.rows.size() == most_bars) break;
    const Json& message = *item.second;
    const auto mark = [&](std::size_t series, const Json& value) {
      const double at =
          value.is_null() || value > 5 * slowest.begin()->first ? NAN : value.get<double>();
      chart.series[series].points.emplace_back(at, at);
    };
    chart.rows.push_back(item.first);
    chart.series[0].points.emplace_back(message["latency"]["least_s"], most);
    mark(1, message["latency"]["mean_s"]);
    mark(2, message["worst_case_s"]);
    mark(3, message["deadline_s"]);
  }
  if (!chart.rows.empty()) page.chart(chart);
}

void add_nodes(Page& page, const Json& nodes) {
  std::vector<Row> rows;
  for (const auto& [name, node] : nodes.items()) {
    Row& row = rows.emplace_back(
        Row{name,
            {text_of(node["state"]),
             node["state"].is_null() || node["state"] == "active" ? Tone::plain : Tone::bad}});
    for (const char* key : {"sent", "received", "lost_arbitrations", "tec", "rec"})
      row.emplace_back(text_of(node.value(key, Json())));
  }
  page.table({"Node", "State", "Sent", "Received", "Lost arbitrations", "Transmit error count",
              "Receive error count"},
             rows);
}

void begin_onewire(Page& page, const std::string& name, const Json& bus) {
  page.section("1-Wire bus " + name,
               fmt::format("{}; busy {} of the time.", counted(bus["resets"], "reset"),
                           figure_text(bus["statistics"]["utilisation"], "1")));
}

void begin_can(Page& page, const std::string& name, const Json& bus) {
  page.section(
      "CAN bus " + name,
      fmt::format("{}; {} and {}; busy {} of the time.", to_text(BitRate{bus["bitrate"]}),
                  counted(bus["frames"], "frame"), counted(bus["error_frames"], "error frame"),
                  figure_text(bus["statistics"]["load"], "1")));
}

}  // namespace

Page of_run(const Json& result, const Scenario& scenario) {
  Page page = begin(result);
  for (const onewire::BusSpec& spec : scenario.onewire) {
    const Json& bus = result["onewire"][spec.name];
    begin_onewire(page, spec.name, bus);
    page.drawing(layout_of(spec));
    add_devices(page, bus);
    add_worst_slot(page, scenario, spec, result);
    add_supercaps(page, bus["devices"]);
    add_monitors(page, spec.monitors, bus["monitors"]);
  }
  for (const can::BusSpec& spec : scenario.can) {
    const Json& bus = result["can"][spec.name];
    begin_can(page, spec.name, bus);
    page.drawing(layout_of(spec));
    add_nodes(page, bus["nodes"]);
    add_latencies(page, bus["nodes"]);
    add_monitors(page, spec.monitors, bus["monitors"]);
  }
  return page;
}

Page of_check(const Json& result, const monitors::MonitorNets& nets) {
  Page page = begin(result);
  for (const auto& [name, bus] : result["onewire"].items()) {
    begin_onewire(page, name, bus);
    add_excerpt(page, name, 2ms, result);
    add_devices(page, bus);
    add_monitors(page, nets, bus["monitors"]);
  }
  for (const auto& [name, bus] : result["can"].items()) {
    begin_can(page, name, bus);
    add_excerpt(page, name, from_seconds(140 / bus["bitrate"].get<double>()), result);
    std::vector<Row> rows;
    for (const auto& [id, count] : bus["ids"].items()) {
      if (rows.size() < most_rows) rows.push_back({id, text_of(count)});
    }
    page.table({"Identifier", "Frames"}, rows);
    add_monitors(page, nets, bus["monitors"]);
  }
  return page;
}

}  // namespace sensorbus::report
