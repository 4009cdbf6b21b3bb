#include <map>
#include <set>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "result.h"

namespace sensorbus {
namespace {

using onewire::BusResult;
using onewire::Reading;

constexpr std::size_t most_rows = 12;

struct Row {
  std::string name;
  std::string rom;
  std::string note;
};

std::vector<Row> device_rows(const BusResult& bus) {
  std::map<std::optional<onewire::Rom>, const Reading*> last;
  for (const Reading& reading : bus.readings) last[reading.rom] = &reading;
  for (const onewire::DeviceEntry& device : bus.devices) {
    if (device.readings.last) last[device.rom] = &*device.readings.last;
  }
  const auto note = [&](const std::optional<onewire::Rom>& rom) {
    const bool alarm = std::find(bus.alarms.begin(), bus.alarms.end(), rom) != bus.alarms.end();
    return (last.contains(rom) ? last[rom]->text() + "  " : "") + (alarm ? "alarm" : "");
  };
  std::vector<Row> rows;
  for (const onewire::DeviceEntry& device : bus.devices) {
    rows.push_back({device.name, device.rom ? device.rom->text() : "no ROM code",
                    device.rom ? note(device.rom) : ""});
  }
  if (!bus.devices.empty()) return rows;
  for (const onewire::Rom rom : bus.found) rows.push_back({"", rom.text(), note(rom)});
  if (last.contains(std::nullopt)) rows.push_back({"", "after Skip ROM", note(std::nullopt)});
  return rows;
}

std::string devices_of(const BusResult& bus) {
  std::vector<Row> rows = device_rows(bus);
  std::string more;
  if (rows.size() > most_rows + 1) {
    more = fmt::format("  and {} more\n", rows.size() - most_rows);
    rows.resize(most_rows);
  }
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.name.empty() ? 0 : row.name.size() + 2);
  std::string text;
  for (const Row& row : rows) {
    text += "  " +
            std::string(trim(fmt::format("{:{}}{:16}  {}", row.name, width, row.rom, row.note))) +
            "\n";
  }
  for (std::size_t i = 0; i < std::min(bus.raw_reads.size(), most_rows); ++i) {
    more += fmt::format("  read_bytes   {}\n", hex_bytes(bus.raw_reads[i].bytes));
  }
  return text + more;
}

std::string limits_of(const BusResult& bus) {
  std::string text;
  if (bus.transaction_level) {
    text +=
        fmt::format("  not checked  {}: this is the transaction level\n", BusResult::not_checked);
  }
  for (const auto& [list, left_out] :
       {std::pair{"readings", bus.readings_left_out}, {"raw_reads", bus.raw_reads_left_out}}) {
    if (left_out == 0) continue;
    text += fmt::format("  {0:13}result.json lists the first {1}; all are in {2}.{0}.csv\n", list,
                        BusResult::most_listed, file_name_for(bus.name));
  }
  return text;
}

std::string caveat_of(const Result& result) {
  std::vector<std::string> names;
  for (const BusResult& bus : result.onewire) {
    if (bus.transaction_level) names.push_back(bus.name);
  }
  return names.empty() ? "" : fmt::format("; the signals on {} were not checked", first_few(names));
}

std::string statistics_of(const onewire::TrafficStatistics& traffic, const Result& result) {
  std::vector<std::string> commands = {counted(traffic.resets, "reset")};
  for (const auto& [name, count] : traffic.commands) {
    if (count > 0) commands.push_back(fmt::format("{} {}", count, name));
  }
  std::string text = fmt::format("  commands     {}\n", join(commands, ", "));
  text += fmt::format("  throughput   {:.1f} payload bit/s, utilisation {:.1f} %\n",
                      result.rate(static_cast<double>(traffic.payload_bits)),
                      100 * result.rate(to_seconds(traffic.busy)));
  if (const monitors::Durations& latency = traffic.transactions; latency.count > 0) {
    text += fmt::format("  latency      {} to {}, mean {}, over {}\n", to_short_text(latency.least),
                        to_short_text(latency.most), to_short_text(latency.mean()),
                        counted(latency.count, "transaction"));
  }
  std::vector<std::string> nets;
  for (const monitors::MonitorStatistics& monitor : traffic.monitors) {
    std::size_t lawful = 0;
    std::size_t unfired = 0;
    for (const auto& transition : monitor.transitions) {
      lawful += transition.reports_rule ? 0 : 1;
      unfired += transition.reports_rule || transition.firings > 0 ? 0 : 1;
    }
    const bool new_line = !nets.empty() && nets.size() % 3 == 0;
    nets.push_back(fmt::format("{}{} {}/{}", new_line ? "\n               " : "", monitor.name,
                               unfired, lawful));
  }
  return text + fmt::format("  never fired  {}\n", replace_all(join(nets, ", "), " \n", "\n"));
}

// The first violation of each rule, in order of time.
std::string violations_of(const ViolationLog& log, const Result& result, Severity severity,
                          bool excused = false) {
  std::string text;
  std::set<std::string> shown;
  for (const Violation& violation : log.kept()) {
    if (violation.severity != severity ||
        (severity == Severity::error && result.fails(violation) == excused))
      continue;
    if (!shown.insert(violation.rule).second) continue;
    const std::uint64_t count = log.tallies().at(violation.rule).count;
    text += fmt::format("  {}  {}  {}{}\n", to_short_text(violation.time), violation.rule,
                        violation.message, count > 1 ? fmt::format(" ({} times)", count) : "");
    if (result.fails(violation) && shown.size() == 1 && !violation.recent_events.empty()) {
      text += fmt::format("    after: {}\n", join(violation.recent_events, ", "));
    }
  }
  return text;
}

std::string notes_on(const std::vector<rtl::Placed>& designs) {
  std::set<std::string> notes;
  for (const rtl::Placed& design : designs) notes.insert(design.skipping.note());
  const std::string text = join({notes.begin(), notes.end()}, "");
  return text.empty() ? "" : text + "\n";
}

}  // namespace

std::string to_summary(const Result& result) {
  std::string text;
  std::uint64_t warnings = 0;
  for (const BusResult& bus : result.onewire) {
    const std::string devices =
        result.command == "check" ? counted(bus.found.size(), "ROM code") + " seen"
        : bus.found.empty()
            ? counted(bus.devices.size(), "device")
            : fmt::format("{}, {} found", counted(bus.devices.size(), "device"), bus.found.size());
    text += fmt::format("{}: {}, {}\n{}{}\n", bus.name, devices,
                        counted(bus.readings.size() + bus.readings_left_out, "reading"),
                        devices_of(bus) + limits_of(bus) + electrical_summary(bus),
                        statistics_of(bus.traffic, result));
  }
  for (const can::BusResult& bus : result.can)
    text += can::summary_of(bus, result.simulated) + "\n";
  text += notes_on(result.rtl);
  for (const Result::Judged& bus : result.buses()) {
    const std::uint64_t count = bus.log.count(Severity::warning);
    warnings += count;
    if (count > 0)
      text += fmt::format("WARN  {}: {}\n{}\n", bus.name, counted(count, "warning"),
                          violations_of(bus.log, result, Severity::warning));
    const std::string excused = violations_of(bus.log, result, Severity::error, true);
    if (!excused.empty())
      text += fmt::format("NOTE  {}: errors that the scenario expects\n{}\n", bus.name, excused);
  }
  for (const Result::Judged& bus : result.buses()) {
    const std::string failures = violations_of(bus.log, result, Severity::error);
    if (!failures.empty())
      text += fmt::format("FAIL  {}: {}\n{}", bus.name, result.headline(bus), failures);
  }
  if (!result.passed())
    return printable(text + (result.reproduce.empty()
                                 ? ""
                                 : fmt::format("  reproduce: {}\n", result.reproduce)));
  return printable(
      text + fmt::format(
                 "PASS  {}: {} {} in {:.2f} s{}{}\n", result.input, to_short_text(result.simulated),
                 result.command == "check" ? "checked" : "simulated", result.wall_seconds,
                 warnings > 0 ? ", with " + counted(warnings, "warning") : "", caveat_of(result)));
}

}  // namespace sensorbus
