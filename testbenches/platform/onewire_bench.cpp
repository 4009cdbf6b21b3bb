#include "onewire_bench.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>

namespace sensorbus::onewire {
namespace {

// A sensor that measures what the scenario says.
class ScenarioSensor final : public OwsSensor {
 public:
  ScenarioSensor(const OwsDeviceSpec& spec, const OwsTruth& truth) : spec_(spec), truth_(truth) {}

  OwsMemory describe() const override { return spec_.memory; }
  Demand measure() override { return spec_.demand; }
  OwsValues read() override { return {truth_.values[0].at(now()), truth_.values[1].at(now())}; }

 private:
  const OwsDeviceSpec& spec_;
  const OwsTruth& truth_;
};

std::vector<Rom> ows_codes(const BusSpec& bus) {
  std::vector<Rom> codes;
  for (const DeviceSpec& device : bus.devices) {
    if (device.is_ows() && device.rom) codes.push_back(*device.rom);
  }
  return codes;
}

monitors::MonitorNets monitors_of(const BusSpec& bus) {
  monitors::MonitorNets nets = bus.monitors;
  if (bus.level == Level::transaction) std::erase_if(nets, times_pulses);
  return nets;
}

std::string explain(Ds18b20::BrownOut kind, const std::string& name) {
  if (kind == Ds18b20::BrownOut::long_low)
    return name + " lost power: the line was low for longer than its reservoir lasts";
  return fmt::format(
      "{} {}: on parasite power, Convert and Copy need the line above {} from start to end, which "
      "takes the strong pull-up and no traffic",
      name, kind == Ds18b20::BrownOut::sagged ? "ran short of power" : "lost power",
      to_text(Reservoir::enough));
}

}  // namespace

Bench::Bench(const BusSpec& bus, rtl::Bridge& bridge, ViolationLog& log,
             Controller::Firmware firmware, monitors::EventSink events)
    : bus_(bus),
      log_(log),
      supercaps_(bus.level == Level::transaction),
      observer_(monitors_of(bus), log,
                {.speed = bus.master.speed,
                 .sample = bus.master.timing.sample,
                 .events = std::move(events),
                 .ows = ows_codes(bus)}) {
  const auto start = [this, firmware = std::move(firmware)](MasterDriver& driver) {
    driver.sleep(start_ - 10us);
    start_observing();
    driver.sleep(10us);
    firmware(driver);
  };
  bus.level == Level::bit ? build_bit_level(bridge, start) : build_transaction_level(bridge, start);
}

void Bench::build_bit_level(rtl::Bridge& bridge, Controller::Firmware firmware) {
  taps_.push_back(&cable_.emplace(bus_.line).attach(bus_.master.tap));
  controller_.emplace(master_tap(), bus_.master.timing, std::move(firmware));
  master().fit(bus_.master.front_end, bus_.line.supply);
  for (const DeviceSpec& device : bus_.devices) {
    taps_.push_back(&cable_->attach(device.tap));
    add(device, bridge);
  }
  checks_.emplace(bus_, taps_, master(), log_);
}

void Bench::build_transaction_level(rtl::Bridge& bridge, Controller::Firmware firmware) {
  const MasterSpec& spec = bus_.master;
  TapSpec own = spec.tap;
  // An active pull-up lifts the line over the threshold, and the pull-up need only hold it there.
  if (spec.front_end.active_pullup) own.high_threshold = own.low_threshold;
  taps_.push_back(&steady_.emplace(bus_.line).attach(own));
  TransactionLink& link =
      transactions_.emplace(*steady_, master_tap(), spec.timing, spec.front_end);
  controller_.emplace(link, std::move(firmware));
  for (const DeviceSpec& each : bus_.devices) {
    Tap& tap = *taps_.emplace_back(&steady_->attach(each.tap));
    add(each, bridge);
    const Device& device = devices_.back();
    link.slaves().add(tap,
                      device.ds18b20 ? device.ds18b20->link()
                      : device.ows   ? device.ows->link()
                                     : device.plain->link(),
                      device.ows.get());
  }
  link.on_pulse = [this](Time fall, Time rise) { observer_.on_pulse(fall, rise); };
  link.on_starved = [this](Time time, const SteadyLine::Starved& starved) {
    rule::report(
        log_, rule::overload, time,
        fmt::format("the pull-up cannot lift the line: it stays at {:.2f} V at {}, which needs {}",
                    starved.voltage.value,
                    starved.tap == 0 ? "the master" : bus_.devices[starved.tap - 1].name,
                    to_text(starved.needed)));
  };
  check_levels_and_load(bus_, link, log_);
}

Signalling& Bench::signalling() {
  if (transactions_) return *transactions_;
  return master();
}

// On the last tap.
void Bench::add(const DeviceSpec& spec, rtl::Bridge& bridge) {
  Tap& tap = *taps_.back();
  const auto thermometer = [&spec](Time time) {
    return spec.temperature ? spec.temperature->at(time) : Celsius{25};
  };
  tap.on_connection([this](bool connected) { joined_ = connected ? now() : joined_; });
  Device& device = devices_.emplace_back();
  if (const auto* ds18b20 = std::get_if<Ds18b20Spec>(&spec.model)) {
    device.ds18b20 = std::make_unique<Ds18b20>(tap, spec.rom.value(), *ds18b20, thermometer);
    device.ds18b20->on_brown_out = [this, &spec](Ds18b20::BrownOut kind) {
      rule::report(log_, rule::brown_out, now(), explain(kind, spec.name));
    };
  } else if (const auto* plain = std::get_if<PlainSpec>(&spec.model)) {
    device.plain =
        std::make_unique<PlainSlave>(tap, spec.rom.value(), plain->corner, plain->make());
  } else if (const auto* ows = std::get_if<OwsDeviceSpec>(&spec.model)) {
    device.sensor = std::make_unique<ScenarioSensor>(*ows, spec.ows_truth.value());
    device.ows =
        std::make_unique<Ows>(tap, spec.rom.value(), ows->module, *device.sensor, supercaps_);
    device.ows->on_brown_out = [this, &spec, ows] {
      rule::report(log_, rule::brown_out, now(),
                   fmt::format("{} lost power: its supercapacitor fell below {}", spec.name,
                               to_text(ows->module.mcu.least_supply)));
    };
  } else {
    const auto& rtl = std::get<RtlSpec>(spec.model);
    const auto [from, until] = rtl.trace.value_or(std::pair{0ns, 0ns});
    bridge.attach(tap, rtl.design,
                  {spec.name, rtl.library, thermometer, rtl.power_up_seed, rtl.trace_file, from,
                   until, rtl.coverage_file},
                  log_);
    start_ = std::max(start_, rtl.design.startup);
  }
}

void Bench::start_observing() {
  observer_.on_level(now(), master_tap().level());
  master_tap().listen([this](bool level) { observe(level); });
  master_tap().on_pull([this](bool) {
    master_acted_ = now();
    if (std::exchange(greeting_, false)) observer_.on_level(now(), false);
  });
}

// A device that joins a quiet bus greets it with a presence pulse. That is lawful, but on the wire
// it looks like a faulty slot, so the monitors are spared it.
void Bench::observe(bool level) {
  const bool greeting = !level && now() - joined_ < 400us && now() - master_acted_ > 500us;
  if (!std::exchange(greeting_, greeting) && !greeting) observer_.on_level(now(), level);
}

const ConversionHistory* Bench::history(std::size_t device) const {
  if (ds18b20(device) != nullptr) return &ds18b20(device)->history();
  return ows(device) != nullptr ? &ows(device)->history() : nullptr;
}

void Bench::plug(std::size_t device, bool in) {
  std::optional<Time>& plugged = devices_[device].plugged;
  plugged = in ? std::optional(plugged.value_or(now())) : std::nullopt;
  cable_ ? cable_->plug(device + 1, in) : steady_->plug(device + 1, in);
}

bool Bench::plugged_since(std::size_t device, Time time) const {
  return devices_[device].plugged.value_or(Time::max()) <= time;
}

std::string Bench::absence(std::size_t device) const {
  if (!devices_[device].plugged) return "it is unplugged";
  if (!taps_[device + 1]->connected()) return "it is beyond a cut in the cable";
  return ows(device) != nullptr ? ows(device)->absence() : "";
}

}  // namespace sensorbus::onewire
