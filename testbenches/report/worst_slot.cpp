// Which slot is the worst is known only after a run, and recording every voltage would slow all
// runs. So the bus is simulated once more, alone, up to that slot.
#include <sstream>

#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/setting_path.h>
#include <sensorbus/tlm/core/spelled_number.h>
#include <sensorbus/tlm/core/text.h>

#include "sections.h"

namespace sensorbus::report {
namespace {

constexpr Time longest_replay = 10s;

struct Slot {
  std::string kind;
  Json margin;
  std::optional<std::size_t> device;
  Time time{};
  bool sampled = false;
  double rank = 0;
};

// Broken limits come first, and among equals a read, which shows the sample point. A write's
// length is no match for it unless broken: the standard timing sets that right at its limit.
std::optional<Slot> worst_slot(const Json& bus) {
  std::optional<Slot> worst;
  const auto consider = [&](const Json& tap, std::optional<std::size_t> device) {
    const Json margins = tap.value("margins", Json::object());
    for (const auto& [kind, margin] : margins.items()) {
      const double share = margin["margin"].get<double>() / margin["limit"].get<double>();
      const bool sampled = kind.starts_with("sampled");
      const bool broken = share < (margin["unit"] == "V" ? 0 : -0.1);
      const double rank = std::clamp(share, -4.0, 4.0) + (broken ? 0 : 20) + (sampled ? 0 : 10);
      if (!worst || rank < worst->rank)
        worst = {kind, margin, device, from_seconds(margin["time_s"]), sampled, rank};
    }
  };
  consider(bus.value("master", Json::object()), std::nullopt);
  for (std::size_t i = 0; i < bus["devices"].size(); ++i) consider(bus["devices"][i], i);
  return worst;
}

// Our own file, in which the signals come in the order asked for.
std::vector<Chart::Series> read_volts(const std::string& text, std::size_t signals, Time origin,
                                      Time until) {
  std::vector<Chart::Series> series(signals, {"", Chart::Series::Style::steps});
  std::vector<std::string> ids;
  Time now{};
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> parts = words(line);
    if (parts[0] == "$var") ids.push_back(parts[3]);
    if (line[0] == '#') now = Time(std::stoll(line.substr(1)));
    if (line[0] != 'r') continue;
    const auto signal = static_cast<std::size_t>(std::ranges::find(ids, parts[1]) - ids.begin());
    if (signal < signals)
      series[signal].points.emplace_back(to_seconds(now - origin), std::stod(parts[0].substr(1)));
  }
  for (Chart::Series& each : series) {
    if (!each.points.empty())
      each.points.emplace_back(to_seconds(until - origin), each.points.back().second);
  }
  return series;
}

std::string replay(const Scenario& scenario, const onewire::BusSpec& bus,
                   const onewire::VoltageTrace& trace) {
  const ScratchFolder scratch;
  run_isolated(
      1, 1,
      [&](std::size_t) {
        Scenario alone{.file = scenario.file,
                       .seed = scenario.seed,
                       .duration = trace.until + 1ms,
                       .onewire = {bus}};
        alone.onewire.front().trace = trace;
        for (onewire::DeviceSpec& device : alone.onewire.front().devices) {
          if (auto* rtl = std::get_if<onewire::RtlSpec>(&device.model)) rtl->trace_file.clear();
        }
        limit_this_process(longest_replay, 4ULL << 30U);
        simulate(alone, scratch.file("bus.vcd"));
        return "";
      },
      [](std::size_t, const Isolated& done) {
        if (done.end != Isolated::End::returned) throw CrashError(done.crash);
      });
  return read_file(scratch.file(file_name_for(bus.name) + "-volts.vcd"));
}

}  // namespace

void add_worst_slot(Page& page, const Scenario& scenario, const onewire::BusSpec& bus,
                    const Json& result) {
  const std::optional<Slot> slot = worst_slot(result["onewire"][bus.name]);
  if (!slot || bus.master.outside) return;  // only a program can be run again
  const onewire::MasterTiming& timing = bus.master.timing;
  const Time origin = slot->sampled ? slot->time - timing.sample : slot->time;
  const Time before = slot->sampled
                          ? timing.slot * 4 / 10
                          : (slot->kind == "reset_low" ? timing.reset_low : 0ns) + 2 * timing.slot;
  onewire::VoltageTrace trace{std::max(0ns, origin - before), origin + timing.slot * 14 / 10,
                              bus.trace.devices};
  if (slot->device) trace.devices = {*slot->device};
  trace.devices.resize(std::min<std::size_t>(trace.devices.size(), 4));
  const std::string where = slot->device ? bus.devices[*slot->device].name : "the master";
  const std::string unit = slot->margin["unit"];
  page.heading("The worst slot");
  page.paragraph(
      fmt::format(
          "This is the worst case of {}: {} at {}, against a limit of {}. It came {} into the run.",
          meaning_of("." + slot->kind), figure_text(slot->margin["worst"], unit), where,
          figure_text(slot->margin["limit"], unit), to_short_text(slot->time)),
      Tone::muted);
  const double seconds =
      result["wall_s"].get<double>() * to_seconds(slot->time) / result["simulated_s"].get<double>();
  const onewire::TapSpec& tap = slot->device ? bus.devices[*slot->device].tap : bus.master.tap;
  Chart chart{
      .title = "The line's voltage",
      .x = {slot->sampled ? "time from the slot's start" : "time from that moment", "s"},
      .y = {"voltage", "V"},
      .guides = {{"reads high above " + to_text(tap.high_threshold), tap.high_threshold.value},
                 {"reads low below " + to_text(tap.low_threshold), tap.low_threshold.value},
                 {slot->sampled ? "the master samples" : "the worst " + slot->kind,
                  to_seconds(slot->time - origin), true}},
      .wide = true};
  try {
    if (seconds > to_seconds(longest_replay)) throw CrashError("too late");
    chart.series =
        read_volts(replay(scenario, bus, trace), 1 + trace.devices.size(), origin, trace.until);
  } catch (const CrashError&) {
    page.paragraph(
        "It comes too late in the run to be drawn quickly. This records it for GTKWave:");
    page.command(fmt::format("{} --set {}", text_of(result["reproduce"]),
                             shell_quote(fmt::format(R"({}={{ from = "{}", until = "{}" }})",
                                                     path_text({"onewire", bus.name, "trace"}),
                                                     to_text(trace.from), to_text(trace.until)))));
    return;
  }
  chart.series[0].name = "at the master";
  for (std::size_t i = 0; i < trace.devices.size(); ++i)
    chart.series[i + 1].name = "at " + bus.devices[trace.devices[i]].name;
  page.chart(chart);
}

}  // namespace sensorbus::report
