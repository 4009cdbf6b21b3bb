#include "onewire_reader.h"

namespace sensorbus::onewire {
namespace {

std::vector<std::string> keys_of(Fault::Kind kind) {
  std::vector<std::string> keys = {"type", "enabled", "time",  "slot",
                                   "step", "pass",    "delay", "duration"};
  if (kind == Fault::Kind::plug || kind == Fault::Kind::unplug) {
    keys.emplace_back("device");
  } else if (kind != Fault::Kind::stretch) {
    keys.insert(keys.end(), {"at", "branch"});
    if (kind != Fault::Kind::cut) keys.emplace_back("resistance");
  }
  return keys;
}

void read_moment(const Setting& table, const Program& program, Fault& fault) {
  const Setting* time = table.find("time");
  const Setting* slot = table.find("slot");
  const Setting* step = table.find("step");
  const Setting* pass = table.find("pass");
  const bool at_slot = slot != nullptr || step != nullptr || pass != nullptr;
  if (time != nullptr && at_slot) time->fail("a fault comes at a time or at a slot, not at both");
  if (time != nullptr) fault.time = time->time();
  if (at_slot) fault.slot = Fault::Slot{};
  if (slot != nullptr) fault.slot->number = slot->integer(1, INT64_MAX);
  if (step != nullptr) fault.slot->step = step->integer(1, std::ssize(program.steps));
  if (pass != nullptr) fault.slot->pass = pass->integer(1, program.repeat.value_or(INT64_MAX));
  const bool brief = fault.kind == Fault::Kind::glitch || fault.kind == Fault::Kind::stretch;
  if (time == nullptr && !at_slot && (brief || fault.kind == Fault::Kind::plug))
    table.fail("say when this fault comes, as in time = \"20 ms\" or slot = 12");
  if (const Setting* delay = table.find("delay")) {
    if (!at_slot && fault.kind != Fault::Kind::stretch)
      delay->fail("a delay counts from the start of a slot, and this fault names none");
    fault.delay = delay->time(0ns, 24h);
  }
}

Fault read_fault(const Setting& table, const BusSpec& bus) {
  const auto kind =
      static_cast<Fault::Kind>(table.require("type", "\"short\"").choice(Fault::kinds));
  table.allow(keys_of(kind));
  Fault fault{.name = table.key(), .kind = kind};
  read_moment(table, bus.master.program, fault);
  if (kind == Fault::Kind::glitch) fault.duration = 1us;
  if (kind == Fault::Kind::stretch) table.require("duration", "\"50 us\"");
  if (const Setting* duration = table.find("duration"))
    fault.duration = duration->time(10ns, 24h * 365 * 100);
  if (kind == Fault::Kind::plug || kind == Fault::Kind::unplug)
    fault.devices = read_device_names(table.require("device", "\"boiler\""), bus);
  if (kind == Fault::Kind::cut) table.require("at", "\"50 %\"");
  fault.place = {bus.line.length};
  read_place(table, bus, fault.place);
  table.update("resistance", fault.resistance, {0.1}, {1e7});
  return fault;
}

}  // namespace

void read_faults(const Setting& table, BusSpec& bus) {
  for (const Setting& entry : table.entries()) {
    if (entry.find("type") == nullptr) table.refuse_if_new(entry, "fault");
    Fault fault = read_fault(entry, bus);
    const Setting* enabled = entry.find("enabled");
    if (enabled == nullptr || enabled->flag()) bus.faults.push_back(std::move(fault));
  }
}

}  // namespace sensorbus::onewire
