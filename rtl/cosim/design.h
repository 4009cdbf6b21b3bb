// A design file: which RTL to build, and how its ports meet the bus. docs/rtl.md is the reference.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/settings.h>
#include <sensorbus/tlm/onewire/rom.h>

namespace sensorbus::rtl {

/// What the design claims to be.
enum class Profile { rom, ds18b20, ows };
/// In the order of `Profile`.
inline const std::vector<std::string> profile_names = {"rom", "ds18b20", "ows"};

/// A port or parameter that the design file names.
struct Named {
  std::string name;
  Origin origin;

  explicit operator bool() const { return !name.empty(); }
};

/// A value for a parameter or a tied input.
struct Assignment {
  enum class Source { constant, frequency, frequency_mhz, rom, temperature };

  Named target;
  Source source = Source::constant;
  std::string literal;  ///< in Verilog, for a constant
  std::optional<std::int64_t> number;
  bool flag = false;  ///< it was written as true or false
};

/// One style is set: `inout`; `in` and `pull_low`; or `in` and `out`, perhaps with an enable.
struct Pins {
  Named inout, in, pull_low, out, enable, enable_low;
  bool can = false;  ///< they were given as `rx` and `tx`, which act as `in` and `out`
};

struct Design {
  std::string file;
  Named top;
  std::vector<std::string> sources;  ///< absolute, like the next two
  std::vector<std::string> filelists;
  std::vector<std::string> includes;
  std::vector<std::string> defines;  ///< NAME or NAME=VALUE
  std::vector<std::string> verilator_flags;
  std::vector<Assignment> parameters;
  std::vector<Assignment> ties;
  Pins pins;

  Named clock;
  Hertz frequency;
  Fraction clock_error;
  std::optional<Fraction> clock_tolerance;  ///< it must work this far either side of that
  Named reset;
  bool reset_active_low = false;
  Time startup = 1ms;  ///< from power-on until the design is ready for a master

  Profile profile = Profile::rom;
  std::optional<onewire::Rom> rom;
  std::optional<Celsius> temperature;  ///< what it reports, if that is fixed
  bool parasite = false;
  bool starts_at_zero = false;  ///< it counts on the FPGA to clear its registers
  bool skip = true;             ///< false: every cycle is stepped, for comparison

  bool uses(Assignment::Source source) const;
  /// The folder that Verilator and the design's own file accesses start from.
  std::string folder() const;
  /// The value as Verilog text.
  std::string literal(const Assignment& assignment) const;
};

Design read_design(const Setting& root);
/// Adds or replaces parameters from a table.
void read_parameters(const Setting& table, Design& design);
/// The key `cycles`, if the table has it.
void read_cycles(const Setting& table, Design& design);
Fraction read_clock_error(const Setting& setting);

}  // namespace sensorbus::rtl
