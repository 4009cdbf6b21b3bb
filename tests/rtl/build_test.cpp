#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/rtl/cosim/build.h>
#include <sensorbus/rtl/cosim/infer.h>
#include <sensorbus/rtl/cosim/vhdl.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/process.h>

#include "support/bus.h"
#include "support/slave.h"

namespace sensorbus::rtl::build_test {
namespace {

// A design that reaches its files by every road, in a folder whose name a shell would mangle.
class Project : public Files {
 public:
  Project() {
    put("rtl.f", "+incdir+inc\n// a comment\nsrc/m.v\n");
    put("inc/value.vh", "`define VALUE 0\n");
    put("src/m.v",
        "`include \"value.vh\"\nmodule m #(parameter S = \"\") (input i, output o); assign o = "
        "`VALUE + `MORE; endmodule\n");
    design_ = put("d.toml",
                  "top = 'm'\nfilelist = 'rtl.f'\ndefines = { MORE = 0 }\nparameters = { S = 'a "
                  "b;$(touch x)' }\npins = { in = 'i', pull_low = 'o' }");
  }

  std::string put(const std::string& name, const std::string& text) const {
    return add("my rtl; it's & more/" + name, text);
  }
  bool compiles(const std::string& assignment = "profile=rom") const {
    Setting root = Setting::load(design_);
    root.assign(assignment);
    bool compiled = false;
    const BuiltDesign built =
        build(read_design(root), {.on_compile = [&](const std::string&) { compiled = true; }});
    EXPECT_TRUE(std::filesystem::exists(built.library));
    return compiled;
  }

 private:
  std::string design_;
};

TEST(BuildCache, FollowsTheContentsOfEveryInput) {
  const Project project;
  EXPECT_TRUE(project.compiles());
  EXPECT_FALSE(project.compiles());
  project.put("inc/value.vh", "`define VALUE 1\n");
  EXPECT_TRUE(project.compiles());
  project.put("inc/value.vh", "`define VALUE 0\n");
  EXPECT_FALSE(project.compiles());
  EXPECT_TRUE(project.compiles("defines.MORE=1"));
  EXPECT_TRUE(project.compiles("verilator_flags=-Wall"));
}

TEST(BuildCache, ParallelRunsBuildOnce) {
  const Project project;
  std::vector<std::string> compiled;
  run_isolated(
      4, 4, [&](std::size_t) { return project.compiles() ? "yes" : "no"; },
      [&](std::size_t, const Isolated& done) { compiled.push_back(done.value); });
  EXPECT_THAT(compiled, testing::UnorderedElementsAre("yes", "no", "no", "no"));
}

TEST(Bridge, SeveralDesignsAndInstancesShareABus) {
  const conformance::SlaveCopy slave;
  onewire::run_program_of(onewire::bus_scenario(fmt::format(
                              "device.ours = {{ design = '{}', count = 2 }}\n"
                              "device.other.design = 'tests/designs/near_limits.toml'\n"
                              "device.clockless.design = 'tests/designs/behavioural.toml'\n"
                              "device.model = {{}}\nmaster.write0_low = '62 us'",
                              slave.design_file())),
                          [](const onewire::BusResult& bus) {
                            for (const std::string& rule : broken(bus.log))
                              ADD_FAILURE() << message_of(bus.log, rule);
                            EXPECT_EQ(bus.found.size(), 5U);
                            ASSERT_EQ(bus.readings.size(), 2U);
                            for (const onewire::Reading& reading : bus.readings)
                              EXPECT_TRUE(reading.truth);
                          });
}

// GHDL 2.0 gets each of these wrong in its Verilog. Yosys evaluates what we make of it.
TEST(Vhdl, KeepsItsMeaning) {
  const Files files;
  const std::string vhdl =
      files.add("m.vhd", R"(library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    entity M is generic (CODE : std_logic_vector(63 downto 0)); port (S : in unsigned(1 downto 0); A, B : in signed(7 downto 0);
      Chosen, Shifted, Quotient, Modulus : out signed(7 downto 0); Wide : out std_logic_vector(63 downto 0)); end;
    architecture rtl of M is begin
      with S select Chosen <= A when "00", B when "01", x"55" when others;
      Shifted <= shift_right(A, to_integer(S)); Quotient <= A / B; Modulus <= A mod B; Wide <= CODE;
    end;)");
  const Design design =
      without_vhdl({.top = {"m"},
                    .sources = {vhdl},
                    .parameters = {{.target = {"CODE"}, .literal = "64'h8000000000000005"}}});
  EXPECT_EQ(design.top.name, "M");
  const std::string output = run_program({"yosys", "-f", "verilog -sv", design.sources.front(),
                                          "-p", "proc; eval -set S 2 -set A 8'hF9 -set B 2"})
                                 .output;
  for (const char* result :
       {"Chosen = 8'01010101", "Shifted = 8'11111110", "Quotient = 8'11111101",
        "Modulus = 8'00000001",
        "Wide = 64'1000000000000000000000000000000000000000000000000000000000000101"}) {
    EXPECT_THAT(output, HasSubstr(result));
  }
}

TEST(Inference, ReadsRolesFromUsualPortNames) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"input clk, rst_n, inout dq",
       {R"(port = "rst_n", active = "low")", R"(inout = "dq")", R"(profile = "rom")"}},
      {"input iClk, iReset, iOw, output oOwPullDown, oLed",
       {R"(port = "iClk")", R"(active = "high")", R"(in = "iOw", pull_low = "oOwPullDown")"}},
      {"input clk, aresetn, dq_i, output dq_oe, input [15:0] temperature_i",
       {R"(active = "low")", R"(in = "dq_i", pull_low = "dq_oe")",
        R"(temperature_i = "$temperature")", R"(profile = "ds18b20")"}},
      {"input clk, dq_in, en, output dq_out, busy", {R"(in = "dq_in", out = "dq_out")", "en = 1"}},
      {"input clk, pad_i, output pad_o, pad_t",
       {R"(in = "pad_i", out = "pad_o", enable_low = "pad_t")"}},
      {"input clk, owr_i, output owr_e, owr_o, input [63:0] rom_id",
       {R"(out = "owr_o", enable = "owr_e")", R"(rom_id = "$rom")"}},
      {"input line, output drive_n", {R"(in = "line", out = "drive_n")"}},
      {"input clk, a, b, output c, d", {"# pins = "}}};
  const Files files;
  for (const auto& [ports, expected] : cases) {
    const std::vector<std::string> sources = {files.add(
        "m.v", fmt::format("module m({}); helper h(); endmodule module helper; endmodule", ports))};
    const std::string toml = infer_design(sources).toml(sources, files.path(), "4 MHz");
    EXPECT_THAT(toml, StartsWith("top = \"m\"\nsources = [\"m.v\"]"));
    for (const std::string& part : expected) EXPECT_THAT(toml, HasSubstr(part));
  }
  EXPECT_THAT(input_error([&] {
                infer_design({files.add("two.v", "module a; endmodule module b; endmodule")});
              }),
              HasSubstr("could be a or b"));
}

}  // namespace
}  // namespace sensorbus::rtl::build_test
