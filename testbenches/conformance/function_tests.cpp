// The DS18B20's scratchpad and EEPROM.
#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

using onewire::config_for;

void test_write(Tester& t) {
  const Celsius before = read_scratchpad(t).temperature();
  for (const Settings settings : {Settings{0x55, 0xAA, config_for(10)},
                                  {0xAA, 0x55, config_for(11)},
                                  {0x00, 0xFF, config_for(9)},
                                  {0xFF, 0x00, config_for(12)},
                                  {0x01, 0x80, config_for(9)}}) {
    t.under("after Write Scratchpad");
    write_settings(t, settings);
    expect_settings(t, settings);
  }
  if (read_scratchpad(t).temperature() != before)
    t.fail("write_temperature", "changed its temperature bytes");
}

void test_config_bits(Tester& t) {
  for (const std::uint8_t config : {0xFF, 0x00, 0xAA}) {
    t.under(fmt::format("after {:02X} was written to the configuration", config));
    write_settings(t, {1, 2, config});
    expect_settings(t, {1, 2, config_for(onewire::resolution_of(config))});
  }
}

void test_ends(Tester& t) {
  read_scratchpad(t);
  t.doing("what follows the scratchpad's ninth byte");
  t.expect_silence(80);
  const Settings settings{0x12, 0x34};
  write_settings(t, settings);
  t.doing("what follows Write Scratchpad's third byte");
  t.write({code(Function::read_scratchpad), 0xFF, 0x00, 0x7F, 0xA5, 0x5A, 0x7F});
  t.under("after more than three bytes were written");
  expect_settings(t, settings);
}

void test_eeprom(Tester& t) {
  for (const Settings kept : {Settings{0x21, 0xDE, config_for(10)}, {0xDE, 0x21, config_for(11)}}) {
    write_settings(t, kept);
    copy_scratchpad(t);
    t.under("after Copy Scratchpad");
    expect_settings(t, kept);
    for (const char* when :
         {"after Copy Scratchpad, a new write and Recall", "after a second write and Recall"}) {
      t.under(when);
      write_settings(t, {0x7E, 0x03, config_for(12)});
      recall(t);
      expect_settings(t, kept);
    }
    t.under("");
  }
}

void test_power_supply(Tester& t) {
  t.skip();
  send(t, Function::read_power_supply);
  const bool parasite = !t.read_bit();
  if (parasite == t.subject.design.parasite) return;
  t.fail("power_supply", parasite ? "answered Read Power Supply with 0, for parasite power; if "
                                    "that is meant, set power = \"parasite\""
                                  : "answered Read Power Supply with 1, for external power, but "
                                    "the design file says parasite");
}

void test_unknown_functions(Tester& t) {
  const Settings settings{0x5A, 0xC3};
  write_settings(t, settings);
  for (int function = 0; function < 256; ++function) {
    if (is_function(function)) continue;
    t.skip();
    t.doing(fmt::format("the unknown function {:02X} and what follows it", function));
    t.write({static_cast<std::uint8_t>(function), code(Function::read_scratchpad)});
    t.expect_silence(8);
  }
  t.under("after every unknown function command");
  expect_settings(t, settings);
  if (read_scratchpad(t).temperature() != onewire::power_on_temperature)
    t.fail("power_on", "no longer held the power-on 85 degC");
}

void test_unaddressed(Tester& t) {
  const Settings settings{0x5A, 0xC3};
  write_settings(t, settings);
  for (const Function function :
       {Function::write_scratchpad, Function::recall, Function::convert}) {
    t.match(t.subject.other_rom());
    t.under(fmt::format("after {} for another device", name_of(function)));
    send(t, function);
    t.write({0xFF, 0x22, 0x7F});
    if (function == Function::convert) t.idle(longest_conversion(9));
    expect_settings(t, settings);
  }
  if (read_scratchpad(t).temperature() != onewire::power_on_temperature)
    t.fail("power_on", "no longer held the power-on 85 degC");
}

}  // namespace

void add_function_tests(Suite& suite) {
  suite.add(
      Tier::basic, "function.power_on", "The temperature register holds 85 degC at power-on.",
      [](Tester& t) {
        const Scratchpad scratchpad = read_scratchpad(t);
        if (scratchpad.temperature() == onewire::power_on_temperature) return;
        t.fail("power_on",
               fmt::format("began with the temperature bytes {} instead of 50 05, which is 85 degC",
                           hex_bytes(std::span(scratchpad.bytes).first(2))),
               Reach::local, t.time_of_bit(15));
      });
  suite.add(Tier::basic, "function.write_scratchpad",
            "Write Scratchpad sets TH, TL and the configuration, in that order.", test_write);
  suite.add(Tier::single, "function.config_bits",
            "Only the two resolution bits of the configuration can be written.", test_config_bits);
  suite.add(Tier::basic, "function.eeprom",
            "Copy Scratchpad stores TH, TL and the configuration, and Recall brings them back.",
            test_eeprom);
  suite.add(Tier::basic, "function.read_power_supply",
            "After Read Power Supply, only a parasite-powered part sends a 0.", test_power_supply);
  add_function_silence_tests(suite, test_ends, test_unknown_functions, test_unaddressed);
  suite.warn("function.reserved_bytes",
             "Bytes 5 and 7 are reserved; genuine parts hold FF and 10, and some software checks.",
             [](Tester& t) {
               const Scratchpad scratchpad = read_scratchpad(t);
               if (scratchpad.bytes[Scratchpad::reserved5] == 0xFF &&
                   scratchpad.bytes[Scratchpad::reserved7] == 0x10)
                 return;
               t.fail("reserved", "sent the scratchpad " + hex_bytes(scratchpad.bytes));
             });
  if (suite.subject.design.parasite) return;
  suite.add(Tier::single, "function.copy_time", "An EEPROM write takes at most 10 ms.",
            [](Tester& t) {
              copy_scratchpad(t);
              if (!t.read_bit()) t.fail("copy_busy", "was still busy 10 ms after Copy Scratchpad");
            });
}

}  // namespace sensorbus::conformance
