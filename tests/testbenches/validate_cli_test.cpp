#include <filesystem>

#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/trace/capture.h>

#include "support/cli.h"
#include "support/slave.h"

namespace sensorbus::conformance::validate_cli_test {
namespace {

using nlohmann::json;

TEST(Validate, TheTutorialGoesFromABuggySlaveToAPass) {
  const Workplace here;
  const std::string tutorial = read_file(source("docs/tutorial.md"));
  std::string rtl = read_file(source("testbenches/examples/id_slave.v"));
  here.add("id_slave.v", rtl);
  const ProgramOutcome asked = here.sensorbus({"validate", "id_slave.v"});
  EXPECT_EQ(asked.status, 2);
  EXPECT_THAT(
      asked.output,
      HasSubstr("the frequency of clk cannot be known from the RTL (its parameter MHZ is 12)"));

  const ProgramOutcome failed =
      here.sensorbus({"validate", "id_slave.v", "--set", "clock.frequency=12 MHz"});
  EXPECT_EQ(failed.status, 1);
  const json causes = here.result()["causes"];
  for (const std::size_t i : {0, 1}) {
    EXPECT_THAT(join(words(tutorial, " \n"), " "), HasSubstr(causes[i]["message"]));
    int changes = 0;
    read_capture(here.file(causes[i]["waveform"].get<std::string>()), "dut.in_slot",
                 [&](Time, bool) { ++changes; });
    EXPECT_GT(changes, 4);
  }
  EXPECT_EQ(causes[2]["severity"], "warning");
  EXPECT_EQ(run_program({"sh", "-c", causes[1]["reproduce"]}, here.path()).status, 1);
  EXPECT_EQ(here.result()["tests"].size(), 1U);
  EXPECT_EQ(here.result()["tests"][0]["message"], causes[1]["message"]);

  // The page's diffs are the cure.
  const std::vector<std::string> lines = split(tutorial, "\n");
  for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
    if (lines[i].starts_with("-  ") && lines[i + 1].starts_with("+  "))
      rtl = replace_all(rtl, lines[i].substr(1), lines[i + 1].substr(1));
  }
  here.add("id_slave.v", rtl);
  const ProgramOutcome passed = here.sensorbus(
      {"validate", "id_slave.toml", "--set", "clock.frequency=12 MHz", "--coverage"});
  EXPECT_EQ(passed.status, 0) << passed.output;
  const json coverage = here.result()["coverage"];
  EXPECT_EQ(coverage["line"]["covered"], coverage["line"]["total"]);
  EXPECT_GT(coverage["toggle"]["covered"], 40);
  EXPECT_THAT(passed.output, HasSubstr("is stepped, because it is built to count coverage"));
  EXPECT_EQ(here.result()["design"]["skipping"]["reason"], "it is built to count coverage");
}

TEST(Validate, CoverageNamesTheLinesThatNeverRan) {
  const SlaveCopy slave;
  const Validation validation =
      validate_file(slave.design_file(), {}, {.only = {"rom.read"}, .coverage = true});
  const std::vector<std::string> lines = split(read_file(slave.file("onewire_rom.sv")), "\n");
  std::vector<std::string> uncovered;
  for (const rtl::Coverage::Point& point :
       validation.coverage->tally(rtl::Coverage::Kind::line).uncovered) {
    if (point.file.ends_with("onewire_rom.sv")) uncovered.push_back(lines.at(point.line - 1));
  }
  EXPECT_THAT(uncovered, AllOf(Contains("SearchRom: state_d = SearchBit;"),
                               Not(Contains("ReadRom: state_d = Read;"))));
}

TEST(Validate, RtlThatStopsCrashesOrHangsFailsOnlyThatTest) {
  const SlaveCopy slave;
  const std::string anchor = "assign last_bit = index_q == 6'd63;";
  slave.patch("onewire_rom.sv", anchor, anchor + R"(
    int n = 0;
    always @(posedge clk_i) if (slot_i && state_q == Command && index_q == 7) case (command)
      8'h55: $finish;
      8'hCC: $stop;
      8'hA5: assert (alarm_i) else $error("no resume");
      8'h00: while (n != 1) n = n + 2;
      8'hF0: $c("abort();");
      default: ;
    endcase)");
  const Files out;
  const Validation validation =
      validate_file(slave.design_file(), {},
                    {.only = {"rom.read", "rom.match", "rom.skip", "rom.search", "silence.unknown*",
                              "silence.other_parts*"},
                     .folder = out.path()});
  std::map<std::string, std::string> found;
  for (const TestResult& test : validation.tests)
    found[test.name] = test.failed() ? test.finding->text + test.output : "";
  EXPECT_EQ(found["rom.read"], "");
  EXPECT_THAT(found["rom.match"], AllOf(HasSubstr("Match ROM"), HasSubstr("$finish at "),
                                        HasSubstr("onewire_rom.sv:")));
  EXPECT_THAT(found["rom.skip"], HasSubstr("$stop"));
  EXPECT_THAT(found["rom.search"], HasSubstr("During the command Search ROM, the design crashed"));
  EXPECT_THAT(found["silence.unknown_rom_command"], HasSubstr("hung"));
  EXPECT_THAT(found["silence.other_parts_commands"],
              AllOf(HasSubstr("failed assertion"), HasSubstr("no resume")));
  ASSERT_EQ(validation.groups.size(), 5U);
  for (const Group& group : validation.groups)
    EXPECT_THAT(read_file(out.file(group.waveform)), HasSubstr("state_q"));
}

TEST(Validate, ListsItsTestsWithoutBuilding) {
  const Workplace here;
  const std::string design = source("rtl/slave/ds18b20_slave.toml");
  const ProgramOutcome list = here.sensorbus(
      {"validate", design, "--list", "--only", "convert.*bits", "--set", "parameters.NONE=1"});
  EXPECT_EQ(list.status, 0);
  EXPECT_EQ(words(list.output, "\n").size(), 4U);
  EXPECT_THAT(list.output, HasSubstr("at 9 bits takes at most 93.75 ms"));
  EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out")));
}

TEST(Validate, BadInputExitsWith2AndSaysWhatThereIs) {
  const Workplace here;
  here.add("m.v",
           "module m #(parameter P = 1) (input clk, input [1:0] two, input i, output o);\nassign o "
           "= 0;\nendmodule\n");
  here.add("broken.v", "module m;\nwire wire;\nendmodule\n");
  here.add("waits.vhd",
           "entity m is end; architecture a of m is begin process begin wait for 1 us; end "
           "process; end;");
  here.add("d.toml",
           "top = 'm'\nsources = ['m.v']\nclock = { port = 'clk', frequency = '1 MHz' }\npins = { "
           "in = 'i', pull_low = 'o' }\ntie = { two = 0 }");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"sources=broken.v", "broken.v:2:"},
      {"sources=waits.vhd", "only synthesizable VHDL"},
      {"sources=[m.v, waits.vhd]", "cannot be mixed"},
      {"top=n", "there is no module 'n'"},
      {"pins.in=dq", "its ports are clk (input), two (input, 2 bits), i (input), o (output)"},
      {"pins.in=two", "must be one bit wide"},
      {"pins.in=o", "'o' is an output"},
      {"pins.out=o", "not a pin style"},
      {"tie={}", "nothing drives two"},
      {"tie.two=4", "4 does not fit"},
      {"tie.two=\"8'd1_2\"", "12 does not fit"},
      {"tie.two=\"8'b101\"", "5 does not fit"},
      {"tie.two=\"8'o17\"", "15 does not fit"},
      {"tie.two=\"8'sh1B\"", "27 does not fit"},
      {"parameters.Q=1", "m has no parameter 'Q'"},
      {"top=m; $system", "not a Verilog name"}};
  for (const auto& [assignment, message] : cases) {
    const ProgramOutcome outcome = here.sensorbus({"validate", "d.toml", "--set", assignment});
    EXPECT_EQ(outcome.status, 2) << assignment;
    EXPECT_THAT(outcome.output, HasSubstr(message));
  }
  EXPECT_THAT(here.sensorbus({"validate", "d.toml", "--only", "rom.raed"}).output,
              HasSubstr("did you mean 'rom.read'?"));
}

}  // namespace
}  // namespace sensorbus::conformance::validate_cli_test
