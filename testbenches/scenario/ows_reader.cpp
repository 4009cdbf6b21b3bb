#include <algorithm>

#include <fmt/core.h>

#include "onewire_reader.h"
#include "shared_keys.h"

namespace sensorbus::onewire {
namespace {

struct SensorKind {
  std::optional<Dimension> dimension;
  double usual;  ///< the default value
  bool may_be_negative = false;
};

// In the order of `ows_layouts`.
constexpr std::array<SensorKind, 7> sensor_kinds = {{{Dimension::fraction, 50},
                                                     {Dimension::pressure, 101325},
                                                     {Dimension::irradiance, 500},
                                                     {Dimension::voltage, 1, true},
                                                     {Dimension::current, 0.01, true},
                                                     {std::nullopt, 1},
                                                     {Dimension::resistance, 1000}}};

const SensorKind& kind_of(Measurand measurand) {
  return sensor_kinds.at(static_cast<std::size_t>(measurand) - 1);
}

Scale read_scale(const Setting& table, Measurand measurand) {
  const OwsLayout& layout = layout_of(measurand);
  const OwsChannel& channel = layout.channels.front();
  const SensorKind& kind = kind_of(measurand);
  Scale scale{kind.dimension ? layout.name : "value", kind.dimension, channel.unit,
              kind.may_be_negative ? channel.least() : 0,
              measurand == Measurand::humidity ? 100 : channel.most()};
  const Setting* range = table.find("range");
  if (range == nullptr) return scale;
  if (!kind.dimension) range->fail("binary inputs have no range");
  const std::vector<Setting> ends = range->items();
  if (ends.size() != 2) range->fail("a range is a list of the least value and the most");
  const auto parse = [&](std::string_view text) { return scale.parse(text); };
  scale.least = ends[0].parsed(parse);
  scale.most = ends[1].parsed(parse);
  return scale;
}

OwsMemory read_memory(const Setting& table, Measurand measurand) {
  std::string name(layout_of(measurand).name);
  if (const Setting* setting = table.find("sensor_name")) {
    name = setting->text();
    const auto plain = [](char c) { return c >= ' ' && c <= '~'; };
    if (name.size() > OwsMemory::longest_name || !std::all_of(name.begin(), name.end(), plain))
      setting->fail(fmt::format("the CFG_ROM holds {} ASCII characters", OwsMemory::longest_name));
  }
  const Scale scale = read_scale(table, measurand);
  return OwsMemory::make(measurand, name, scale.least, scale.dimension ? scale.most : 48);
}

OwsSpec read_module(const Setting& table, const LineSpec& line) {
  OwsSpec spec;
  if (const Setting* mcu = table.find("mcu")) spec.mcu = choose_named(*mcu, ows_mcus);
  table.update("stop_current", spec.mcu.stop, {0}, {1});
  table.update("pause_current", spec.mcu.pause, {0}, {1});
  table.update("run_current", spec.mcu.run, {0}, {1});
  table.update("clock", spec.clock, {1e5}, {1e9});
  if (const Setting* time = table.find("stay_awake")) spec.stay_awake = time->time(1ms, 1h);

  SupercapSpec& supercap = spec.supercap;
  supercap.start = {line.supply.value - SupercapSpec::diode.value};
  table.update("supercap", supercap.capacitance, {1e-3}, {1000});
  table.update("supercap_start", supercap.start, {0}, line.supply);
  table.update("charge_resistance", supercap.controlled, {1}, {1e6});
  table.update("trickle_resistance", supercap.trickle, {1}, {1e9});
  table.update("cold_start_current", supercap.cold_start, {1e-6}, {1});

  if (const Setting* filter = table.find("filter")) {
    spec.filter.kind = static_cast<OwsFilterSpec::Kind>(
        filter->choice({"none", "moving_average", "low_pass", "high_pass"}));
  }
  if (const Setting* length = table.find("filter_length"))
    spec.filter.length = static_cast<std::size_t>(length->integer(1, 1000));
  return spec;
}

}  // namespace

OwsTruth read_ows_truth(const Setting& table) {
  OwsTruth truth;
  if (const Setting* sensor = table.find("sensor"))
    truth.measurand = choose_named(*sensor, ows_layouts()).measurand;
  const OwsLayout& layout = layout_of(truth.measurand);
  const Scale scale = read_scale(table, truth.measurand);
  const Curve usual(std::clamp(kind_of(truth.measurand).usual, scale.least, scale.most));
  const bool humidity = truth.measurand == Measurand::humidity;
  truth.values = {usual, humidity ? Curve(25) : layout.count == 2 ? usual : Curve(0)};

  if (const Setting* value = table.find("value")) truth.values[0] = Curve::read(*value, scale);
  if (const Setting* temperature = table.find("temperature")) {
    if (!humidity) temperature->fail("only a humidity sensor's frame holds a temperature");
    truth.values[1] = Curve::read(*temperature, TemperatureCurve::scale);
  }
  if (const Setting* second = table.find("value2")) {
    if (humidity) second->fail("a humidity sensor's second value is its `temperature`");
    if (layout.count < 2) second->fail(fmt::format("a {} frame has one value", layout.name));
    truth.values[1] = Curve::read(*second, scale);
  }
  return truth;
}

void read_ows(const Setting& table, const LineSpec& line, DeviceSpec& device) {
  table.allow(device_keys({"sensor",
                           "value",
                           "value2",
                           "temperature",
                           "range",
                           "sensor_name",
                           "measurement_time",
                           "sensor_current",
                           "filter",
                           "filter_length",
                           "mcu",
                           "clock",
                           "stay_awake",
                           "stop_current",
                           "pause_current",
                           "run_current",
                           "power",
                           "supercap",
                           "supercap_start",
                           "charge_resistance",
                           "trickle_resistance",
                           "cold_start_current"}));
  if (const Setting* power = table.find("power"); power != nullptr && power->text() != "parasite")
    power->fail("an OWS always lives on the line, which is \"parasite\"");
  const Measurand measurand = device.ows_truth.emplace(read_ows_truth(table)).measurand;
  OwsDeviceSpec spec{read_module(table, line), read_memory(table, measurand)};
  if (measurand == Measurand::binary && spec.module.filter.kind != OwsFilterSpec::Kind::none)
    table.find("filter")->fail("binary inputs cannot be filtered");
  if (const Setting* time = table.find("measurement_time"))
    spec.demand.duration = time->time(1us, 1h);
  table.update("sensor_current", spec.demand.current, {0}, {1});
  device.model = spec;
}

}  // namespace sensorbus::onewire
