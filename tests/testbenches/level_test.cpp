// The transaction level against the bit level.
#include <fmt/core.h>

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/core/text.h>

#include "support/bus.h"

namespace sensorbus::onewire::level_test {
namespace {

struct Both {
  Both(const std::string& keys, const std::string& top_level = "") {
    for (const auto& [level, json] : {std::pair{"bit", &bit}, {"transaction", &transaction}}) {
      const Scenario scenario =
          bus_scenario(fmt::format("level = '{}'\n{}", level, keys), top_level);
      *json =
          Json::parse(run_isolated([&] { return to_json(simulate(scenario)); }))["onewire"]["bus"];
    }
  }

  // The rules that both levels check.
  std::map<std::string, int> broken_at(const Json& level) const {
    std::map<std::string, int> counts;
    const std::set<std::string> unchecked = transaction["unchecked_rules"];
    for (const auto& [rule, tally] : level["rules"].items()) {
      if (tally["count"] > 0 && !unchecked.contains(rule)) counts[rule] = tally["count"];
    }
    return counts;
  }

  void expect_same_traffic() const {
    for (const char* key : {"readings", "raw_reads", "found", "alarms", "resets"})
      EXPECT_EQ(transaction[key], bit[key]) << key;
    for (const char* key : {"commands", "payload_bits"})
      EXPECT_EQ(transaction["statistics"][key], bit["statistics"][key]);
    for (const char* net :
         {"onewire_order", "ds18b20_functions", "ds18b20_timing", "ows_functions"})
      EXPECT_EQ(transaction["monitors"][net], bit["monitors"][net]);
    for (std::size_t i = 0; i < bit["devices"].size(); ++i)
      EXPECT_EQ(transaction["devices"][i].value("cfg_rom", Json()),
                bit["devices"][i].value("cfg_rom", Json()));
    EXPECT_EQ(broken_at(transaction), broken_at(bit));
  }

  void expect_near_power(const char* key, double tolerance) const {
    for (std::size_t i = 0; i < bit["devices"].size(); ++i) {
      if (!bit["devices"][i].contains("supercap")) continue;
      EXPECT_NEAR(transaction["devices"][i]["supercap"][key], bit["devices"][i]["supercap"][key],
                  tolerance)
          << key;
    }
  }

  Json bit;
  Json transaction;
};

class RandomBus {
 public:
  explicit RandomBus(std::uint64_t seed) : random_(seed, "bus") {
    const bool ows = random_.below(2) == 0;
    keys = ows ? "master.timing = 'ows'\n" : "pullup = '1 kohm'\n";
    for (std::uint64_t left = 1 + random_.below(5); left > 0; --left) add_device(ows);
    std::vector<std::string> steps = {"wait 10 ms"};
    for (int i = 0; i < 8; ++i) steps.push_back(step());
    keys += fmt::format("master.program = ['{}']\n", join(steps, "', '"));
    keys += one_of({"", "", "", "master.conversion_wait = '200 ms'\n",
                    "fault.f = { type = 'unplug', device = 'd0', time = '5 ms' }\n"});
  }

  std::string keys;

 private:
  std::string one_of(const std::vector<std::string>& all) { return all[random_.below(all.size())]; }

  void add_device(bool may_be_ows) {
    const std::uint64_t kind = random_.below(may_be_ows ? 6 : 4);
    const Rom rom = Rom::make(kind < 3 ? 0x28 : 0x01, random_.next());
    keys += fmt::format("device.d{} = {{ rom = '{}', ", selections_.size() - 1, rom.text());
    selections_.push_back("55 " + hex_bytes(rom.bytes()));
    if (kind < 3) {
      keys += fmt::format(
          "temperature = '{} degC', resolution = {}, alarm_low = '0 degC', power = '{}'",
          -20 + 0.0625 * random_.below(1600), 9 + random_.below(4),
          one_of({"external", "external", "parasite"}));
    } else if (kind == 3) {
      keys += "type = 'ds2401'";
    } else {
      keys +=
          fmt::format("type = 'ows', sensor = '{}', filter = '{}'",
                      one_of({"humidity", "pressure", "voltage"}), one_of({"none", "low_pass"}));
    }
    keys += " }\n";
  }

  std::string step() {
    if (random_.below(3) > 0) {
      return one_of({"search", "alarm_search", "read_rom", "convert", "convert", "convert_each",
                     "read", "read", "read_memory", "wait 40 ms"});
    }
    return "reset', 'write_bytes " + one_of(selections_) +
           one_of({" 4E 20 F0 3F", " 4E 20", " BE', 'read_bytes 10", " B4', 'read_bytes 1", " B8",
                   " 48 strong', 'wait 10 ms", " 44', 'read_bytes 2", " F0', 'read_bytes 3", " 99",
                   "', 'wait 1 ms', 'write_bytes BE', 'read_bytes 9"});
  }

  Random random_;
  std::vector<std::string> selections_ = {"CC"};
};

TEST(Levels, RandomBusesGiveTheSameBytesReadingsAndCommands) {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    const RandomBus bus(seed);
    SCOPED_TRACE(bus.keys);
    const Both both(bus.keys);
    both.expect_same_traffic();
    both.expect_near_power("end_v", 1e-3);
  }
}

TEST(Levels, ParasitePowerFailsAlike) {
  const std::string probe = "device.a = { power = 'parasite', temperature = '21.5 degC' }\n";
  const std::vector<std::pair<std::string, double>> cases = {
      {"master.strong_pullup = false", 85},
      {"master.strong_pullup = false\npullup = '2.2 kohm'", 127.9375},
      {"master.strong_pullup = false\npullup = '1 kohm'", 21.5},
      {"master.program = ['reset', 'write_bytes CC 44 strong', 'wait 0.1 s', 'reset', 'wait 1 s', "
       "'read']",
       85},
      {"master.strong_pullup_resistance = '1 kohm'\nlength = '10 m'\ncable_resistance = '1 "
       "ohm/m'\ndevice.b = { power = 'parasite', count = 2 }",
       127.9375}};
  for (const auto& [keys, value] : cases) {
    SCOPED_TRACE(keys);
    const Both both(probe + keys);
    both.expect_same_traffic();
    EXPECT_EQ(both.transaction["readings"][0]["value"], value);
  }
}

TEST(Levels, AnOwsIsMissedAlike) {
  for (const std::string keys : {"device.a = { type = 'ows', clock = '8 MHz' }",
                                 "device.a = { type = 'ows', stay_awake = '1 ms' }\nmaster.program "
                                 "= ['convert_each', 'read']",
                                 "device.a.type = 'ows'\nmaster.conversion_wait = '0.3 s'",
                                 "device.a = { type = 'ows', supercap_start = '2.3 V' }",
                                 "device.a.type = 'ows'\nmaster.program = ['reset', 'wait 1 ms', "
                                 "'write_bytes CC BE', 'read_bytes 9']"}) {
    SCOPED_TRACE(keys);
    const Both both("master.timing = 'ows'\ndevice.b = {}\n" + keys);
    both.expect_same_traffic();
    EXPECT_THAT(both.broken_at(both.transaction), Not(IsEmpty()));
  }
}

TEST(Levels, DevicesLeaveAndComeBackAlike) {
  const Both both(
      "device = { a = {}, b.power = 'parasite', c.type = 'ows' }\npullup = '1 kohm'\n"
      "master = { program = ['search', 'convert', 'read', 'wait 0.2 s'], repeat = 4 }\n"
      "fault.f = { type = 'unplug', device = ['b', 'c'], time = '0.3 s', duration = '1 s' }");
  both.expect_same_traffic();
  EXPECT_GT(both.transaction["rules"]["scoreboard.missing_reading"]["count"], 0);
}

TEST(Levels, ASupercapacitorRunsDownAlike) {
  const Both both(
      "length = '20 m'\ndevice.a = { type = 'ows', supercap = '3 mF' }\n"
      "master = { timing = 'ows', program = ['reset', 'write_bytes F0', 'wait 8.44 ms'], repeat = "
      "250 }");
  both.expect_near_power("first_brown_out_s", 0.03);
  EXPECT_GT(both.transaction["rules"]["power.brown_out"]["count"], 0);
}

TEST(Levels, SmallSupercapacitorsThatShareALineFillAlike) {
  const Both both(
      "supply = '3.3 V'\nmaster = { timing = 'ows', program = ['convert', 'convert', 'read'] }\n"
      "device.a = { type = 'ows', supercap = '1 mF', supercap_start = '3 V', stay_awake = '1 ms' "
      "}\n"
      "device.b = { type = 'ows', supercap = '1 mF', stay_awake = '1 ms' }");
  both.expect_near_power("highest_v", 2e-3);
  both.expect_near_power("lowest_v", 0.01);
}

TEST(Levels, ChargingThroughALongCableHoldsTheMasterOffAlike) {
  const Both both(
      "length = '200 m'\nmaster = { timing = 'ows', program = ['wait 1 ms', 'convert', 'read'] }\n"
      "device.a = { type = 'ows', count = 2, spacing = '100 m', supercap_start = '3 V' }");
  const double held = both.bit["master"]["held_off_s"];
  EXPECT_GT(held, 1);
  EXPECT_NEAR(both.transaction["master"]["held_off_s"], held, 0.01 * held);
  both.expect_near_power("end_v", 5e-3);
}

TEST(Levels, ALineThatCannotRiseFailsAtBoth) {
  const Both both("device.a.load = '1 mA'");
  for (const Json& level : {both.bit, both.transaction}) {
    EXPECT_GT(level["rules"]["power.overload"]["count"], 0);
    EXPECT_GT(level["rules"]["scoreboard.shorted"]["count"], 0);
    EXPECT_THAT(level["readings"], IsEmpty());
  }
}

TEST(Levels, WhatNeedsEdgesIsRefusedByName) {
  const Files files;
  const std::string net = files.add("mine.net", "net mine\ntr t : {slot_begin / count n} ->");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"device.fpga.design = 'rtl/slave/ds18b20_slave.toml'",
       "test.toml:5: the device fpga is RTL"},
      {"fault.f = { type = 'short' }", "test.toml:5: the fault f is a short"},
      {"fault.f = { type = 'cut', at = '0.5 m' }", "the fault f is a cut"},
      {"fault.f = { type = 'glitch', time = '2 ms' }", "the fault f is a glitch"},
      {"fault.f = { type = 'stretch', slot = 1, duration = '1 ms' }", "the fault f is a stretch"},
      {"fault.f = { type = 'unplug', device = 'a', slot = 3 }", "the fault f comes at a slot"},
      {"monitors = '" + net + "'", "mine.net:2: the monitor mine waits for the event slot_begin"},
      {"master.timing = 'overdrive'", "a cannot follow a master whose reset_low is 70 us"},
      {"master.program = ['timing overdrive']", "reset_low is 70 us"},
      {"master.timing = 'ows'\ndevice.b.corner = 'slow'",
       "b cannot follow a master whose write0_low is 60 us"},
      {"master.sample = '40 us'", "sample is 40 us"},
      {"master.write0_low = '20 us'", "write0_low is 20 us"}};
  for (const auto& [keys, message] : cases) {
    EXPECT_THAT(input_error([keys = keys] {
                  bus_scenario("level = 'transaction'\ndevice.a = {}\n" + keys);
                }),
                AllOf(HasSubstr(message), HasSubstr("use level = \"bit\"")));
  }
}

}  // namespace
}  // namespace sensorbus::onewire::level_test
