// A design that conforms must never fail.
#include <fmt/core.h>

#include <sensorbus/tlm/core/process.h>

#include "support/slave.h"

namespace sensorbus::conformance::conformance_test {
namespace {

const Margin& margin(const Validation& validation, const std::string& name) {
  const auto found = std::find_if(validation.margins.begin(), validation.margins.end(),
                                  [&](const Margin& m) { return m.name == name; });
  if (found == validation.margins.end()) throw std::runtime_error("there is no margin " + name);
  return *found;
}

class ShippedSlave : public testing::TestWithParam<int> {};

TEST_P(ShippedSlave, PassesAtThisManyMegahertz) {
  const Validation validation = validate_file(source("rtl/slave/ds18b20_slave.toml"),
                                              {fmt::format("clock.frequency={} MHz", GetParam())});
  expect_pass(validation);
  // At 4 MHz its input stages take just over 1 us.
  EXPECT_EQ(validation.groups.size(), GetParam() == 4 ? 1U : 0U) << to_summary(validation);
}

INSTANTIATE_TEST_SUITE_P(Clock, ShippedSlave, testing::Values(4, 12),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(SlowClock, ShippedSlave, testing::Values(50, 100),
                         testing::PrintToStringParamName());

struct Style {
  std::string name;
  std::string ports;
  std::string pad;
  std::string pins;
};

std::ostream& operator<<(std::ostream& out, const Style& style) {
  return out << style.name;
}

class PinStyle : public testing::TestWithParam<Style> {};

TEST_P(PinStyle, ServesTheShippedSlave) {
  const Style& style = GetParam();
  const SlaveCopy slave("ds18b20_slave.toml");
  slave.add(
      "board.sv",
      fmt::format(
          R"(module board #(CLOCK_HZ = 0, ROM_CODE = 64'd0) (input clk_i, reset, input [15:0] temperature_i, {});
    wire pull;
    ds18b20_slave #(CLOCK_HZ, ROM_CODE) u(.clk_i, .rst_ni(!reset), .dq_i(dq), .dq_pull_low_o(pull), .temperature_i);
    {}
  endmodule)",
          style.ports, style.pad));
  slave.patch("ds18b20_slave.toml", "sources = [", "sources = [\"board.sv\",");
  expect_pass(validate_file(
      slave.design_file(),
      {"top=board", "reset={ port = 'reset', active = 'high' }", "pins={" + style.pins + "}"}));
}

INSTANTIATE_TEST_SUITE_P(
    Pins, PinStyle,
    testing::Values(Style{"inout", "inout dq", "assign dq = pull ? 1'b0 : 1'bz;", "inout = 'dq'"},
                    Style{"out", "input dq, output o", "assign o = !pull;", "in = 'dq', out = 'o'"},
                    Style{"enable", "input dq, output o, e", "assign {o, e} = {1'b0, pull};",
                          "in = 'dq', out = 'o', enable = 'e'"},
                    Style{"enable_low", "input dq, output o, t", "assign {o, t} = {2{!pull}};",
                          "in = 'dq', out = 'o', enable_low = 't'"}),
    testing::PrintToStringParamName());

TEST(Conformance, ASlaveNearTheLowerLimitsPasses) {
  const Validation validation = validate_file(source("tests/designs/near_limits.toml"));
  expect_pass(validation);
  EXPECT_LT(margin(validation, "presence_low").room(), 2e-6);
}

TEST(Conformance, ASlaveNearTheUpperLimitsPassesUnlessItsClockMayDrift) {
  const std::string design = source("tests/designs/near_limits.toml");
  const Validation validation = validate_file(design, {"parameters.LATE=1"});
  expect_pass(validation);
  EXPECT_LT(margin(validation, "conversion_12_bits").room(), 1e-3);
  // It needs a reset of 478 us at most, and 480 / 478 is 0.4 % more.
  EXPECT_NEAR(margin(validation, "clock_slow").lowest, 0.005, 0.002);
  EXPECT_TRUE(
      validate_file(design, {"parameters.LATE=1", "clock.tolerance=100 ppm"}, {.only = {"clock"}})
          .passed());
  EXPECT_FALSE(
      validate_file(design, {"parameters.LATE=1", "clock.tolerance=1 %"}, {.only = {"clock"}})
          .passed());
  EXPECT_FALSE(
      validate_file(design, {"parameters.LATE=1", "clock.error=-10000 ppm"}, {.only = {"link"}})
          .passed());
}

// Its times are the delays written in its source.
TEST(Conformance, AClocklessSlaveOnTheVeryLimitsPassesAndIsMeasuredRightly) {
  for (const int late : {0, 1}) {
    const Validation validation = validate_file(source("tests/designs/behavioural.toml"),
                                                {fmt::format("parameters.LATE={}", late)});
    expect_pass(validation);
    EXPECT_NEAR(margin(validation, "presence_wait").lowest, late == 1 ? 60e-6 : 15e-6, 5e-9);
    EXPECT_NEAR(margin(validation, "presence_low").lowest, late == 1 ? 240e-6 : 60e-6, 5e-9);
    EXPECT_NEAR(margin(validation, "data_hold").lowest, late == 1 ? 60e-6 : 15e-6, 5e-9);
    EXPECT_NEAR(margin(validation, "sample_point").lowest, 59.9e-6, 30e-9);
    EXPECT_NEAR(margin(validation, "shortest_reset").lowest, 479e-6, 30e-9);
    EXPECT_NEAR(margin(validation, "shortest_slot").lowest, 60.9e-6, 60e-9);
  }
}

TEST(Conformance, AVhdlSlaveWithNoResetPasses) {
  expect_pass(validate_file(source("tests/designs/serial_number.toml")));
}

TEST(Conformance, OtherSeedsPassToo) {
  for (std::uint64_t seed = 2; seed <= 6; ++seed) {
    for (const char* late : {"parameters.LATE=0", "parameters.LATE=1"}) {
      const Validation validation = validate_file(source("tests/designs/near_limits.toml"), {late},
                                                  {.only = {"random", "power_up"}, .seed = seed});
      EXPECT_TRUE(validation.passed()) << to_summary(validation);
    }
  }
}

TEST(SlowConformance, TheSynthesizedNetlistPasses) {
  const Files files;
  const ProgramOutcome synth = run_program({source("scripts/synth"), "4", files.path()});
  ASSERT_EQ(synth.status, 0) << synth.output;
  EXPECT_THAT(synth.output,
              testing::ContainsRegex("[0-9]+ of 1280 logic cells, maximum clock [0-9.]+ MHz"));
  expect_pass(validate_file(files.file("netlist.toml")));
}

// At 9 bits this conversion takes 5 ms, and so ends in the middle of the test's first read.
TEST(Conformance, AConversionThatEndsDuringAReadMaySpoilIt) {
  const SlaveCopy slave("ds18b20_slave.toml");
  slave.patch("ds18b20_function.sv", "sending_crc ? crc_q[0] :",
              "sending_crc ? crc_q[0] ^ (reading_q[15:0] != temperature) :");
  const Validation validation = validate_file(slave.design_file(), {"parameters.CONVERSION_MS=40"},
                                              {.only = {"convert.during_read"}});
  EXPECT_TRUE(validation.passed()) << to_summary(validation);
}

TEST(Conformance, AConstantOnATemperaturePortIsTheTruth) {
  const SlaveCopy slave("ds18b20_slave.toml");
  slave.patch("ds18b20_converter.sv", "result = temperature_i &",
              "result = (temperature_i << 1) &");
  const Validation validation =
      validate_file(slave.design_file(), {"tie.temperature_i=0x191"}, {.only = {"convert.value"}});
  EXPECT_THAT(
      to_summary(validation),
      HasSubstr("read 50 degC (0320) at 9 bits, but the temperature is 25.0625 degC (0191)"));
  EXPECT_TRUE(validate_file(slave.design_file(),
                            {"tie.temperature_i=0x191", "temperature=50.125 degC"},
                            {.only = {"convert.value"}})
                  .passed());
}

TEST(Conformance, DrivingHighOrAFinalBlockIsAnErrorEvenInATestThatOnlyWarns) {
  const SlaveCopy slave;
  const std::string name = "serial_number_slave.sv";
  slave.patch(name, "dq_pull_low_o\n);",
              "dq_pull_low_o,\n output logic high_o, enable_o\n);\n"
              "assign high_o = !dq_pull_low_o, enable_o = 1;\nfinal $fatal;");
  for (const auto& [pins, cause] :
       {std::pair{"pull_low = 'dq_pull_low_o'", "final block"},
        {"out = 'high_o', enable = 'enable_o'", "drives the line high"}}) {
    const Validation validation =
        validate_file(slave.design_file(), {fmt::format("pins={{ in = 'dq_i', {} }}", pins)},
                      {.only = {"line.glitches"}});
    EXPECT_FALSE(validation.passed());
    EXPECT_THAT(to_summary(validation), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace sensorbus::conformance::conformance_test
