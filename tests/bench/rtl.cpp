// The shipped 50 MHz slave on a whole bus, with its cable and monitors, against the same RTL under
// `verilator --sc`. Building the design is not timed on either side.
#include <cstdlib>

#include <fmt/core.h>

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>

#include "harness.h"

namespace sensorbus::bench {
namespace {

const std::string slave_folder = SENSORBUS_SOURCE "/rtl/slave";

const std::string& clocked_slave() {
  static const ScratchFolder folder;
  static const std::string program = [] {
    std::vector<std::string> command = words(
        "verilator --sc --exe --build -O3 --x-assign fast --x-initial fast -o clocked_slave "
        "-MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O2 ds18b20_slave.sv");
    command.insert(command.end(), {"--Mdir", folder.path(),
                                   SENSORBUS_SOURCE "/tests/bench/baselines/clocked_slave.cpp"});
    execute(command, slave_folder);
    return folder.file("clocked_slave");
  }();
  return program;
}

Work ours(int conversions, int reads, const std::string& cycles) {
  std::string program;
  for (int i = 0; i < conversions; ++i) program += "'reset', 'write_bytes CC 44', 'wait 750 ms', ";
  for (int i = 0; i < reads; ++i)
    program += "'reset', 'write_bytes 55 28 46 50 47 41 00 00 B0 BE', 'read_bytes 9', ";
  Scenario scenario = read_scenario(Setting::parse(
      fmt::format("[onewire.bus]\nmaster.program = [{}]\ndevice.slave = {{ design = "
                  "'ds18b20_slave.toml', temperature = '21.5 degC', cycles = '{}' }}",
                  program, cycles),
      slave_folder + "/bench.toml"));
  prepare(scenario);
  return [scenario] {
    const Result result = simulate(scenario);
    std::string outcome = result.passed() ? "" : to_summary(result);
    for (const onewire::RawRead& read : result.onewire.front().raw_reads)
      outcome += hex_bytes(read.bytes) + "\n";
    return outcome + fmt::format("{:.0f} us\n", to_seconds(result.simulated) * 1e6);
  };
}

void compare_slaves(int conversions, int reads, double target) {
  const std::string& program = clocked_slave();
  const Work baseline = [&] {
    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    return execute({program, std::to_string(conversions), std::to_string(reads)});
  };
  const std::vector<Cost> costs =
      measure({baseline, ours(conversions, reads, "step"), ours(conversions, reads, "skip")});
  for (const Cost& cost : costs) {
    if (cost.outcome != costs[0].outcome)
      throw ToolError("the sides disagree:\n" + costs[0].outcome + cost.outcome);
  }
  show("verilator --sc with sc_clock", costs[0]);
  show("sensorbus, with cycles = \"step\"", costs[1]);
  show("sensorbus", costs[2]);
  show_at_least("times as fast", costs[0].cpu_seconds / costs[2].cpu_seconds, target);
}

const Case convert("rtl-convert", "a 50 MHz RTL slave, one conversion and its read",
                   [] { compare_slaves(1, 1, 500); });
const Case traffic("rtl-traffic", "a 50 MHz RTL slave, 40 reads back to back",
                   [] { compare_slaves(0, 40, 20); });

}  // namespace
}  // namespace sensorbus::bench
