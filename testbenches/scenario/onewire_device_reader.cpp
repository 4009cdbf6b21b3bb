#include <algorithm>
#include <map>

#include <fmt/core.h>

#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/core/text.h>

#include "onewire_reader.h"
#include "registry.h"
#include "shared_keys.h"

namespace sensorbus::onewire {
namespace {

using Source = rtl::Assignment::Source;

Corner read_corner(const Setting& table) {
  const Setting* corner = table.find("corner");
  return corner != nullptr ? static_cast<Corner>(corner->choice({"fast", "typical", "slow"}))
                           : Corner::typical;
}

void read_alarm(const Setting& table, std::string_view key, std::int8_t& limit) {
  const Setting* setting = table.find(key);
  if (setting == nullptr) return;
  const double degrees = setting->quantity(Celsius{-128}, Celsius{127}).value;
  limit = static_cast<std::int8_t>(degrees);
  if (limit != degrees) setting->fail("a DS18B20 holds its alarm limits in whole degrees");
}

void read_ds18b20(const Setting& table, DeviceSpec& device) {
  table.allow(device_keys({"temperature", "power", "resolution", "alarm_high", "alarm_low",
                           "corner", "conversion_time"}));
  Ds18b20Spec spec{.corner = read_corner(table)};
  if (const Setting* power = table.find("power"))
    spec.parasite = power->choice({"external", "parasite"}) == 1;
  if (const Setting* bits = table.find("resolution")) {
    spec.eeprom.config = config_for(static_cast<int>(bits->integer(9, 12)));
  }
  read_alarm(table, "alarm_high", spec.eeprom.alarm_high);
  read_alarm(table, "alarm_low", spec.eeprom.alarm_low);
  if (const Setting* time = table.find("conversion_time"))
    spec.conversion_time = time->time(1ms, 10s);
  if (spec.parasite) device.tap.high_threshold = {3.0};  // the data sheet's, on parasite power
  device.temperature.emplace();
  device.model = spec;
}

void read_rtl(const Setting& table, DeviceSpec& device) {
  table.allow(device_keys({"design", "temperature", "parameters", "clock_error", "cycles", "trace",
                           "sensor", "value", "value2"}));
  const Setting& file = table.require("design", "\"my_slave.toml\"");
  RtlSpec spec{.design = read_design_of(table), .trace = read_trace_span(table)};
  const std::string spec_file = spec.design.file;
  if (spec.design.pins.can)
    file.fail("this design has CAN pins, so it belongs in a [can.BUS.node.NAME]");
  if (spec.design.uses(Source::temperature)) device.temperature.emplace();
  device.model = std::move(spec);
  for (const char* key : {"sensor", "value", "value2"}) {
    if (const Setting* setting = table.find(key); setting != nullptr && !device.is_ows())
      setting->fail(fmt::format(
          "this is for an OWS; if the design is one, put profile = \"ows\" in {}", spec_file));
  }
  if (device.is_ows() && (table.find("sensor") != nullptr || table.find("value") != nullptr ||
                          table.find("value2") != nullptr || table.find("temperature") != nullptr))
    device.ows_truth = read_ows_truth(table);
  if (const Setting* temperature = table.find("temperature");
      temperature != nullptr && !device.measures()) {
    temperature->fail(
        fmt::format("this design measures nothing, so it would never be read; if it "
                    "does, put profile = \"ds18b20\" in {}",
                    spec_file));
  }
}

DeviceSpec read_device(const Setting& table, const BusSpec& bus) {
  DeviceSpec device{
      .name = table.key(), .origin = table.origin(), .tap = {.place = {bus.line.length}}};
  const Setting* type = table.find("type");
  std::vector<std::string> types = device_types;
  for (const auto& [name, reader] : registered_devices()) types.push_back(name);
  const std::string& kind = type != nullptr                   ? types[type->choice(types)]
                            : table.find("design") != nullptr ? device_types.back()
                                                              : device_types.front();
  if (kind == "ds18b20") {
    read_ds18b20(table, device);
  } else if (kind == "ows") {
    read_ows(table, bus.line, device);
  } else if (kind == "rtl") {
    read_rtl(table, device);
  } else {
    std::vector<std::string> keys = {"corner"};
    PlainSpec spec = kind == "ds2401" ? PlainSpec() : registered_devices().at(kind)(table, keys);
    table.allow(device_keys(keys));
    spec.corner = read_corner(table);
    device.model = std::move(spec);
  }
  read_place(table, bus, device.tap.place);
  read_tap(table, device.tap);
  if (const Setting* temperature = table.find("temperature");
      temperature != nullptr && device.is_thermometer())
    device.temperature.emplace(Curve::read(*temperature, TemperatureCurve::scale));
  if (const Setting* rom = table.find("rom")) {
    device.rom = rom->parsed(Rom::parse);
    device.origin = rom->origin();
  }
  return device;
}

// One table may stand for a row of like devices, named NAME.1, NAME.2 and so on.
void add_row(const Setting& table, DeviceSpec device, BusSpec& bus) {
  const Setting* count_setting = table.find("count");
  const std::int64_t count = count_setting != nullptr ? count_setting->integer(0, most_devices) : 1;
  if (count > 1 && device.rom) {
    table.find("rom")->fail(fmt::format(
        "{} devices cannot share a ROM code; leave it out, and each gets its own", count));
  }
  Metres spacing{0};
  table.update("spacing", spacing, {0}, {1e6});
  const double span = spacing.value * static_cast<double>(std::max<std::int64_t>(count - 1, 0));
  const double length = bus.line.branch(device.tap.place.branch).length.value;
  const double first =
      table.find("at") != nullptr ? device.tap.place.position.value : std::max(0.0, length - span);
  if (first + span > length * (1 + 1e-9)) {
    table.find("spacing")->fail(
        fmt::format("the last device would be at {}, beyond the end of the cable, which is {} long",
                    to_text(Metres{first + span}), to_text(Metres{length})));
  }
  for (std::int64_t i = 0; i < count; ++i) {
    if (count_setting != nullptr) device.name = fmt::format("{}.{}", table.key(), i + 1);
    device.tap.place.position = {std::min(length, first + spacing.value * static_cast<double>(i))};
    bus.devices.push_back(device);
  }
  if (std::ssize(bus.devices) > most_devices) {
    table.fail(fmt::format("a bus has at most {} devices", most_devices));
  }
}

void settle_rom(DeviceSpec& device, const BusSpec& bus, std::uint64_t seed) {
  const auto taken = [&](Rom rom) {
    return std::any_of(bus.devices.begin(), bus.devices.end(),
                       [&](const DeviceSpec& other) { return other.rom == rom; });
  };
  auto* rtl = std::get_if<RtlSpec>(&device.model);
  if (rtl != nullptr && !device.rom) {
    const std::optional<Rom>& own = rtl->design.rom;
    if (!rtl->design.uses(Source::rom) || (own && !taken(*own))) device.rom = own;
    if (!rtl->design.uses(Source::rom)) return;
  }
  // RTL is compiled with its code, which therefore does not follow the seed.
  Random random(rtl != nullptr ? 0 : seed, fmt::format("onewire.{}.{}", bus.name, device.name));
  const auto* plain = std::get_if<PlainSpec>(&device.model);
  const std::uint8_t family =
      plain != nullptr ? plain->family : (device.is_thermometer() ? ds18b20_family : ds2401_family);
  while (!device.rom) {
    const Rom rom = Rom::make(family, random.next());
    if (!taken(rom)) device.rom = rom;
  }
  if (rtl != nullptr) rtl->design.rom = device.rom;
}

}  // namespace

std::vector<std::string> device_keys(std::vector<std::string> more) {
  more.insert(more.end(), {"type", "rom", "count", "spacing", "branch", "stub", "load"});
  return tap_keys(std::move(more));
}

void read_devices(const Setting& table, std::uint64_t seed, BusSpec& bus) {
  for (const Setting& entry : table.entries()) {
    if (entry.find("type") == nullptr) table.refuse_if_new(entry, "device");
    add_row(entry, read_device(entry, bus), bus);
  }
  std::map<std::string, Origin> names;
  for (DeviceSpec& device : bus.devices) {
    if (!names.emplace(device.name, device.origin).second) {
      throw InputError(device.origin,
                       fmt::format("there is already a device named '{}'", device.name));
    }
    settle_rom(device, bus, seed);
  }
  check_distinct_roms(bus);
}

std::vector<std::size_t> read_device_names(const Setting& names, const BusSpec& bus) {
  std::vector<std::size_t> chosen;
  for (const Setting& item : names.items()) {
    const std::string name = item.text();
    const std::size_t before = chosen.size();
    std::vector<std::string> known;
    for (const DeviceSpec& device : bus.devices) {
      const bool in_row = device.name.starts_with(name + ".") &&
                          parse_unsigned(device.name.substr(name.size() + 1));
      if (device.name == name || in_row) chosen.push_back(known.size());
      known.push_back(device.name);
    }
    if (chosen.size() > before) continue;
    item.fail(fmt::format("there is no device '{}'{}", name,
                          known.empty() ? "" : "; " + suggest(name, known)));
  }
  return chosen;
}

void check_distinct_roms(const BusSpec& bus) {
  std::map<Rom, const DeviceSpec*> owners;
  for (const DeviceSpec& device : bus.devices) {
    if (!device.rom) continue;
    const auto [owner, added] = owners.emplace(*device.rom, &device);
    if (added) continue;
    throw InputError(
        device.origin,
        fmt::format("duplicate ROM code: {} has {}, and so has {} ({}){}", device.name,
                    device.rom->text(), owner->second->name, owner->second->origin.text(),
                    std::holds_alternative<RtlSpec>(device.model)
                        ? "; give each instance its own through a parameter, or \"$rom\""
                        : ""));
  }
}

}  // namespace sensorbus::onewire
