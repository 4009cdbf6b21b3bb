#include "thermometer.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::conformance {

std::string name_of(Function function) {
  switch (function) {
    case Function::convert: return "Convert T";
    case Function::write_scratchpad: return "Write Scratchpad";
    case Function::read_scratchpad: return "Read Scratchpad";
    case Function::copy_scratchpad: return "Copy Scratchpad";
    case Function::recall: return "Recall";
    case Function::read_power_supply: return "Read Power Supply";
  }
  return fmt::format("the function {:02X}", code(function));
}

Time longest_conversion(int resolution) {
  return onewire::longest_conversion / (1 << (12 - resolution));
}

void send(Tester& t, Function function) {
  t.command(code(function), name_of(function));
}

Scratchpad read_selected(Tester& t) {
  send(t, Function::read_scratchpad);
  const Bytes bytes = t.read(9);
  Scratchpad scratchpad;
  std::copy(bytes.begin(), bytes.end(), scratchpad.bytes.begin());
  if (bytes == Bytes(9, 0xFF))
    t.fail("no_scratchpad", "did not answer Read Scratchpad", Reach::local, t.time_of_bit(0));
  if (!scratchpad.crc_ok()) {
    t.fail("scratchpad_crc",
           fmt::format("sent the scratchpad {}, whose CRC should be {:02X}", hex_bytes(bytes),
                       onewire::crc8(std::span(bytes).first(8))),
           Reach::local, t.time_of_bit(64));
  }
  if (bytes[Scratchpad::config] != onewire::config_for(scratchpad.resolution())) {
    t.fail("config_bits",
           fmt::format(
               "sent the configuration byte {:02X}; bit 7 must read 0, and bits 0 to 4 must read 1",
               bytes[Scratchpad::config]),
           Reach::local, t.time_of_bit(39));
  }
  return scratchpad;
}

Scratchpad read_scratchpad(Tester& t) {
  t.skip();
  return read_selected(t);
}

void write_settings(Tester& t, const Settings& settings) {
  t.skip();
  send(t, Function::write_scratchpad);
  t.write(settings.bytes());
}

void expect_settings(Tester& t, const Settings& settings) {
  const Scratchpad scratchpad = read_scratchpad(t);
  const Bytes held(&scratchpad.bytes[Scratchpad::alarm_high],
                   &scratchpad.bytes[Scratchpad::reserved5]);
  if (held == settings.bytes()) return;
  t.fail("settings",
         fmt::format("held {} in TH, TL and the configuration instead of {}", hex_bytes(held),
                     hex_bytes(settings.bytes())),
         Reach::local, t.time_of_bit(32));
}

void copy_scratchpad(Tester& t) {
  t.skip();
  send(t, Function::copy_scratchpad);
  t.idle(limit::copy);
}

void recall(Tester& t) {
  t.skip();
  send(t, Function::recall);
  // The data sheet gives no time for it, only that polling tells.
  for (const Time start = now(); !t.read_bit(); t.idle(1ms)) {
    if (now() - start > 1s) t.fail("recall_busy", "was still busy a second after Recall");
  }
}

Scratchpad convert(Tester& t, int resolution) {
  t.skip();
  const Time asked = now();
  send(t, Function::convert);
  t.idle(longest_conversion(resolution));
  // A slow conversion is one test's finding, and need not spoil the others.
  while (!t.subject.design.parasite && now() - asked < 2 * onewire::longest_conversion &&
         !t.read_bit())
    t.idle(10ms);
  const Scratchpad scratchpad = read_scratchpad(t);
  if (t.subject.design.parasite)
    t.under(about(longest_conversion(resolution)) + " after Convert T");
  expect_reading(t, scratchpad, asked);
  if (t.subject.design.parasite) t.under("");
  return scratchpad;
}

void expect_reading(Tester& t, const Scratchpad& scratchpad, Time asked) {
  const Celsius value = scratchpad.temperature();
  const std::string read = fmt::format("read {} degC ({:02X}{:02X}) at {} bits", value.value,
                                       scratchpad.bytes[Scratchpad::msb],
                                       scratchpad.bytes[Scratchpad::lsb], scratchpad.resolution());
  if (!t.subject.temperature) {
    if (value >= onewire::coldest && value <= onewire::hottest) return;
    t.fail("reading", read + ", which is outside the part's range", Reach::local,
           t.time_of_bit(15));
  }
  const auto [least, most] = t.subject.temperature->range(asked, now());
  const Celsius truth = std::clamp(value, least, most);
  if (std::abs(value.value - truth.value) < scratchpad.step().value) return;
  const bool unconverted = value == onewire::power_on_temperature;
  t.fail(unconverted ? "unconverted" : "reading",
         fmt::format("{}, but the temperature is {} degC ({:04X}){}", read, truth.value,
                     static_cast<std::uint16_t>(onewire::temperature_code(truth)),
                     unconverted ? ": it still holds the power-on value" : ""),
         Reach::local, t.time_of_bit(15));
}

}  // namespace sensorbus::conformance
