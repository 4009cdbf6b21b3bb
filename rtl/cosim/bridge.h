// Puts built designs on taps. There is no sc_clock: between one bus event and the next, the
// designs run their cycles in a batch, which ends early when a pin changes.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <sensorbus/tlm/can/bus.h>
#include <sensorbus/tlm/core/violation.h>
#include <sensorbus/tlm/kernel/timer.h>
#include <sensorbus/tlm/onewire/line.h>

#include "design.h"

namespace sensorbus::rtl {

constexpr std::string_view rule_stopped = "rtl.stopped";
constexpr std::string_view rule_drives_high = "rtl.drives_high";

struct InstanceOptions {
  std::string name;
  std::string library;  ///< from `build`
  std::function<Celsius(Time)> thermometer = [](Time) { return Celsius{25}; };
  std::int32_t power_up_seed = 0;  ///< 0: registers start at zero, as in an FPGA; else at random
  std::string trace_file;          ///< for a library built with tracing
  Time trace_from{};
  Time trace_until{};
  std::string coverage_file;  ///< for a library built with coverage
};

/// One bridge serves all the designs of a simulation, as each must know how far the others have
/// run.
class Bridge {
 public:
  /// A temperature input follows its thermometer at least this closely.
  static constexpr Time longest_batch = 1ms;

  Bridge();
  ~Bridge();

  void attach(onewire::Tap& tap, const Design& design, const InstanceOptions& options,
              ViolationLog& log);
  void attach(can::Tap& tap, const Design& design, const InstanceOptions& options,
              ViolationLog& log);
  /// After the simulation: runs the designs' final blocks, which may break `rule_stopped`.
  void finish();

 private:
  struct Pin;
  class Instance;

  void add(Pin pin, const Design& design, const InstanceOptions& options, ViolationLog& log);
  void step();
  Time run_ahead(Time horizon);

  std::vector<std::unique_ptr<Instance>> instances_;
  Timer timer_;
};

}  // namespace sensorbus::rtl
