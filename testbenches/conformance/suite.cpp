#include "suite.h"

#include <algorithm>
#include <cmath>

namespace sensorbus::conformance {

Suite::Suite(const Subject& tested) : subject(tested) {
  add_link_tests(*this);
  add_rom_tests(*this);
  if (subject.thermometer()) {
    add_function_tests(*this);
    add_conversion_tests(*this);
    add_side_effect_tests(*this);
  }
  if (subject.ows()) {
    add_ows_function_tests(*this);
    add_ows_conversion_tests(*this);
  }
  add_reset_tests(*this);
  add_timing_tests(*this);
  add_environment_tests(*this);
  add_random_tests(*this);
}

Test& Suite::add(Tier tier, std::string name, std::string rule, std::function<void(Tester&)> body) {
  return tests.emplace_back(Test{std::move(name), std::move(rule), std::move(body), tier});
}

Test& Suite::warn(std::string name, std::string rule, std::function<void(Tester&)> body) {
  Test& test = add(Tier::single, std::move(name), std::move(rule), std::move(body));
  test.severity = Severity::warning;
  return test;
}

void add_function_silence_tests(Suite& suite, void (*after_data)(Tester&),
                                void (*unknown_function)(Tester&), void (*not_addressed)(Tester&)) {
  suite.add(Tier::single, "silence.after_data",
            "A slave waits for a reset once a command's data is complete.", after_data);
  suite.add(Tier::single, "silence.unknown_function",
            "A slave waits for a reset after a function command that it does not have.",
            unknown_function);
  suite
      .add(Tier::single, "silence.not_addressed",
           "Only the device whose code matched carries out a function command.", not_addressed)
      .explained_by = {"silence.other_code"};
}

void exercise(Tester& t, bool thorough) {
  t.read_rom(thorough ? 64 : 24);
  t.search(thorough ? 64 : 8);
  if (t.subject.ows()) {
    thorough ? t.match(t.subject.rom) : t.skip();
    read_selected_frame(t);
    if (thorough) expect_memory(t, read_memory(t));
  }
  if (!t.subject.thermometer()) return;
  const Settings settings{static_cast<int>(t.random.below(256)), 0xC5,
                          onewire::config_for(9 + static_cast<int>(t.random.below(4)))};
  thorough ? t.match(t.subject.rom) : t.skip();
  send(t, Function::write_scratchpad);
  t.write(settings.bytes());
  expect_settings(t, settings);
}

void expect_selected(Tester& t) {
  if (t.subject.ows()) {
    read_selected_frame(t);
  } else {
    read_selected(t);
  }
}

bool is_rom_command(std::uint8_t byte) {
  constexpr std::uint8_t known[] = {0x33, 0x0F, 0x55, 0xCC, 0xF0, 0xEC, 0xA5, 0x3C, 0x69};
  return std::find(std::begin(known), std::end(known), byte) != std::end(known);
}

bool is_function(std::uint8_t byte) {
  constexpr std::uint8_t known[] = {0x44, 0x4E, 0xBE, 0x48, 0xB8, 0xB4};
  return std::find(std::begin(known), std::end(known), byte) != std::end(known);
}

double boundary(double good, double bad, double precision,
                const std::function<bool(double)>& works) {
  while (std::abs(good - bad) > precision) {
    const double middle = (good + bad) / 2;
    (works(middle) ? good : bad) = middle;
  }
  return good;
}

bool survives(Tester& t, const std::function<void()>& body) {
  try {
    body();
    return true;
  } catch (const Finding&) {
  }
  t.check_health();
  t.pin.idle(1ms);  // for whatever the design is still doing
  return false;
}

void despite_a_conversion(Tester& t, const std::function<void()>& read) {
  if (!survives(t, read)) read();
}

}  // namespace sensorbus::conformance
