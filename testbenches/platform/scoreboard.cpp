#include "scoreboard.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/models/monitors/onewire_events.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::onewire {

constexpr Time longest_reset = 2ms;

Scoreboard::Scoreboard(const BusSpec& bus, const Bench& bench, BusResult& result, Logbook& logbook)
    : bus_(bus), bench_(bench), result_(result), logbook_(logbook), requests_(bus.devices.size()) {
  for (std::size_t i = 0; i < bus.devices.size(); ++i) {
    const DeviceSpec& device = bus.devices[i];
    if (device.rom) {
      devices_[*device.rom] = i;
    } else {
      report(
          rule::wrong_rom,
          fmt::format("{} has no valid ROM code: alone on a short bus, it gave none to Read ROM or "
                      "Search ROM",
                      device.name));
    }
  }
}

std::optional<std::size_t> Scoreboard::device_with(Rom rom) const {
  const auto device = devices_.find(rom);
  return device == devices_.end() ? std::nullopt : std::optional(device->second);
}

std::set<Rom> Scoreboard::alarms() const {
  std::set<Rom> alarms;
  for (const auto& [rom, device] : devices_) {
    if (bench_.ds18b20(device) != nullptr && bench_.ds18b20(device)->alarm()) alarms.insert(rom);
  }
  return alarms;
}

void Scoreboard::on_event(const monitors::Event& event) {
  switch (Seen{event.type}) {
    case Seen::reset:
      last_reset_ = event.time;
      searching_ = false;
      break;
    case Seen::presence: ++answered_; break;
    case Seen::rom_command: searching_ = event.value == code(RomCommand::search); break;
    case Seen::rom: searching_ = false; break;
    default: break;
  }
  if (Seen{event.type} != Seen::function || event.value != code(Function::convert)) return;
  const Request request{last_reset_, event.time};
  if (event.device == 0) {
    std::fill(requests_.begin(), requests_.end(), request);
  } else if (const auto device = device_with(Rom(event.device))) {
    requests_[*device] = request;
  }
}

void Scoreboard::on_convert(Time asked, std::optional<std::size_t> device) {
  if (device) {
    requests_[*device] = {asked, now()};
  } else {
    std::fill(requests_.begin(), requests_.end(), Request{asked, now()});
  }
}

std::vector<std::size_t> Scoreboard::plugged_since(Time time) const {
  std::vector<std::size_t> devices;
  for (std::size_t i = 0; i < bus_.devices.size(); ++i) {
    if (bench_.plugged_since(i, time)) devices.push_back(i);
  }
  return devices;
}

std::string Scoreboard::first_absence(const std::vector<std::size_t>& devices) const {
  for (const std::size_t device : devices) {
    const std::string why = bench_.absence(device);
    if (!why.empty()) return fmt::format("; as for {}, {}", bus_.devices[device].name, why);
  }
  return "";
}

// What set an unanswered reset apart. The monitors announce a reset only at the edge that follows
// it.
std::string Scoreboard::circumstances() const {
  if (bus_.level == Level::transaction) return "";
  const LineChecks& checks = bench_.checks();
  if (checks.device_pulled() && !checks.met_a_zero())
    return fmt::format(", whose pulse missed the master's sample on a line that took {} to rise",
                       to_short_text(checks.rise_time()));
  if (answered_ == 0) return ", and no reset has been answered";
  if (searching_) return ", and this reset came in the middle of a search";
  if (checks.met_a_zero()) return ", and this reset began as one was sending a 0";
  return fmt::format(", and only {} had been answered", counted(answered_, "reset"));
}

void Scoreboard::on_reset(Presence presence) {
  if (presence == Presence::shorted) {
    report(rule::shorted, "the line is stuck low: it had not risen by the end of a reset" +
                              first_absence(plugged_since(now())));
  } else if (presence == Presence::absent) {
    unanswered_ = now();
    report_no_presence(now() - longest_reset, true);
  }
}

void Scoreboard::on_unanswered_reset() {
  if (!unanswered_ || *unanswered_ < last_reset_)
    report_no_presence(last_reset_ - longest_reset, false);
}

void Scoreboard::report_no_presence(Time since, bool just_now) {
  const std::vector<std::size_t> devices = plugged_since(std::max(0ns, since));
  if (devices.empty()) return;
  const std::string why = first_absence(devices);
  report(rule::no_presence, fmt::format("the master saw no presence pulse: the bus has {}{}",
                                        counted(devices.size(), "device"),
                                        why.empty() && just_now ? circumstances() : why));
}

void Scoreboard::warn_of_unfound(Time since) {
  const std::string missed = missed_of(plugged_since(since), found_);
  if (!missed.empty()) report(rule::unfound_device, "after all searches, " + missed);
}

// "2 of 5 devices not found: ..."; or "".
std::string Scoreboard::missed_of(std::vector<std::size_t> devices,
                                  const std::set<Rom>& found) const {
  const std::size_t present = devices.size();
  std::erase_if(devices, [&](std::size_t i) {
    return !bus_.devices[i].rom || found.contains(*bus_.devices[i].rom);
  });
  if (devices.empty()) return "";
  std::vector<std::string> names;
  names.reserve(devices.size());
  for (const std::size_t i : devices) names.push_back(bus_.devices[i].name);
  return fmt::format("{} of {} not found: {}{}", names.size(), counted(present, "device"),
                     first_few(names), first_absence(devices));
}

void Scoreboard::note_found(Rom rom) {
  if (found_.insert(rom).second) result_.found.push_back(rom);
  // With a design whose code is unknown, it may well be that design's.
  if (devices_.contains(rom) || devices_.size() < bus_.devices.size()) return;
  const bool rtl = std::any_of(
      bus_.devices.begin(), bus_.devices.end(),
      [](const DeviceSpec& device) { return std::holds_alternative<RtlSpec>(device.model); });
  report(rule::phantom_device,
         fmt::format("found a code that no device was given: {}{}", rom.text(),
                     rtl ? "; a design may hold another code than its `rom` says" : ""));
}

void Scoreboard::on_search(const SearchOutcome& outcome, Time asked) {
  for (const Rom rom : outcome.found) note_found(rom);
  const std::string missed =
      missed_of(plugged_since(asked), {outcome.found.begin(), outcome.found.end()});
  if (!missed.empty()) report(rule::missed_device, missed);
  on_reset(outcome.presence);
}

void Scoreboard::on_alarm_search(const SearchOutcome& outcome, const std::set<Rom>& alarms_before) {
  on_reset(outcome.presence);
  for (const Rom rom : outcome.found) note_found(rom);
  result_.alarms = outcome.found;
  const std::set<Rom> found(outcome.found.begin(), outcome.found.end());
  const std::set<Rom> alarms_after = alarms();
  for (const auto& [rom, device] : devices_) {
    // A design's flag cannot be seen, and a conversion that ends meanwhile may change a model's.
    const bool rtl = std::holds_alternative<RtlSpec>(bus_.devices[device].model);
    const bool alarm = alarms_after.contains(rom);
    if (rtl || alarm != alarms_before.contains(rom) || alarm == found.contains(rom)) continue;
    report(rule::wrong_alarm,
           fmt::format("the alarm search {} {}: it has {} alarm", alarm ? "missed" : "found",
                       bus_.devices[device].name, alarm ? "an" : "no"));
  }
  if (outcome.broke_off)
    report(rule::wrong_alarm,
           "the alarm search broke off: a step got no answer, or a code was invalid");
}

void Scoreboard::on_read_rom(Rom rom) {
  if (rom.valid()) note_found(rom);
  if (const std::size_t present = plugged_since(now()).size(); present > 1) {
    report(rule::wrong_rom,
           fmt::format("Read ROM works with one device only: these {} all answered, and it read {}",
                       present, rom.text()));
  } else if (!rom.valid()) {
    report(rule::wrong_rom, fmt::format("Read ROM gave no valid code: it read {}", rom.text()));
  }
}

void Scoreboard::report(rule::Rule rule, std::string message) const {
  rule::report(result_.log, rule, now(), std::move(message));
}

}  // namespace sensorbus::onewire
