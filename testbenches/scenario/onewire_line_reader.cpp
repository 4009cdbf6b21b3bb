#include <algorithm>

#include <fmt/core.h>

#include "onewire_reader.h"
#include "shared_keys.h"

namespace sensorbus::onewire {
namespace {

constexpr Metres longest_cable{10'000};
constexpr std::size_t most_branches = 100;

void read_cable(const Setting& table, Cable& cable) {
  if (const Setting* name = table.find("cable")) cable = choose_named(*name, cable_presets).cable;
  table.update("cable_resistance", cable.resistance, {1e-3}, {20});
  table.update("cable_inductance", cable.inductance, {50e-9}, {10e-6});
  table.update("cable_capacitance", cable.capacitance, {5e-12}, {2e-9});
}

void read_branch(const Setting& table, BusSpec& bus) {
  table.allow(cable_keys({"branch", "at"}));
  if (bus.line.branches.size() == most_branches)
    table.fail(fmt::format("a bus has at most {} branches", most_branches));
  Branch branch{.root = {bus.line.length}, .cable = bus.line.cable};
  read_place(table, bus, branch.root);
  branch.length = table.require("length", "\"10 m\"").quantity(Metres{0}, longest_cable);
  read_cable(table, branch.cable);
  bus.line.branches.push_back(branch);
  bus.branch_names.push_back(table.key());
}

}  // namespace

std::vector<std::string> cable_keys(std::vector<std::string> more) {
  more.insert(more.end(),
              {"length", "cable", "cable_resistance", "cable_inductance", "cable_capacitance"});
  return more;
}

void read_line(const Setting& table, BusSpec& bus) {
  table.update("length", bus.line.length, {0}, longest_cable);
  table.update("supply", bus.line.supply, {1}, {30});
  read_cable(table, bus.line.cable);
  const Setting* branches = table.find("branch");
  if (branches == nullptr) return;
  for (const Setting& entry : branches->entries()) {
    if (entry.find("length") == nullptr) branches->refuse_if_new(entry, "branch");
    read_branch(entry, bus);
  }
}

void read_place(const Setting& table, const BusSpec& bus, Place& place) {
  if (const Setting* branch = table.find("branch")) {
    if (bus.branch_names.empty()) {
      branch->fail(fmt::format("there is no such branch; add [onewire.{}.branch.{}] before this",
                               bus.name, branch->text()));
    }
    place.branch = branch->choice(bus.branch_names) + 1;
    place.position = bus.line.branch(place.branch).length;
  }
  if (const Setting* at = table.find("at"))
    place.position = read_position(*at, bus.line.branch(place.branch).length);
  table.update("stub", place.stub, {0}, {1000});
}

std::vector<std::string> tap_keys(std::vector<std::string> more) {
  more.insert(more.end(), {"at", "threshold", "low_threshold", "pulldown", "capacitance"});
  return more;
}

void read_tap(const Setting& table, TapSpec& tap) {
  // A comparator keeps its hysteresis when its threshold is moved; a logic input, its low.
  const double hysteresis = tap.high_threshold.value - tap.low_threshold.value;
  table.update("threshold", tap.high_threshold, {0.05}, {50});
  if (tap.low_threshold != TapSpec{}.low_threshold)
    tap.low_threshold = {std::max(0.05, tap.high_threshold.value - hysteresis)};
  tap.low_threshold = std::min(tap.low_threshold, tap.high_threshold);
  table.update("low_threshold", tap.low_threshold, {0.05}, tap.high_threshold);
  table.update("pulldown", tap.pulldown, {0.1}, {1e5});
  table.update("capacitance", tap.capacitance, {1e-13}, {1e-5});
  table.update("load", tap.load, {0}, {1});
}

}  // namespace sensorbus::onewire
