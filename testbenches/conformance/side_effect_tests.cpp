// Each command during and after a conversion: it must change nothing but what it is for.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

// Any temperature is at or above this TH.
const Settings alarming{-100, -120};

struct Traffic {
  std::string key;
  std::string name;
  std::function<void(Tester&)> run;
  /// Whether the data sheet promises that a conversion goes on through it.
  bool promised = true;
};

void convert_another(Tester& t) {
  t.match(t.subject.other_rom());
  send(t, Function::convert);
}

void ask_for_power(Tester& t) {
  t.skip();
  send(t, Function::read_power_supply);
  t.read_bit();
}

const std::vector<Traffic> all_traffic = {
    {"other_device", "Convert T for another device", convert_another},
    {"read_rom", "Read ROM", [](Tester& t) { t.read_rom(); }},
    {"search", "Search ROM", [](Tester& t) { t.search(); }},
    {"read", "Read Scratchpad",
     [](Tester& t) { despite_a_conversion(t, [&] { read_scratchpad(t); }); }},
    {"read_power_supply", "Read Power Supply", ask_for_power, false},
    {"write", "Write Scratchpad with the same values",
     [](Tester& t) { write_settings(t, alarming); }, false},
    {"copy", "Copy Scratchpad", copy_scratchpad, false},
    {"recall", "Recall of the same values", recall, false}};

void test_after(Tester& t) {
  write_settings(t, alarming);
  const Celsius reading = convert(t).temperature();
  for (const Traffic& traffic : all_traffic) {
    t.under("with its alarm flag set");
    traffic.run(t);
    t.under("after a conversion with an alarm, and then " + traffic.name);
    const Celsius held = read_scratchpad(t).temperature();
    if (held != reading) {
      t.fail("lost_reading", fmt::format("read {} degC in place of {}", held.value, reading.value),
             Reach::local, t.time_of_bit(15));
    }
    expect_settings(t, alarming);
    t.search(64, true);
  }
}

void test_during(Tester& t, const Traffic& traffic) {
  write_settings(t, alarming);
  copy_scratchpad(t);
  t.skip();
  const Time asked = now();
  send(t, Function::convert);
  const Time end = now() + longest_conversion(9);
  t.under("during a conversion");
  traffic.run(t);
  t.idle(std::max(end - now(), 0ns));
  t.under(fmt::format("when {} came during a conversion", traffic.name));
  expect_reading(t, read_scratchpad(t), asked);
}

}  // namespace

void add_side_effect_tests(Suite& suite) {
  suite
      .add(Tier::single, "function.side_effects",
           "Only a conversion changes the temperature register and the alarm flag.", test_after)
      .explained_by = {"alarm.", "function.", "silence.other_code"};
  if (suite.subject.design.parasite) return;
  for (const Traffic& traffic : all_traffic) {
    Test& test = suite.add(
        Tier::single, "convert.during_" + traffic.key,
        traffic.promised ? "On external power, the bus may carry other traffic during a conversion."
                         : "The data sheet does not say that this command ends a conversion.",
        [&traffic](Tester& t) { test_during(t, traffic); });
    if (!traffic.promised) test.severity = Severity::warning;
    test.explained_by = {"convert.", "function."};
  }
}

}  // namespace sensorbus::conformance
