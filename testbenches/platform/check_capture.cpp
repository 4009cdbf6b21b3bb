#include "check_capture.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/trace/capture.h>

#include "logbook.h"

namespace sensorbus::onewire {
namespace {

// Each code has monitors of its own, which are kept to the end.
void check_codes(std::size_t count, Time time) {
  constexpr std::size_t most_codes = 4096;
  if (count <= most_codes) return;
  throw InputError(
      fmt::format("by {} the capture is over the limit of {} ROM codes; check it in parts",
                  to_short_text(time), most_codes));
}

}  // namespace

Result check_capture(const std::string& file, const std::string& signal,
                     const CheckOptions& options) {
  Result result{.command = "check", .input = file};
  BusResult& bus = result.onewire.emplace_back(
      BusResult{.name = signal, .log = rule::log_of(rule::of_check, options.severities)});
  Logbook logbook(bus);
  if (!options.folder.empty()) logbook.write_to(options.folder);
  bool answered = false;
  const auto on_event = [&](const monitors::Event& event) {
    answered = answered || Seen{event.type} == Seen::presence;
  };
  const auto on_reading = [&](Rom rom, Time time, const auto& scratchpad) {
    const bool named = rom.valid();
    logbook.add_overheard(
        {named ? rom.text() : "", named ? std::optional(rom) : std::nullopt, time, scratchpad});
  };
  Observer observer(options.monitors, bus.log,
                    {.speed = options.speed,
                     .joined_late = true,
                     .events = on_event,
                     .readings = on_reading,
                     .ows = options.ows,
                     .frames = on_reading});
  const CaptureSummary capture = read_capture(file, signal, [&](Time time, bool level) {
    throw_if_interrupted();
    observer.on_level(time, level);
    check_codes(observer.codes().size(), time);
  });
  result.simulated = capture.end;
  bus.traffic = observer.finish(result.simulated);
  bus.found = observer.codes();
  check_codes(bus.found.size(), result.simulated);
  logbook.finish();

  const std::uint64_t skipped = observer.link().skipped_pulses();
  if (!observer.link().synchronised()) {
    rule::report(
        bus.log, rule::no_traffic, result.simulated,
        fmt::format("there is no 1-Wire reset on this signal: nothing could be checked in its {}",
                    counted(skipped, "low pulse")));
  } else if (!answered) {
    rule::report(bus.log, rule::no_device, result.simulated,
                 "no reset was answered: the recording shows no device");
  } else if (skipped > 0) {
    rule::report(bus.log, rule::skipped_pulses, 0ns,
                 fmt::format("the {} before the first reset could not be checked",
                             counted(skipped, "pulse")));
  }
  rule::report_unknown_level(bus.log, capture.first_unknown);
  return result;
}

}  // namespace sensorbus::onewire
