#include "running_bus.h"

#include "advice.h"
#include "console.h"

namespace sensorbus::onewire {

BusResult RunningBus::empty_result(const BusSpec& bus, const SeverityChanges& severities) {
  std::vector<rule::Rule> rules = rule::of_run;
  std::vector<std::string> unchecked;
  if (bus.level == Level::transaction) {
    unchecked = rule::names_of(rule::of_edges);
    std::erase_if(rules,
                  [&](rule::Rule each) { return std::ranges::count(unchecked, each.name) > 0; });
    for (const monitors::SharedNet& net : bus.monitors) {
      if (times_pulses(net)) rule::add_names({net}, unchecked);
    }
    std::ranges::sort(unchecked);
  }
  BusResult result{.name = bus.name,
                   .log = rule::log_of(rules, severities),
                   .transaction_level = bus.level == Level::transaction,
                   .unchecked_rules = std::move(unchecked)};
  advise(bus, result.log);
  for (const DeviceSpec& device : bus.devices) {
    const Place& place = device.tap.place;
    result.devices.push_back({device.name, device.type(), device.rom, place,
                              place.branch == 0 ? "" : bus.branch_names[place.branch - 1]});
  }
  return result;
}

RunningBus::RunningBus(const BusSpec& bus, rtl::Bridge& bridge, BusResult& result,
                       const std::function<void()>& on_end)
    : bus_(bus),
      result_(result),
      logbook_(result),
      scoreboard_(bus, bench_, result, logbook_),
      eavesdropper_(bus, scoreboard_),
      runner_(bus, scoreboard_, result),
      bench_(
          bus, bridge, result.log,
          [this, on_end](MasterDriver& driver) {
            bus_.master.outside ? hand_over(driver) : runner_.run(driver);
            driver.sleep(2ms);  // long enough to see whether the line comes to rest
            on_end();
          },
          [this](const monitors::Event& event) {
            scoreboard_.on_event(event);
            if (bus_.master.outside) eavesdropper_.on_event(event);
          }),
      probes_(bus.level == Level::bit
                  ? std::optional<TapProbes>(std::in_place, bus, bench_, result.log)
                  : std::nullopt),
      faults_(bus, bench_, runner_, result) {}

void RunningBus::hand_over(MasterDriver& driver) {
  eavesdropper_.listening = true;
  const auto perform = [&](const Step& step) {
    // A raw step leaves its transaction open, and shows the scoreboard nothing.
    eavesdropper_.listening = step.kind == Step::Kind::write_bytes;
    runner_.perform(step, driver);
    eavesdropper_.listening = true;
  };
  const auto search = [&](bool alarm) {
    eavesdropper_.listening = false;
    SearchOutcome outcome = runner_.search(driver, alarm);
    eavesdropper_.listening = true;
    return outcome;
  };
  bus_.master.outside({driver, bench_.controller().master(), bench_.master_tap(), perform, search});
}

void RunningBus::record_voltages(const std::string& file) {
  voltages_.emplace(file, bus_, bench_, result_.log);
}

void RunningBus::finish() {
  result_.traffic = bench_.finish();
  result_.master.emplace();
  if (probes_) probes_->finish(result_);
  result_.master.value().held_off = bench_.signalling().held_off();
  for (std::size_t i = 0; i < bus_.devices.size(); ++i) {
    if (Ows* ows = bench_.ows(i)) result_.devices[i].power = ows->supercap().totals();
  }
  runner_.finish();
  eavesdropper_.finish();
  faults_.finish();
  logbook_.finish();
  if (voltages_) voltages_->finish();
}

}  // namespace sensorbus::onewire
