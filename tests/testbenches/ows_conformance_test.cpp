// The ows profile: designs with and without the paper's limits pass, and each bug is named.
#include <sensorbus/rtl/cosim/infer.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

#include "support/planted_bug.h"

namespace sensorbus::conformance::ows_conformance_test {
namespace {

const std::string paper = "tests/designs/paper_ows.toml";

// The design with the paper's limits, with some of its text replaced.
Validation validate_changed(const std::map<std::string, std::string>& changes,
                            const std::vector<std::string>& only) {
  const Files files;
  std::string rtl = read_file(source("tests/designs/paper_ows.v"));
  for (const auto& [from, to] : changes) rtl = replace_all(rtl, from, to);
  files.add("paper_ows.v", rtl);
  return validate_file(files.add("paper_ows.toml", read_file(source(paper))), {}, {.only = only});
}

std::vector<std::string> causes(const Validation& validation) {
  std::vector<std::string> names;
  names.reserve(validation.groups.size());
  for (const Group& group : validation.groups)
    names.push_back(validation.tests[group.tests.front()].name);
  return names;
}

TEST(OwsConformance, TheShippedSlavePasses) {
  const Validation validation = validate_file(SlaveCopy("ows_slave.toml").design_file());
  expect_pass(validation);
  EXPECT_EQ(validation.profile, "ows");
  // At 4 MHz its input stages take just over 1 us.
  EXPECT_THAT(causes(validation), ElementsAre("link.prompt_zero"));
}

TEST(OwsConformance, ASlaveWithThePapersLimitsPasses) {
  const Validation validation = validate_file(source(paper));
  expect_pass(validation);
  EXPECT_THAT(causes(validation), ElementsAre("line.glitches")) << to_summary(validation);
}

// Only what depends on the clock; the rest runs at 4 MHz above.
TEST(SlowOwsConformance, TheShippedSlaveKeepsItsTimesAt50Megahertz) {
  const Validation validation = validate_file(
      source("rtl/slave/ows_slave.toml"), {},
      {.only = {"link.*", "line.*", "clock.*", "convert.measures", "convert.usual_time"}});
  EXPECT_TRUE(validation.passed()) << to_summary(validation);
  EXPECT_THAT(causes(validation), IsEmpty());
}

TEST(SlowOwsConformance, ASlaveWithThePapersLimitsPassesAtItsLatest) {
  const Validation validation =
      validate_file(source(paper),
                    {"parameters.PRESENCE_WAIT_US=58", "parameters.PRESENCE_US=238",
                     "parameters.SAMPLE_US=57", "parameters.MEASUREMENT_MS=99"},
                    {.seed = 2});
  expect_pass(validation);
  EXPECT_THAT(causes(validation), Contains("convert.usual_time"));
}

// The reset's fall is taken for Convert's last 0, and the design goes deaf.
TEST(SlowOwsConformance, ADeafSlaveWithNoTimeOutForALowOnlyWarns) {
  const Validation validation =
      validate_changed({{"if (high) end_slot;", "if (high || phase == FUNCTION) end_slot;"}},
                       {"reset.", "convert.cut_short"});
  EXPECT_TRUE(validation.passed()) << to_summary(validation);
  EXPECT_THAT(causes(validation), ElementsAre("convert.cut_short"));
}

TEST(OwsConformance, WhatThePaperLeavesOpenOnlyWarns) {
  const SlaveCopy slave("ows_slave.toml");
  slave.patch("ows_slave.sv", "{FRAME_TYPE, UNIT,", "{8'd2, UNIT,");
  slave.patch("ows_function.sv", "data_q <= '0;", "data_q <= '1;");
  const Validation validation =
      validate_file(slave.design_file(), {"tie.supply_i=48"}, {.only = {"function.", "rom."}});
  EXPECT_TRUE(validation.passed());
  EXPECT_THAT(to_summary(validation),
              AllOf(HasSubstr("type 01 in its frame, but 02 in byte 0"), HasSubstr("as 1.2 V"),
                    HasSubstr("data bytes FF FF FF FF FF FF")));
}

TEST(OwsConformance, TheProfileIsInferredFromAWholeWordOfTheName) {
  const Files files;
  const auto profile_of = [&](const std::string& name) {
    const std::string rtl = "module " + name + "(input clk, inout dq); endmodule\n";
    return rtl::infer_design({files.add("m.v", rtl)}, "").lines.back();
  };
  EXPECT_EQ(profile_of("my_ows"), "profile = \"ows\"");
  EXPECT_EQ(profile_of("windows"), "profile = \"rom\"");
}

const std::string function = "ows_function.sv";
const std::string rom = "onewire_rom.sv";

const std::vector<Bug> quick_bugs = {
    {"SwapsTheTypeAndTheSupply",
     {{function, "FRAME_TYPE, supply_q}", "supply_q, FRAME_TYPE}"}},
     "function.read_scratchpad",
     "with C0 in byte 6; that is the type"},
    {"HasThePapersSwappedCodes",
     {{rom, "MatchRom = 8'h55", "MatchRom = 8'hF0"},
      {rom, "SearchRom = 8'hF0", "SearchRom = 8'h55"}},
     "rom.command_codes",
     "answered 55 as Search ROM"},
};

const std::vector<Bug> bugs = {
    {"WrongPolynomial",
     {{function, "8'h8C", "8'h98"}},
     "function.read_scratchpad",
     "whose CRC should be"},
    {"NoReadMemory",
     {{function, "ReadMemory: state_q <= Memory;", ""}},
     "function.read_memory",
     "did not answer Read Memory"},
    {"MemoryIsAByteTooLong",
     {{function, "8'd183", "8'd191"}},
     "silence.after_data",
     "what follows the CFG_ROM's 24th byte"},
    {"TakesASecondFunction",
     {{function, "Crc: if (byte_done) state_q <= Done;",
       "Crc: if (byte_done) state_q <= Command;"}},
     "silence.after_data",
     "a second function command with no reset before it"},
    {"DecodesSevenBitsOfAFunction",
     {{function, "ReadScratchpad: state_q", "ReadScratchpad, 8'h3E: state_q"}},
     "silence.unknown_function",
     "the unknown function 3E"},
    {"MatchIgnoresTheLastBit",
     {{rom, "Match:\n      if (bit_i != own_bit)", "Match: if (bit_i != own_bit && !last_bit)"}},
     "silence.other_code",
     "differs from its own in bit 63"},
    {"MeasuresTooLate",
     {{function, "ChargeMs = 700", "ChargeMs = 900"}},
     "convert.frame",
     "when its measurement must be over, the design changed its frame's data"},
    {"AReadClearsTheData",
     {{function, "end else if (start) begin",
       "end else if (state_q == Crc) data_q <= '0; else if (start) begin"}},
     "convert.frame",
     "from 11 D7 08 66 00 00 to 00 00 00 00 00 00"},
    {"ReadMemoryOutlivesAReset",
     {{function, "else if (!selected_i) begin",
       "else if (!selected_i && state_q != Memory) begin"}},
     "reset.read_memory",
     "When a reset came in place of slot 1 of Read Memory"},
};

class PlantedOwsBug : public testing::TestWithParam<Bug> {};

TEST_P(PlantedOwsBug, IsFound) {
  expect_found(GetParam(), "ows_slave.toml");
}

const auto by_name = testing::PrintToStringParamName();
INSTANTIATE_TEST_SUITE_P(Ows, PlantedOwsBug, testing::ValuesIn(quick_bugs), by_name);
INSTANTIATE_TEST_SUITE_P(SlowOws, PlantedOwsBug, testing::ValuesIn(bugs), by_name);

TEST(SlowOwsConformance, LimitsTighterThanThePapersFail) {
  const auto with = [](const std::string& parameter) {
    return validate_file(source(paper), {"parameters.PRESENCE_US=120", "parameters." + parameter},
                         {.only = {"link.*", "timing.*", "convert.frame"}});
  };
  expect_cause(with("LONGEST_RESET_US=540"), "timing.reset_longest", "after a reset of 548 us");
  expect_cause(with("SLOT_TIMEOUT_US=390"), "timing.pauses", "high for 398 us between slots");
  expect_cause(with("MEASUREMENT_MS=150"), "convert.frame", "answered only after about 8");
  expect_cause(with("SLOT_TIMEOUT_US=320"), "link.command", "its time-out must not end before");
}

TEST(SlowOwsConformance, ASlaveThatHangsOnCopyScratchpadFails) {
  expect_cause(
      validate_changed({{"8'h44: enter(DEAF);",
                         "8'h44: enter(DEAF); 8'h48: begin link <= DEAF; timer <= 1 << 31; end"}},
                       {"function."}),
      "function.after_copy", "800 ms after Copy Scratchpad, the design gave no presence");
}

TEST(SlowOwsConformance, AFrameThatIsAMeasurementBehindFails) {
  expect_cause(validate_changed({{"hundredths[15:0]};", "held}; held <= hundredths[15:0];"},
                                 {"reg sampled;", "reg sampled; reg [15:0] held = 0;"}},
                                {"convert."}),
               "convert.temperature",
               "sent 03 E8 in bytes 2 and 3 after a Convert at 10 degC, and again");
}

}  // namespace
}  // namespace sensorbus::conformance::ows_conformance_test
