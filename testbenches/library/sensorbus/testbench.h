// Scenarios from C++. Each simulation has a process of its own, so a program may run any number,
// and needs no SystemC. Bad input throws an InputError, and a crash a ToolError.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/error.h>

namespace sensorbus {

using Bytes = std::vector<std::uint8_t>;

/// A scenario, and where its files go.
class Setup {
 public:
  static Setup from_file(const std::string& path);
  /// File names in it are relative to the current folder.
  static Setup from_text(const std::string& toml);

  /// As `--set PATH=VALUE`.
  Setup& set(const std::string& path, const std::string& value);
  /// As `--out` and `--waves`. Without this, no file is written.
  Setup& write_to(const std::string& folder, bool waves = false);

 private:
  friend class Session;
  Setup() = default;

  std::string file_;
  std::string text_;
  std::vector<std::string> assignments_;
  std::string folder_;
  bool waves_ = false;
};

/// What the monitors and the scoreboard made of a simulation.
class Verdict {
 public:
  bool passed() const;
  /// The rules that fail it, each once, the earliest first.
  std::vector<std::string> errors() const;
  /// The one number at a path of result.json, as in "onewire.hall.readings.last.value".
  double figure(const std::string& path) const;
  /// As `run` prints them.
  const std::string& summary() const { return summary_; }
  const std::string& json() const { return json_; }

 private:
  friend class Session;
  Verdict() = default;

  std::string summary_;
  std::string json_;
};

/// Runs the scenario's own programs.
Verdict run(const Setup& setup);

/// A simulation in which you are the master of one 1-Wire bus. Each call returns once its operation
/// is over, and between calls no time passes.
class Simulation {
 public:
  /// `bus` may be left out if there is only one.
  explicit Simulation(const Setup& setup, const std::string& bus = "");
  ~Simulation();
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Returns whether there was a presence pulse.
  bool reset();
  /// A reset, and Match ROM for the device of that name or code.
  bool select(const std::string& device);
  /// With `then_strong`, the strong pull-up is on from the last byte to the next operation.
  void write(const Bytes& bytes, bool then_strong = false);
  Bytes read(std::size_t count);
  void write_bit(bool bit);
  bool read_bit();
  /// ROM codes, as 16 hex digits in wire order.
  std::vector<std::string> search(bool alarm = false);
  void wait(std::chrono::nanoseconds time);
  /// One step of a scenario's program, such as "convert", which the scoreboard judges.
  void step(const std::string& text);

  std::string rom_of(const std::string& device) const;
  std::chrono::nanoseconds now() const;

  /// Lets the other buses and the scenario's duration come to their end.
  Verdict finish();
  bool finished() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Lets a scenario's `design` be this name. CMake's `sensorbus_add_rtl` calls it.
void register_design(const std::string& name, const std::string& design_file);

}  // namespace sensorbus
