// Captures as real simulators and sigrok write them.
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/trace/capture.h>

#include "support/cli.h"
#include "support/recording.h"

namespace sensorbus::capture_tools_test {
namespace {

using Changes = std::vector<std::pair<std::int64_t, bool>>;

const Recording traffic = Recording::of_reading();

void run(const Files& files, const std::vector<std::string>& command) {
  const ProgramOutcome outcome = run_program(command, files.path());
  ASSERT_EQ(outcome.status, 0) << outcome.output;
}

Changes changes_in(const std::string& file, const std::string& signal) {
  Changes changes;
  read_capture(file, signal,
               [&](Time time, bool level) { changes.emplace_back(time.count(), level); });
  return changes;
}

// The simulated line starts low, as before power-up, and is released at 20 us.
Changes drawn(Changes changes = {{0, false}, {20'000, true}}) {
  for (const std::uint64_t edge : traffic.edges())
    changes.emplace_back(edge * 1000, !changes.back().second);
  return changes;
}

// One statement for each change of `pull`, from a format of a delay in microseconds and a level.
std::string stimulus(const std::string& form) {
  std::string text;
  std::int64_t last = 0;
  for (const auto& [ns, high] : drawn())
    text += fmt::format(fmt::runtime(form), (ns - std::exchange(last, ns)) / 1000, high ? 0 : 1);
  return text;
}

std::string verilog() {
  return R"(`timescale 1us/10ps
module pad(input pull, output dq); assign dq = pull ? 1'b0 : 1'bz; endmodule
module tb;
  reg pull, never; real volts = 3.3;
`ifdef VERILATOR
  tri1 line;
`else
  wire line;
`endif
  wire [5:2] gpio = {1'b0, line, 2'b01};
  generate if (1) begin : board pad dut(.pull(pull), .dq(line)); end endgenerate
  initial begin $dumpfile("a.vcd"); $dumpvars;
)" + replace_all(stimulus("#{} pull = {};\n"), "#0 ", "") +
         "#200 $finish; end endmodule\n";
}

void expect_the_traffic(const Workplace& place, const std::string& file,
                        const std::string& signal) {
  const ProgramOutcome outcome =
      place.sensorbus({"check", file, "--onewire", signal, "--no-report"});
  ASSERT_EQ(outcome.status, 0) << outcome.output;
  EXPECT_EQ(place.result()["onewire"][signal]["readings"][0]["value"], 23.125);
}

TEST(CaptureTools, Icarus) {
  const Workplace place;
  place.add("tb.v", verilog());
  run(place, {"iverilog", "-o", "tb", "tb.v"});
  run(place, {"vvp", "tb"});
  for (const char* signal : {"line", "tb.board.dut.dq", "gpio[4]"})
    EXPECT_EQ(changes_in(place.file("a.vcd"), signal), drawn()) << signal;
  expect_the_traffic(place, "a.vcd", "dut.dq");
  EXPECT_THAT(input_error([&] { changes_in(place.file("a.vcd"), "volts"); }),
              HasSubstr("not a one-bit signal"));
  EXPECT_THAT(input_error([&] { changes_in(place.file("a.vcd"), "owr"); }),
              AllOf(HasSubstr("tb.line"), HasSubstr("tb.board.dut.dq"), HasSubstr("tb.gpio[0]")));
}

TEST(SlowCaptureTools, Verilator) {
  const Workplace place;
  place.add("tb.v", verilog());
  run(place, {"verilator", "--binary", "--trace", "-Wno-fatal", "--top-module", "tb", "tb.v",
              "-MAKEFLAGS", "OPT_FAST=-O0", "-MAKEFLAGS", "OPT_GLOBAL=-O0"});
  run(place, {place.file("obj_dir/Vtb")});
  for (const char* signal : {"line", "TOP.tb.line", "gpio[4]"})
    EXPECT_EQ(changes_in(place.file("a.vcd"), signal), drawn()) << signal;
  expect_the_traffic(place, "a.vcd", "tb.line");
}

TEST(CaptureTools, Ghdl) {
  const Workplace place;
  place.add("tb.vhd", R"(library ieee; use ieee.std_logic_1164.all;
entity pad is port (pull : in std_logic; DQ : inout std_logic); end;
architecture a of pad is begin DQ <= '0' when pull = '1' else 'Z'; end;
library ieee; use ieee.std_logic_1164.all;
entity tb is end;
architecture a of tb is
  signal pull, Line : std_logic; signal gpio : std_logic_vector(0 to 2); signal n : integer;
begin
  Line <= 'H'; gpio <= Line & "U-";
  dut : entity work.pad port map (pull, Line);
  process begin
)" + stimulus("wait for {} us; pull <= '{}';\n") +
                          "wait for 200 us; n <= 1; wait; end process; end;\n");
  run(place, {"ghdl", "-c", "tb.vhd", "-r", "tb", "--vcd=a.vcd"});
  for (const char* signal : {"Line", "tb.dut.DQ", "gpio[0]"})
    EXPECT_EQ(changes_in(place.file("a.vcd"), signal), drawn()) << signal;
  expect_the_traffic(place, "a.vcd", "dut.dq");
}

TEST(CaptureTools, SigrokInEachFormat) {
  const Workplace place;
  traffic.save(place.file("drawn.vcd"), 1);
  run(place, {"sigrok-cli", "-i", "drawn.vcd", "-o", "a.sr"});
  for (const char* input : {"a.sr", "drawn.vcd"}) {
    for (const std::string format :
         {"srzip", "vcd", "csv", "csv:label=channel", "csv:label=off", "csv:time=true",
          "csv:time=true:dedup=true:value=;", "csv:time=true:label=channel:trigger=true",
          "csv:time=true:label=off"}) {
      SCOPED_TRACE(format + " from " + input);
      run(place, {"sigrok-cli", "-i", input, "-O", format, "-o", "out"});
      if (input != std::string("a.sr") && format.starts_with("csv:time")) {
        // With no device to ask for the rate, sigrok stamps every row with 0.
        EXPECT_THAT(input_error([&] { changes_in(place.file("out"), "dq"); }),
                    HasSubstr("the time stands still"));
      } else {
        EXPECT_EQ(changes_in(place.file("out"), "dq"), drawn({{0, true}}));
      }
    }
  }
  run(place, {"sigrok-cli", "-i", "a.sr", "-O", "csv:header=false:label=channel", "-o", "out"});
  EXPECT_THAT(input_error([&] { changes_in(place.file("out"), "dq"); }), HasSubstr("Samplerate"));
}

// Its time column says 41 ns for a period of 41.67, and 2 us for one of 2.5.
TEST(CaptureTools, SigroksCutPeriodIsPutRight) {
  const Files files;
  for (const std::string rate : {"24m", "400k"}) {
    run(files, {"sigrok-cli", "-d", "demo:analog_channels=0", "--config", "samplerate=" + rate,
                "--samples", "500", "-o", "a.sr"});
    run(files, {"sigrok-cli", "-i", "a.sr", "-O", "csv:time=true", "-o", "a.csv"});
    const Changes changes = changes_in(files.file("a.sr"), "D3");
    EXPECT_GT(changes.size(), 20);
    EXPECT_EQ(changes_in(files.file("a.csv"), "D3"), changes) << rate;
  }
}

}  // namespace
}  // namespace sensorbus::capture_tools_test
