#include <fmt/core.h>

#include "can_reader.h"
#include "can_rules.h"
#include "onewire_reader.h"
#include "rules.h"

namespace sensorbus {
namespace {

// A later release that changes the meaning of a key raises this, and keeps reading older files.
constexpr std::int64_t newest_format = 1;
constexpr std::size_t most_buses = 100;

void check_bus_table(const Setting& table, const Setting& entry) {
  if (table.entries().size() > most_buses)
    table.fail(fmt::format("a scenario has at most {} buses of each kind", most_buses));
  if (entry.kind() != Setting::Kind::table) {
    entry.fail(
        fmt::format("each bus has a name and a table of its own, as in [{}.hall]", table.key()));
  }
  table.refuse_if_new(entry, "bus");
}

void read_can_buses(const Setting& table, Scenario& scenario) {
  for (const Setting& entry : table.entries()) {
    check_bus_table(table, entry);
    for (const onewire::BusSpec& other : scenario.onewire) {
      if (other.name == entry.key()) entry.fail("a 1-Wire bus has this name too; rename one");
    }
    scenario.can.push_back(can::read_bus(entry, scenario));
  }
}

void read_buses(const Setting& table, Scenario& scenario) {
  for (const Setting& entry : table.entries()) {
    check_bus_table(table, entry);
    const onewire::BusSpec& bus =
        scenario.onewire.emplace_back(onewire::read_bus(entry, scenario.seed));
    if (!bus.master.program.repeat && !scenario.duration) {
      entry.find("master")->find("repeat")->fail(
          "this program never ends, so the scenario needs a duration, such as duration = \"3 s\"");
    }
  }
}

std::vector<std::string> rules_of(const Scenario& scenario) {
  std::vector<std::string> known = rule::names_of(rule::of_run);
  for (const onewire::BusSpec& bus : scenario.onewire) rule::add_names(bus.monitors, known);
  for (const rule::Rule each : can::rule::of_run) known.emplace_back(each.name);
  for (const can::BusSpec& bus : scenario.can) rule::add_names(bus.monitors, known);
  return known;
}

}  // namespace

Scenario read_scenario(const Setting& root) {
  root.check_format(newest_format);
  if (root.find("top") != nullptr && root.find("onewire") == nullptr) {
    root.fail(
        "this is a design file, not a scenario; a scenario names it in a device, as in design = "
        "\"...\"");
  }
  root.allow({"format", "seed", "duration", "severity", "expect", "onewire", "can"});
  Scenario scenario{.file = root.origin().source};
  if (const Setting* seed = root.find("seed")) scenario.seed = seed->integer(0, INT64_MAX);
  if (const Setting* duration = root.find("duration")) scenario.duration = duration->time(1us);
  if (const Setting* buses = root.find("onewire")) read_buses(*buses, scenario);
  if (const Setting* buses = root.find("can")) read_can_buses(*buses, scenario);
  if (scenario.onewire.empty() && scenario.can.empty()) {
    root.fail("there is no bus; add one, as in [onewire.hall] or [can.backbone]");
  }
  if (const Setting* severities = root.find("severity"))
    scenario.severities = rule::read_severities(*severities, rules_of(scenario));
  if (const Setting* expect = root.find("expect"))
    scenario.expect = read_expectations(*expect, rules_of(scenario));
  return scenario;
}

}  // namespace sensorbus
