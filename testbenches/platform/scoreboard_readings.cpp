#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "scoreboard.h"

namespace sensorbus::onewire {
namespace {

bool all_are(std::span<const std::uint8_t> bytes, std::uint8_t value) {
  return std::all_of(bytes.begin(), bytes.end(), [&](std::uint8_t byte) { return byte == value; });
}

Time longest_conversion_of(const DeviceSpec& device) {
  if (const auto* model = std::get_if<Ds18b20Spec>(&device.model))
    return model->conversion_time.value_or(longest_conversion);
  const auto* ows = std::get_if<OwsDeviceSpec>(&device.model);
  return ows != nullptr ? ows_charge_pause + ows->demand.duration : longest_conversion;
}

}  // namespace

void Scoreboard::on_unreadable(std::size_t device, std::string_view why) {
  report(rule::missing_reading,
         fmt::format("no reading from {}: {}", bus_.devices[device].name, why));
}

std::string Scoreboard::flaw_of(std::size_t device, std::span<const std::uint8_t> bytes) const {
  if (all_are(bytes, 0xFF)) {
    const std::string why = bench_.absence(device);
    return why.empty() ? "it did not answer" : why;
  }
  return fmt::format("it read {}, which {}", hex_bytes(bytes),
                     all_are(bytes, 0)  ? "is what a low line gives"
                     : crc8(bytes) != 0 ? "has a bad CRC"
                                        : "has none of the seven types");
}

void Scoreboard::on_scratchpad(std::size_t device, const Scratchpad& scratchpad, Time asked) {
  const DeviceSpec& spec = bus_.devices[device];
  if (!scratchpad.valid()) return on_unreadable(device, flaw_of(device, scratchpad.bytes));
  const Curve* truth = spec.temperature ? &spec.temperature->degrees() : nullptr;
  Reading reading(spec.name, spec.rom, now(), scratchpad);
  judge(device, asked, std::span(&truth, truth != nullptr ? 1 : 0), reading);
  keep(device, std::move(reading));
}

void Scoreboard::on_frame(std::size_t device, const OwsFrame& frame, Time asked) {
  const DeviceSpec& spec = bus_.devices[device];
  if (!frame.valid()) return on_unreadable(device, flaw_of(device, frame.bytes));
  Reading reading(spec.name, spec.rom, now(), frame);
  const auto* model = std::get_if<OwsDeviceSpec>(&spec.model);
  if (!spec.ows_truth) {
    judge(device, asked, {}, reading);
  } else if (const OwsLayout& layout = layout_of(spec.ows_truth->measurand);
             layout.name != reading.sensor) {
    report(rule::wrong_reading, fmt::format("{} sent a {} frame, but its sensor is for {}",
                                            spec.name, reading.sensor, layout.name));
  } else if (model != nullptr && model->module.filter.kind != OwsFilterSpec::Kind::none) {
    // A filter's output depends on all measurements so far, which only the model has.
    const OwsValues held =
        OwsFrame::make(spec.ows_truth->measurand, bench_.ows(device)->values(), {}).values();
    const std::array<Curve, 2> curves = {Curve(held[0]), Curve(held[1])};
    judge(device, asked, std::array{&curves[0], &curves[1]}, reading);
    reading.truth.reset();
  } else {
    judge(device, asked, std::array{&spec.ows_truth->values[0], &spec.ows_truth->values[1]},
          reading);
  }
  keep(device, std::move(reading));
}

void Scoreboard::on_memory(std::size_t device, const OwsMemory& memory) {
  const DeviceSpec& spec = bus_.devices[device];
  result_.devices[device].memory = memory;
  // The layout is ours, so a design may well have another.
  const auto* model = std::get_if<OwsDeviceSpec>(&spec.model);
  if (model != nullptr ? memory.bytes == model->memory.bytes
                       : !all_are(memory.bytes, 0xFF) && !all_are(memory.bytes, 0))
    return;
  report(rule::wrong_memory,
         fmt::format("no CFG_ROM from {}: {}", spec.name, flaw_of(device, memory.bytes)));
}

// A value is right if the truth came within one step of it while the device was entitled to be
// converting.
void Scoreboard::judge(std::size_t device, Time asked, std::span<const Curve* const> truths,
                       Reading& reading) {
  const DeviceSpec& spec = bus_.devices[device];
  if (truths.empty() && unchecked_.insert(device).second) {
    report(rule::unchecked_reading,
           fmt::format("the readings of {} are not checked: give it {}", spec.name,
                       spec.is_ows() ? "a `sensor` and its `value` in the scenario"
                                     : "a `temperature` in the scenario, or tie its temperature "
                                       "input to \"$temperature\""));
  }
  const std::optional<Request>& request = requests_[device];
  const Time lag = rtl::Bridge::longest_batch;
  const Time from = request ? request->asked - lag : asked;
  const Time until =
      request ? std::min(now(), request->sent + longest_conversion_of(spec) + lag) : now();
  const std::string cause = diagnose(device, reading);
  bool right = true;
  for (std::size_t i = 0; i < std::min(truths.size(), reading.values.size()) && right; ++i) {
    const auto [number, unit, step] = reading.values[i];
    const auto [least, most] = truths[i]->range(from, until);
    const double nearest = std::clamp(number, least, most);
    if (i == 0) reading.truth = nearest;
    right = std::abs(number - nearest) < step;
    if (right) continue;
    const std::string low = value_text(least, unit);
    const std::string high = value_text(most, unit);
    report(rule::wrong_reading,
           fmt::format("{} read {}, but the truth is {}{}{}", spec.name, value_text(number, unit),
                       low == high ? low : fmt::format("from {} to {}", low, high),
                       cause.empty() ? "" : ": ", cause));
  }
  if (right && !cause.empty() && bench_.history(device) != nullptr) {
    report(rule::stale_reading,
           fmt::format("{} gave an old reading, which happens to be right: {}", spec.name, cause));
  }
}

void Scoreboard::keep(std::size_t device, Reading reading) {
  if (const std::optional<Request>& request = requests_[device]) reading.converted = request->sent;
  if (on_reading) on_reading(reading);
  logbook_.add(device, std::move(reading));
}

// Why a device would not hold the result of the last Convert; or "".
std::string Scoreboard::diagnose(std::size_t device, const Reading& reading) const {
  const std::optional<Request>& request = requests_[device];
  if (!request) return "no conversion was asked for, so this is the power-on value";
  const bool ows = bus_.devices[device].is_ows();
  const ConversionHistory* history = bench_.history(device);
  if (history == nullptr) {
    return !ows && reading.value() == power_on_temperature.value
               ? "that is the power-on value, so no conversion had ended"
               : "";
  }
  if (history->last_read >= request->asked) return "";
  if (!(history->last_begun >= request->asked)) return "it never received the last Convert";
  if (history->starved)
    return "on parasite power it needs the strong pull-up, and a quiet line, for the whole "
           "conversion";
  if (history->restarted > history->last_begun) return "it has lost power since the last Convert";
  return "it was read before its conversion had ended";
}

}  // namespace sensorbus::onewire
