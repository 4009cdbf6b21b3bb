#include <fmt/core.h>

#include <sensorbus/tlm/kernel/simulation.h>

#include "support/bus.h"

namespace sensorbus::onewire::ows_test {
namespace {

Scenario ows_bus(const std::string& device, const std::string& master = "",
                 const std::string& top_level = "") {
  return bus_scenario(fmt::format("[onewire.bus.master]\ntiming = 'ows'\n{}\n"
                                  "[onewire.bus.device.a]\ntype = 'ows'\n{}\n",
                                  master, device),
                      top_level);
}

OwsFrame frame_of(MasterDriver& driver) {
  OwsFrame frame;
  std::ranges::copy(scratchpad_of(driver), frame.bytes.begin());
  return frame;
}

void convert(MasterDriver& driver) {
  command(driver, {0x44}, true);
  driver.sleep(750ms);
}

TEST(Ows, SendsAllSevenFramesAndTheProgramDecodesThem) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"value = '45.67 %'\ntemperature = '-3.25 degC'", "45.67 %, -3.25 degC"},
      {"sensor = 'pressure'\nvalue = '1013.25 hPa'", "101325 Pa"},
      {"sensor = 'sunlight'\nvalue = '812.5 W/m2'", "812.5 W/m2"},
      {"sensor = 'voltage'\nvalue = '12.3 V'\nvalue2 = '-40 mV'", "12.3 V, -0.04 V"},
      {"sensor = 'current'\nvalue = '4 mA'\nvalue2 = '20 mA'", "0.004 A, 0.02 A"},
      {"sensor = 'binary'\nvalue = 0xA5000000005A", "0xA5000000005A"},
      {"sensor = 'resistance'\nvalue = '4k7'\nvalue2 = '109.7 ohm'", "4700 ohm, 109.7 ohm"}};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    run_program_of(ows_bus(cases[i].first), [&](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      const Reading& reading = bus.readings.at(0);
      EXPECT_EQ(reading.text(), cases[i].second);
      EXPECT_EQ(reading.bytes[6], i + 1);
      EXPECT_NEAR(reading.supply.value().value, 4.8, 0.013);
      EXPECT_EQ(bus.found.at(0).family(), 0x01);
    });
  }
}

TEST(Ows, GivesItsCodeAndItsConfigurationMemory) {
  run_program_of(
      ows_bus("sensor = 'pressure'\nsensor_name = 'BMP180'\nrange = ['300 hPa', '1100 hPa']",
              "program = ['read_rom', 'read_memory']"),
      [](const BusResult& bus) {
        EXPECT_THAT(broken(bus.log), IsEmpty());
        EXPECT_EQ(bus.found.size(), 1U);
        const OwsMemory memory = bus.devices[0].memory.value();
        EXPECT_EQ(memory.name() + memory.unit(), "BMP180Pa");
        EXPECT_EQ(std::pair(memory.least(), memory.most()), std::pair(30e3, 110e3));
      });
}

TEST(Ows, FiltersItsSuccessiveMeasurements) {
  const Files files;
  const std::string step = files.add("step.csv", "time,voltage (mV)\n1,0\n1,8000\n");
  for (const auto& filter :
       std::vector<std::pair<std::string, std::vector<double>>>{{"moving_average", {0, 4, 8, 8}},
                                                                {"low_pass", {0, 4, 6, 7}},
                                                                {"high_pass", {0, 4, 2, 1}}}) {
    const std::string device = fmt::format(
        "sensor = 'voltage'\nvalue = '{}'\nfilter = '{}'\nfilter_length = 2", step, filter.first);
    run_program_of(ows_bus(device, "repeat = 4"), [&](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      for (std::size_t i = 0; i < 4; ++i)
        EXPECT_EQ(bus.readings.at(i).value(), filter.second[i]) << filter.first;
      EXPECT_FALSE(bus.readings.back().truth);
    });
  }
}

TEST(Ows, HearsNothingInItsChargePause) {
  run_program_of(ows_bus("", "conversion_wait = '690 ms'"), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains("ows.charge_pause"));
    EXPECT_THAT(message_of(bus.log, "scoreboard.no_presence"), HasSubstr("busy with a Convert"));
  });
}

TEST(Ows, TakesAResetWithin70usOf480) {
  for (const int low : {405, 415, 545, 555}) {
    run_firmware(ows_bus("", fmt::format("reset_low = '{} us'", low)),
                 [&](MasterDriver& driver, Bench&) {
                   for (const char* state : {"asleep", "awake"}) {
                     EXPECT_EQ(driver.reset() == Presence::present, std::abs(low - 480) <= 70)
                         << low << " us, " << state;
                   }
                 });
  }
}

TEST(Ows, WakesTooLateOnASlowClock) {
  EXPECT_EQ(ows_wake_up({16e6}), 205us);
  run_program_of(ows_bus("clock = '48 MHz'"),
                 [](const BusResult& bus) { EXPECT_THAT(broken(bus.log), IsEmpty()); });
  run_program_of(ows_bus("clock = '8 MHz'"), [](const BusResult& bus) {
    EXPECT_THAT(message_of(bus.log, "scoreboard.missed_device"),
                HasSubstr("at 8 MHz it takes 405 us to wake up"));
  });
}

TEST(Ows, GivesUpOnALateOrALongSlot) {
  // After Skip ROM, whose last bit it samples 30 us into a slot of 70 us.
  for (const Time pause : {350us, 370us}) {
    run_firmware(ows_bus(""), [&](MasterDriver& driver, Bench&) {
      command(driver, {});
      driver.sleep(pause);
      driver.write({0xF0});
      EXPECT_EQ(driver.read(1).at(0), pause + 40us <= 400us ? 0x01 : 0xFF);
    });
  }
  for (const int low : {185, 195}) {
    run_firmware(ows_bus("", fmt::format("write0_low = '{} us'", low)),
                 [&](MasterDriver& driver, Bench&) {
                   command(driver, {0xF0});
                   EXPECT_EQ(driver.read(1).at(0), low - 30 <= 160 ? 0x01 : 0xFF);
                 });
  }
}

TEST(Ows, RecoversFromABrownOutWithWhatItHadCopied) {
  for (const bool copy : {false, true}) {
    run_firmware(
        ows_bus("value = '12 %'"),
        [&](MasterDriver& driver, Bench& bench) {
          convert(driver);
          if (copy) command(driver, {0x48});
          bench.plug(0, false);
          driver.sleep(1h);
          bench.plug(0, true);
          EXPECT_NE(driver.reset(), Presence::present);
          EXPECT_THAT(bench.absence(0), HasSubstr("it starts at 2.44 V"));
          driver.sleep(2min);
          EXPECT_EQ(frame_of(driver).values()[0], copy ? 12 : 0);
        },
        [](const ViolationLog& log) {
          EXPECT_THAT(message_of(log, "power.brown_out"), HasSubstr("fell below 2.4 V"));
        });
  }
}

TEST(Ows, AHungrySensorEmptiesASmallSupercapacitor) {
  run_program_of(ows_bus("supercap = '1 mF'\nsensor_current = '100 mA'"), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains("power.brown_out"));
  });
}

// The paper's equation 2, with the master's 25 ohm beside its pull-up, and the switch's 5 ohm.
constexpr double tau = 0.33 * (25 * 1000 / 1025.0 + 5);

TEST(Supercap, ChargesAsAnRcCircuitAndKeepsItsBooks) {
  run_program_of(ows_bus("supercap_start = '3 V'\nstop_current = '0 A'", "program = 'wait 9.9 s'"),
                 [](const BusResult& bus) {
                   const PowerTotals power = bus.devices[0].power.value();
                   const double volts = 4.8 - 1.8 * std::exp(-9.9 / tau);
                   EXPECT_NEAR(power.end.value, volts, 0.005);
                   EXPECT_NEAR(power.coulombs_in, 0.33 * (volts - 3), 0.002);
                   EXPECT_NEAR(power.joules_in, 0.33 * (volts * volts - 9) / 2, 0.01);
                 });
}

TEST(Supercap, TheMasterHoldsOffWhileItCharges) {
  run_program_of(ows_bus("supercap_start = '3 V'"), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_NEAR(to_seconds(bus.master->held_off), tau * std::log(1.8 * 0.33 / tau / 0.025), 0.2);
  });
}

TEST(Supercap, ManyAtOnceMeetTheMastersCurrentLimit) {
  run_program_of(ows_bus("count = 7\nsupercap_start = '2.5 V'",
                         "program = 'wait 1 s'\ncurrent_limit = '50 mA'"),
                 [](const BusResult& bus) {
                   // The pull-up adds its 2 mA.
                   EXPECT_NEAR(7 * bus.devices[0].power->coulombs_in, 0.052, 0.001);
                 });
}

class Counter final : public OwsSensor {
 public:
  OwsMemory describe() const override { return OwsMemory::make(Measurand::binary, "count", 0, 8); }
  void init() override { count_ = 40; }
  Demand measure() override { return {.duration = 10ms}; }
  OwsValues read() override { return {++count_}; }

 private:
  double count_ = 0;
};

TEST(Ows, TakesAUsersSensorAndIdlesForNextToNothing) {
  isolated([] {
    prepare_simulation();
    CableLine line({.length = {300}, .pullup = {1000}});
    Tap& pin = line.attach({});
    SupercapClock clock;
    Counter sensor;
    const Ows ows(line.attach({.place = {{300}}}), Rom::make(0x01, 1), {}, sensor, clock);
    double last = 0;
    Controller controller(pin, timing_presets.front().timing, [&](MasterDriver& driver) {
      convert(driver);
      convert(driver);
      last = frame_of(driver).values()[0];
      driver.set_strong_pullup(true);
      driver.sleep(1h);
      const auto [updates, steps] = std::pair{clock.updates(), line.steps()};
      driver.sleep(1h);
      EXPECT_LE(clock.updates() - updates, 1U);
      EXPECT_LE(line.steps() - steps, 200U);
      end_simulation();
    });
    run_simulation();
    EXPECT_EQ(last, 42);
  });
}

}  // namespace
}  // namespace sensorbus::onewire::ows_test
