#include "bus.h"

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/kernel/simulation.h>

namespace sensorbus::onewire {

Scenario bus_scenario(const std::string& toml, const std::string& top_level) {
  return read_scenario(Setting::parse(top_level + "\n[onewire.bus]\n" + toml, source("test.toml")));
}

Scenario example(const std::string& file, const std::vector<std::string>& assignments) {
  return read_scenario(
      with_assignments(Setting::load(source("testbenches/examples/" + file)), assignments));
}

void run_program_of(Scenario scenario, const std::function<void(const BusResult&)>& expectations) {
  prepare(scenario);
  isolated([&] { expectations(simulate(scenario).onewire.front()); });
}

void expect_error(const Scenario& scenario, const std::string& rule, const std::string& text) {
  run_program_of(scenario, [&](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains(rule));
    EXPECT_THAT(message_of(bus.log, rule), HasSubstr(text));
  });
}

void run_firmware(Scenario scenario, const std::function<void(MasterDriver&, Bench&)>& firmware,
                  const std::function<void(const ViolationLog&)>& expectations) {
  prepare(scenario);
  isolated([&] {
    prepare_simulation();
    ViolationLog log;
    rtl::Bridge bridge;
    bool ended = false;
    Bench bench(scenario.onewire.front(), bridge, log, [&](MasterDriver& driver) {
      firmware(driver, bench);
      ended = true;
      end_simulation();
    });
    run_simulation();
    EXPECT_TRUE(ended);
    bench.finish();
    expectations(log);
  });
}

void command(MasterDriver& driver, const Bytes& bytes, bool then_strong) {
  EXPECT_EQ(driver.reset(), Presence::present);
  driver.write({0xCC});
  driver.write(bytes, then_strong);
}

Bytes scratchpad_of(MasterDriver& driver) {
  command(driver, {0xBE});
  return driver.read(9);
}

}  // namespace sensorbus::onewire
