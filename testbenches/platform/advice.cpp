#include "advice.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>

namespace sensorbus::onewire {

namespace {

// Supercapacitors start full, and hide for many minutes that the idle bus cannot feed them.
void check_idle_budget(const BusSpec& bus, ViolationLog& log) {
  const auto draw_of = [](const DeviceSpec& device) {
    const auto* ows = std::get_if<OwsDeviceSpec>(&device.model);
    return device.tap.load.value + (ows != nullptr ? ows->module.mcu.stop.value : 0);
  };
  double amperes = 0;
  for (const DeviceSpec& device : bus.devices) amperes += draw_of(device);
  const MasterSpec& master = bus.master;
  const Ohms feed = master.front_end.idle_high ? master.tap.strong_pullup : bus.line.pullup;
  for (const DeviceSpec& device : bus.devices) {
    const auto* ows = std::get_if<OwsDeviceSpec>(&device.model);
    if (ows == nullptr) continue;
    // At worst all of the current takes the same way.
    const Ohms cable = path_between(bus.line, master.tap.place, device.tap.place).resistance;
    const double volts = bus.line.supply.value - SupercapSpec::diode.value -
                         amperes * (feed.value + cable.value) -
                         draw_of(device) * ows->module.supercap.controlled.value;
    const Volts least = ows->module.mcu.least_supply;
    std::string why;
    if (volts < least.value) {
      why = fmt::format("through {} that leaves {} only {:.2f} V of the {} that it needs",
                        to_text(feed), device.name, std::max(volts, 0.0), to_text(least));
    } else if (amperes > master.front_end.hold_off.value_or(Amperes{amperes}).value) {
      why = "the master holds traffic above " + to_text(*master.front_end.hold_off);
    }
    if (why.empty()) continue;
    return rule::report(
        log, rule::idle_budget, 0ns,
        fmt::format("left idle, this bus fails in the long run: it draws {:.2f} mA, and {}",
                    1e3 * amperes, why));
  }
}

void check_supply(const BusSpec& bus, ViolationLog& log) {
  for (const DeviceSpec& device : bus.devices) {
    if (device.type() != "ds18b20" && device.type() != "ds2401" && device.type() != "ows") continue;
    // From the data sheets. The OWS's is the usual rating of a supercapacitor.
    const auto [least, most] = device.is_ows()           ? std::pair{0.0, 5.5}
                               : device.is_thermometer() ? std::pair{3.0, 5.5}
                                                         : std::pair{2.8, 6.0};
    const double volts = bus.line.supply.value;
    if (volts >= least && volts <= most) continue;
    rule::report(log, rule::supply, 0ns,
                 fmt::format("the supply is {} V, and {} takes {} {} V", volts, device.name,
                             volts < least ? "at least" : "at most", volts < least ? least : most));
  }
}

void advise_on_power(const BusSpec& bus, ViolationLog& log) {
  // The data sheet's current into the pin. It gives no greatest value, and the line leaves it out.
  constexpr double pin_current = 5e-6;
  double unmodelled = 0;
  for (const DeviceSpec& device : bus.devices) {
    const auto* ows = std::get_if<OwsDeviceSpec>(&device.model);
    const bool rtl = std::holds_alternative<RtlSpec>(device.model);
    if (ows == nullptr && !rtl && device.tap.load.value == 0) unmodelled += pin_current;
    if (ows == nullptr || ows->module.clock >= ows_usual_clock) continue;
    rule::report(log, rule::slow_clock, 0ns,
                 fmt::format("{} takes {} to wake up; Dudak et al. (2018) found no clock under {} "
                             "to catch a reset",
                             device.name, to_short_text(ows_wake_up(ows->module.clock)),
                             to_text(ows_usual_clock)));
  }
  const double headroom = bus.line.supply.value - bus.master.tap.high_threshold.value;
  if (const double drop = unmodelled * bus.line.pullup.value; drop > headroom / 2 && headroom > 0) {
    rule::report(log, rule::standby_load, 0ns,
                 fmt::format("at the data sheet's 5 uA each, the devices would lower the line by "
                             "{:.2f} V; try load = \"5 uA\"",
                             std::min(drop, bus.line.supply.value)));
  }
}

// At the bit level, the monitors measure these on the wire.
void advise_on_pulses(const MasterTiming& timing, ViolationLog& log) {
  const auto check = [&](std::string_view name, Time time, bool at_most, Time limit) {
    if (at_most ? time <= limit : time >= limit) return;
    rule::report(
        log, rule::master_timing, 0ns,
        fmt::format("the master's {} is {}, and the data sheet allows {} {}; try level = \"bit\"",
                    name, to_text(time), at_most ? "at most" : "at least", to_text(limit)));
  };
  const SlaveTiming slow = slave_timing(Corner::slow);
  check("reset_low", timing.reset_low, false, slow.shortest_reset);
  check("reset_high", timing.reset_high, false, 480us);
  check("write1_low", timing.write1_low, true, slave_timing(Corner::fast).sample);
  check("write0_low", timing.write0_low, false, slow.sample);
  check("write0_low", timing.write0_low, true, 120us);
  check("recovery", std::max(timing.recovery, timing.slot - timing.write0_low), false, 1us);
  check("slot", timing.slot, false, slow.sample);
}

}  // namespace

void advise(const BusSpec& bus, ViolationLog& log) {
  advise_on_power(bus, log);
  check_supply(bus, log);
  check_idle_budget(bus, log);
  const MasterTiming& timing = bus.master.timing;
  if (bus.level == Level::transaction) advise_on_pulses(timing, log);
  const SlaveTiming fast = slave_timing(Corner::fast);
  const Time presence_from = slave_timing(Corner::slow).presence_wait;
  const Time presence_until = fast.presence_wait + fast.presence_low;
  if (bus.master.speed == Speed::standard && timing.sample > fast.sample) {
    rule::report(log, rule::sample_time, 0ns,
                 fmt::format("the master samples at {}, but a slave need hold its 0 for only {}; "
                             "try corner = \"fast\"",
                             to_text(timing.sample), to_text(fast.sample)));
  }
  if (bus.master.speed == Speed::standard &&
      (timing.presence_sample < presence_from || timing.presence_sample > presence_until)) {
    rule::report(log, rule::presence_sample_time, 0ns,
                 fmt::format("the master looks for presence at {}, but only from {} to {} is every "
                             "slave sure to show it",
                             to_text(timing.presence_sample), to_text(presence_from),
                             to_text(presence_until)));
  }
  for (const DeviceSpec& device : bus.devices) {
    if (!device.is_thermometer() || !device.rom || device.rom->family() == ds18b20_family) continue;
    rule::report(log, rule::family, 0ns,
                 fmt::format("{} acts as a DS18B20, but its family code is {:02X}, not 28; "
                             "software would take it for another part",
                             device.name, device.rom->family()));
  }
}

}  // namespace sensorbus::onewire
