#include "program_runner.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>

namespace sensorbus::onewire {
namespace {

constexpr Time poll_interval = 5ms;
// Past the data sheet's limit, so that the monitors see a part that is too slow.
constexpr Time poll_limit = longest_conversion + 4 * poll_interval;

}  // namespace

ProgramRunner::ProgramRunner(const BusSpec& bus, Scoreboard& scoreboard, BusResult& result)
    : program_(bus.master.program), bus_(bus), scoreboard_(scoreboard), result_(result) {
  for (const DeviceSpec& device : bus.devices) {
    if (device.rom) addresses_.push_back(*device.rom);
  }
}

void ProgramRunner::run(MasterDriver& driver) {
  for (; passes_ < program_.repeat.value_or(INT64_MAX); ++passes_) {
    const Time start = now();
    for (step_ = 0; step_ < program_.steps.size(); ++step_) perform(program_.steps[step_], driver);
    if (now() == start) break;  // nothing to do, now or ever
  }
  ended_ = true;
}

void ProgramRunner::finish() const {
  const bool over = ended_ || bus_.master.outside;
  if (over && result_.traffic.resets == 0 && result_.log.count(Severity::error) == 0) {
    rule::report(result_.log, rule::idle, now(),
                 "the master sent no reset, so no device was tried");
  }
  if (over) return;
  if (passes_ == 0) {
    rule::report(
        result_.log, rule::unfinished, now(),
        fmt::format("the duration is too short for the program: it ended during step {} of {}",
                    step_ + 1, program_.steps.size()));
  } else if (program_.repeat) {
    rule::report(result_.log, rule::repeats_left, now(),
                 fmt::format("the duration ended after {} of the program's {} passes", passes_,
                             *program_.repeat));
  }
}

SearchOutcome ProgramRunner::search(MasterDriver& driver, bool alarm) {
  const Time asked = now();
  const std::set<Rom> alarms = alarm ? scoreboard_.alarms() : std::set<Rom>();
  SearchOutcome outcome = driver.search(alarm);
  alarm ? scoreboard_.on_alarm_search(outcome, alarms) : scoreboard_.on_search(outcome, asked);
  return outcome;
}

void ProgramRunner::perform(const Step& step, MasterDriver& driver) {
  switch (step.kind) {
    case Step::Kind::search: addresses_ = search(driver, false).found; return;
    case Step::Kind::alarm_search: search(driver, true); return;
    case Step::Kind::read_rom: return read_rom(driver);
    case Step::Kind::convert: return convert(driver, std::nullopt);
    case Step::Kind::convert_each:
      for (const std::size_t device : sensors()) convert(driver, device);
      return;
    case Step::Kind::read:
      for (const std::size_t device : sensors()) read(driver, device);
      return;
    case Step::Kind::read_memory:
      for (const std::size_t device : sensors()) read_memory(driver, device);
      return;
    case Step::Kind::reset: reset(driver); return;
    case Step::Kind::wait: return driver.sleep(step.duration);
    case Step::Kind::write_bytes: return driver.write(step.bytes, step.then_strong);
    case Step::Kind::read_bytes: return scoreboard_.on_raw_read(driver.read(step.count));
    case Step::Kind::timing: return driver.set_timing(step.timing);
  }
}

bool ProgramRunner::reset(MasterDriver& driver) {
  const Presence presence = driver.reset();
  scoreboard_.on_reset(presence);
  return presence == Presence::present;
}

void ProgramRunner::read_rom(MasterDriver& driver) {
  if (reset(driver)) scoreboard_.on_read_rom(driver.read_rom());
}

// An OWS cannot be polled, nor asked for its power supply.
Time ProgramRunner::ows_wait(std::optional<std::size_t> device) const {
  Time wait{};
  for (std::size_t i = 0; i < bus_.devices.size(); ++i) {
    if (device.value_or(i) != i || !bus_.devices[i].is_ows()) continue;
    const auto* model = std::get_if<OwsDeviceSpec>(&bus_.devices[i].model);
    wait = std::max({wait, longest_conversion,
                     ows_charge_pause + (model != nullptr ? model->demand.duration : 0ns)});
  }
  return wait;
}

bool ProgramRunner::select(MasterDriver& driver, std::optional<std::size_t> device) {
  if (!reset(driver)) return false;
  device ? driver.match(bus_.devices[*device].rom.value()) : driver.write({code(RomCommand::skip)});
  return true;
}

void ProgramRunner::convert(MasterDriver& driver, std::optional<std::size_t> device) {
  const Time asked = now();
  scoreboard_.on_convert(asked, device);
  Time wait = ows_wait(device);
  if (wait == 0ns) {
    if (!select(driver, device)) return;
    driver.write({code(Function::read_power_supply)});
    if (!driver.read_bit()) wait = longest_conversion;
  }
  if (!select(driver, device)) return;
  driver.write({code(Function::convert)}, wait > 0ns && program_.strong_pullup);
  scoreboard_.on_convert(asked, device);
  if (wait > 0ns || program_.conversion_wait) {
    driver.sleep(program_.conversion_wait.value_or(wait));
    driver.set_strong_pullup(false);
    return;
  }
  const Time limit = now() + poll_limit;
  while (!driver.read_bit() && now() < limit) driver.sleep(poll_interval);
}

std::vector<std::size_t> ProgramRunner::sensors() const {
  std::vector<std::size_t> sensors;
  for (const Rom rom : addresses_) {
    const std::optional<std::size_t> device = scoreboard_.device_with(rom);
    if (device && bus_.devices[*device].measures()) sensors.push_back(*device);
  }
  return sensors;
}

void ProgramRunner::read(MasterDriver& driver, std::size_t device) {
  const Time asked = now();
  if (!select(driver, device))
    return scoreboard_.on_unreadable(device, "the reset before it failed");
  const Scratchpad scratchpad = driver.read_scratchpad();
  if (!bus_.devices[device].is_ows()) return scoreboard_.on_scratchpad(device, scratchpad, asked);
  scoreboard_.on_frame(device, {scratchpad.bytes}, asked);
}

void ProgramRunner::read_memory(MasterDriver& driver, std::size_t device) {
  if (!bus_.devices[device].is_ows() || !select(driver, device)) return;
  driver.write({code(OwsFunction::read_memory)});
  OwsMemory memory;
  std::ranges::copy(driver.read(memory.bytes.size()), memory.bytes.begin());
  scoreboard_.on_memory(device, memory);
}

}  // namespace sensorbus::onewire
