// The conformance tests. They are black-box: all that they see of a design is its pin.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ows.h"
#include "thermometer.h"

namespace sensorbus::conformance {

/// How much a test asks at once. A failure is put down to the simplest test that shows it.
enum class Tier { basic, single, combined };

struct Test {
  std::string name;
  std::string rule;  ///< what the data sheet says
  std::function<void(Tester&)> body;
  Tier tier = Tier::single;
  Severity severity = Severity::error;  ///< a warning, if the data sheet does not demand it
  /// Earlier tests, or families such as "reset.", whose failure would account for this one's.
  std::vector<std::string> explained_by;
  /// Changes the bus, on which the design is alone with edges of a nanosecond.
  std::function<void(onewire::BusSpec&)> arrange = [](onewire::BusSpec&) {};
};

class Suite {
 public:
  /// Needs only the design and the seed of `subject`.
  explicit Suite(const Subject& tested);

  Test& add(Tier tier, std::string name, std::string rule, std::function<void(Tester&)> body);
  Test& warn(std::string name, std::string rule, std::function<void(Tester&)> body);

  const Subject& subject;
  std::vector<Test> tests;
};

// The parts of the suite, in its order.
void add_link_tests(Suite& suite);
void add_rom_tests(Suite& suite);
void add_function_tests(Suite& suite);
void add_conversion_tests(Suite& suite);
void add_side_effect_tests(Suite& suite);
void add_ows_function_tests(Suite& suite);
void add_ows_conversion_tests(Suite& suite);
void add_reset_tests(Suite& suite);
void add_timing_tests(Suite& suite);
void add_ows_timing_tests(Suite& suite);
void add_environment_tests(Suite& suite);
void add_random_tests(Suite& suite);

/// The three rules that hold for any function commands, with one profile's tests of them.
void add_function_silence_tests(Suite& suite, void (*after_data)(Tester&),
                                void (*unknown_function)(Tester&), void (*not_addressed)(Tester&));

/// A short round of what the design's profile has, in both directions.
void exercise(Tester& t, bool thorough = true);
/// Read Scratchpad for a design that is selected, with the checks of its profile.
void expect_selected(Tester& t);

/// Whether some 1-Wire part has this ROM command.
bool is_rom_command(std::uint8_t byte);
bool is_function(std::uint8_t byte);

/// Where `works` changes, between a value at which it holds and one at which it does not.
double boundary(double good, double bad, double precision,
                const std::function<bool(double)>& works);
/// Whether `body` finds no fault of the link or of the data.
bool survives(Tester& t, const std::function<void()>& body);
/// Gives a read a second try: the data sheet does not promise a whole scratchpad to one during
/// which a conversion ends.
void despite_a_conversion(Tester& t, const std::function<void()>& read);

}  // namespace sensorbus::conformance
