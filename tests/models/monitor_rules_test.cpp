// Each rule of each shipped monitor, just broken and just met. The limits are the DS18B20 data
// sheet's and the 1-Wire overdrive ones, and the tenth beyond them that counts as marginal.
#include "support/rule_cases.h"

namespace sensorbus::onewire::monitor_rules_test {
namespace {

const Rom sensor{0x3f000000c8cf9b28};
const std::vector<std::uint8_t> power_on = {0x50, 0x05, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10, 0x1C};

void add_standard_speed(Cases& cases) {
  const auto reset_low = [](Time t) { return Wire().reset(t, 30us, 120us, 500us); };
  const auto wait = [](Time t) { return Wire().reset(500us, t, 120us, 500us); };
  const auto presence = [](Time t) { return Wire().reset(500us, 60us, t, 500us); };
  const auto written = [](Time t) { return Wire().reset().pulse(t, 200us); };
  cases.least("onewire.reset_low", 480us, 432us, reset_low);
  cases.most("onewire.reset_low_long", 960us, reset_low);
  cases.least("onewire.reset_high", 480us, 432us,
              [](Time t) { return Wire().reset(500us, 30us, 120us, t).write({0xCC}); });
  cases.least("onewire.presence_wait", 15us, 14us, wait);
  cases.most("onewire.presence_wait", 60us, 66us, wait);
  cases.least("onewire.presence_low", 60us, 54us, presence);
  cases.most("onewire.presence_low", 240us, 264us, presence);
  // Overlapping pulses may fill the whole window, and the line may take 10 us to rise.
  cases.most("onewire.presence_low", 295us,
             [](Time t) { return Wire().reset(500us, 15us, t, 500us); });
  cases.least("onewire.write0_low", 60us, 54us, written);
  cases.most("onewire.write0_low", 120us, 132us, written);
  cases.most("onewire.write1_low", 15us, 16us, written);
  cases.most("onewire.read1_low", 15us,
             [](Time t) { return Wire().sampled_at(20us).reset().write({0x33}).pulse(t, 70us); });
  cases.most("onewire.read0_low", 60us, 120us,
             [](Time t) { return Wire().reset().write({0x33}).pulse(t, 200us); });
  cases.most("onewire.slot_low", 120us, 132us, [](Time t) {
    return Wire().reset().write({0xCC, 0x99}).pulse(t, 200us);
  });
  cases.least("onewire.slot", 60us, 54us,
              [](Time t) { return Wire().reset().pulse(6us, t).write_bit(true); });
  cases.least("onewire.recovery", 1us,
              [](Time t) { return Wire().reset().write_bit(false).high_for(t).write_bit(false); });
  cases.least("onewire.glitch", 1us, written);
  cases.most("onewire.stuck_low", 960us, [](Time t) { return Wire().reset().stay_low(t); });
}

void add_overdrive(Cases& cases) {
  const auto reset_low = [](Time t) { return Wire().overdrive().reset(t, 3us, 12us, 50us); };
  const auto wait = [](Time t) { return Wire().overdrive().reset(70us, t, 12us, 50us); };
  const auto presence = [](Time t) { return Wire().overdrive().reset(70us, 6us, t, 50us); };
  const auto after_reset = [] { return Wire().overdrive().overdrive_reset(); };
  const auto written = [=](Time t) { return after_reset().pulse(t, 30us); };
  cases.least("overdrive.reset_low", 48us, 43200ns, reset_low);
  cases.most("overdrive.reset_low", 80us, 88us, reset_low);
  cases.least("overdrive.reset_high", 48us, 43200ns,
              [](Time t) { return Wire().overdrive().reset(70us, 3us, 12us, t).write({0xCC}); });
  cases.least("overdrive.presence_wait", 2us, 1800ns, wait);
  cases.most("overdrive.presence_wait", 6us, 6600ns, wait);
  cases.least("overdrive.presence_low", 8us, 7200ns, presence);
  cases.most("overdrive.presence_low", 24us, 26400ns, presence);
  cases.most("overdrive.presence_low", 29us,
             [](Time t) { return Wire().overdrive().reset(70us, 2us, t, 50us); });
  cases.least("overdrive.write0_low", 6us, 5400ns, written);
  cases.most("overdrive.write0_low", 16us, 17600ns, written);
  cases.least("overdrive.write1_low", 1us, 900ns, written);
  cases.most("overdrive.write1_low", 2us, 2200ns, written);
  cases.most("overdrive.read0_low", 6us, 16us,
             [=](Time t) { return after_reset().write({0x33}).pulse(t, 30us); });
  cases.most("overdrive.slot_low", 16us, 17600ns, [=](Time t) {
    return after_reset().write({0xCC, 0x99}).pulse(t, 30us);
  });
  cases.least("overdrive.slot", 6us, 5400ns,
              [=](Time t) { return after_reset().pulse(1500ns, t).write_bit(true); });
  cases.least("overdrive.recovery", 1us,
              [=](Time t) { return after_reset().write_bit(false).high_for(t).write_bit(false); });
}

void add_order(Cases& cases) {
  const auto search = [](bool bit, bool complement) {
    return Wire().reset().write({0xF0}).read_bit(bit).read_bit(complement);
  };
  const auto add = [&](const std::string& rule, const Wire& meets, const Wire& breaks) {
    cases.push_back({"onewire." + rule, meets, breaks});
  };
  add("no_reset", Wire().reset().write({0xCC}), Wire().write({0xCC}));
  add("no_presence", Wire().reset(), Wire().unanswered_reset());
  add("command_without_presence", Wire().unanswered_reset().reset().write({0xCC}),
      Wire().unanswered_reset().write({0xCC}));
  add("unknown_rom_command", Wire().reset().write({0xCC, 0x44}), Wire().reset().write({0x44}));
  add("rom_crc", Wire().match(sensor), Wire().match(Rom(sensor.bits() ^ 0x100)));
  add("rom_crc", Wire().match(sensor), Wire().reset().write({0x33}).read({0, 0, 0, 0, 0, 0, 0, 0}));
  add("search_no_answer", search(true, false), search(true, true));
  add("search_no_answer", Wire().reset().write({0xEC}).read_bit(true).read_bit(true),
      search(true, true));
  add("search_direction", search(true, false).write_bit(true),
      search(true, false).write_bit(false));
  add("cut_short", Wire().reset().write({0xCC}).reset(),
      Wire().reset().write({0xCC}).write_bit(true).reset());
}

void add_ds18b20(Cases& cases) {
  const auto sent = [](const std::vector<std::uint8_t>& bytes) {
    return Wire().match(sensor).write(bytes);
  };
  const auto changed = [](std::size_t index, std::uint8_t value, bool mend_crc) {
    std::vector<std::uint8_t> bytes = power_on;
    bytes[index] = value;
    if (mend_crc) bytes[8] = crc8(std::span(bytes).first(8));
    return bytes;
  };
  cases.push_back({"ds18b20.unknown_function", sent({0xB4}), sent({0xB5})});
  cases.push_back(
      {"ds18b20.write_incomplete", sent({0x4E, 1, 2, 0x7F}).reset(), sent({0x4E, 1, 2}).reset()});
  cases.push_back({"ds18b20.scratchpad_crc", sent({0xBE}).read(power_on),
                   sent({0xBE}).read(changed(0, 0x51, false))});
  cases.push_back({"ds18b20.config_bits", sent({0xBE}).read(changed(4, 0x1F, true)),
                   sent({0xBE}).read(changed(4, 0x1E, true))});
  cases.push_back({"ds18b20.missing_reset", sent({0x4E, 1, 2, 0x7F}).reset().write({0xCC}),
                   sent({0x4E, 1, 2, 0x7F, 0x48})});
  const auto converted = [=](std::uint8_t msb, std::uint8_t lsb, std::uint8_t byte6) {
    std::vector<std::uint8_t> bytes = {lsb, msb, 0x4B, 0x46, 0x7F, 0xFF, byte6, 0x10};
    bytes.push_back(crc8(bytes));
    return sent({0x44}).idle(1s).match(sensor).write({0xBE}).read(bytes);
  };
  cases.push_back(
      {"ds18b20.power_on_value", converted(0x05, 0x50, 0x10), converted(0x05, 0x50, 0x0C)});
  cases.push_back(
      {"ds18b20.power_on_value", sent({0xBE}).read(power_on), converted(0x05, 0x50, 0x0C)});
  cases.push_back({"ds18b20.range", converted(0x07, 0xD0, 0x10), converted(0x07, 0xD1, 0x0F)});
  cases.push_back({"ds18b20.range", converted(0xFC, 0x90, 0x10), converted(0xFC, 0x8F, 0x01)});
  cases.most("ds18b20.conversion_time", 750ms,
             [=](Time t) { return sent({0x44}).high_for(t).read_bit(false); });
  cases.most("ds18b20.copy_time", 10ms,
             [=](Time t) { return sent({0x48}).high_for(t).read_bit(false); });

  const auto parasite = [=] { return sent({0xB4}).read_bit(false); };
  cases.least("ds18b20.parasite_wait", 750ms,
              [=](Time t) { return parasite().match(sensor).write({0x44}).high_for(t).reset(); });
  cases.least("ds18b20.parasite_traffic", 10ms,
              [=](Time t) { return parasite().match(sensor).write({0x48}).high_for(t).reset(); });
  cases.least("ds18b20.parasite_traffic", 10ms, [=](Time t) {
    return Wire()
        .reset()
        .write({0xCC, 0xB4})
        .read_bit(false)
        .overdrive()
        .write({0x48})
        .high_for(t)
        .overdrive_reset();
  });
  // From a reset's fall to the rise of the last bit of Read Scratchpad, after Skip ROM.
  constexpr Time until_read = 1000us + 15 * 70us + 6us;
  Time longest = 93750us;
  for (const std::uint8_t config : {0x1F, 0x3F, 0x5F, 0x7F}) {
    const auto converting = [=](Wire wire) {
      return wire.match(sensor).write({0x4E, 1, 2, config}).match(sensor).write({0x44});
    };
    cases.least("ds18b20.early_read", longest, [=](Time t) {
      return converting({}).high_for(t - until_read).reset().write({0xCC, 0xBE});
    });
    cases.least("ds18b20.parasite_traffic", longest,
                [=](Time t) { return converting(parasite()).high_for(t).reset(); });
    longest *= 2;
  }
}

const Cases& all_cases() {
  static const Cases cases = [] {
    Cases all;
    for (const auto add : {add_standard_speed, add_overdrive, add_order, add_ds18b20, add_ows})
      add(all);
    return all;
  }();
  return cases;
}

std::vector<std::string> shipped_rules() {
  std::vector<std::string> rules;
  for (const monitors::MonitorNet& net : shipped_monitors()) {
    for (const auto& [name, rule] : net.rules) rules.push_back(name);
  }
  return rules;
}

class MonitorRule : public testing::TestWithParam<std::string> {};

TEST_P(MonitorRule, IsBrokenJustPastItsLimitAndMetAtIt) {
  const std::string& rule = GetParam();
  int tried = 0;
  for (const Case& each : all_cases()) {
    if (each.rule != rule) continue;
    SCOPED_TRACE(++tried);
    const ViolationLog met = each.meets.judge();
    EXPECT_EQ(message_of(met, rule), "");
    EXPECT_EQ(broken(met), each.other_errors);
    EXPECT_THAT(message_of(each.breaks.judge(), rule), testing::ContainsRegex(": (saw|measured) "));
  }
  EXPECT_GT(tried, 0) << "this rule has no test";
}

INSTANTIATE_TEST_SUITE_P(Shipped, MonitorRule, testing::ValuesIn(shipped_rules()),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::replace(name.begin(), name.end(), '.', '_');
                           return name;
                         });

TEST(MonitorRules, EachCaseNamesAShippedRule) {
  const std::vector<std::string> rules = shipped_rules();
  for (const Case& each : all_cases()) EXPECT_THAT(rules, Contains(each.rule));
}

}  // namespace
}  // namespace sensorbus::onewire::monitor_rules_test
