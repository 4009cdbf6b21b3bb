// State that skipping cannot see turns it off, and the results say why.
#include <fmt/core.h>

#include <sensorbus/rtl/cosim/verilator.h>
#include <sensorbus/rtl/skipping/obstacle.h>
#include <sensorbus/tlm/core/text.h>

#include "support/cli.h"

namespace sensorbus::rtl::obstacle_test {
namespace {

// Nothing is compiled: Verilator's output is enough.
std::string code_of(const std::string& body, const std::string& flags = "") {
  const Files files;
  const std::string text = "module m(input clk, line, output logic [31:0] o);\n" + body;
  const Design design{.file = files.file("m.toml"),
                      .sources = {files.add("m.sv", text + "\nendmodule\n")}};
  std::vector<std::string> arguments = words("--cc --prefix Vtop -O3 " + flags);
  arguments.insert(arguments.end(), {"--Mdir", files.path()});
  run_verilator(design, arguments);
  return GeneratedCode::collect(files.path());
}

std::string obstacle_in(const std::string& code) {
  return find_obstacle(GeneratedCode(code)).value_or("none");
}

const std::string counter = "always @(posedge clk) o <= o + 1;";

TEST(Obstacle, NamesEachKindOfHiddenState) {
  struct Hidden {
    const char* cause;
    const char* declarations;
    const char* at_each_edge;
    const char* flags = "";
  };
  for (const Hidden& hidden : std::initializer_list<Hidden>{
           {"$time", "", "o <= $time;"},
           {"$time", "", "o <= $realtime > 5.0;"},
           {"$random", "", "o <= $random;"},
           {"$urandom", "", "o <= $urandom_range(9);"},
           {"$display", "", "if (line) $display(\"high\");"},
           {"$display", "", "if (line) $warning(\"high\");"},
           {"files", "int f; initial f = $fopen(\"x\", \"r\");", "o <= $fgetc(f);"},
           {"files", "logic [31:0] a[4];", "begin $readmemh(\"x\", a); o <= a[1]; end"},
           {"plusargs", "", "o <= $test$plusargs(\"x\");"},
           {"DPI", "import \"DPI-C\" function int next();", "o <= next();"},
           {"C++", "", "o <= $c32(\"1\");"},
           {"delays", "", "o <= #3 o + 1;"},
           {"queue", "int q[$];", "begin q.push_back(1); o <= q.size(); end"},
           {"dynamic array", "int d[]; initial d = new[4];", "begin d[1]++; o <= d[1]; end"},
           {"associative array", "int a[int];", "begin a[o] = 1; o <= a.num(); end"},
           {"string", "string s;", "begin s = {s, \"x\"}; o <= s.len(); end"},
           {"class", "class C; int n; endclass C c; initial c = new;",
            "begin c.n = c.n + 1; o <= c.n; end"},
           {"1 MiB", "logic [31:0] a[300000];", "begin a[o] <= o; o <= a[o + 1]; end"},
           {"waveforms", "", "o <= o + 1;", "--trace"},
           {"coverage", "", "o <= o + 1;", "--coverage-line"}}) {
    const std::string body =
        fmt::format("{}\nalways @(posedge clk) {}", hidden.declarations, hidden.at_each_edge);
    EXPECT_THAT(obstacle_in(code_of(body, hidden.flags)), HasSubstr(hidden.cause)) << body;
  }
}

TEST(Obstacle, IsNotWhatRunsOnlyAtTheStartOrStopsTheDesign) {
  EXPECT_EQ(obstacle_in(code_of(counter + R"(
    initial begin o = $random; $display("%t", $time); end
    final $display(o);
    always @(posedge clk) begin assert (o != 77); if (o == 99) $finish; end)")),
            "none");
}

TEST(Obstacle, IsAnyCodeThatIsNotKnown) {
  const std::string code = code_of(counter);
  ASSERT_EQ(obstacle_in(code), "none");
  for (const auto& [statement, named] : {std::pair{"VL_NOVEL_I(1);", "VL_NOVEL_I"},
                                         {"static IData calls;", "static"},
                                         {"vlSelf->novel = 1;", "novel"},
                                         {"vlSymsp->novel = 1;", "novel"}}) {
    const std::string changed =
        replace_all(code, "vlSelf->o = ", std::string(statement) + " vlSelf->o = ");
    EXPECT_THAT(obstacle_in(changed), HasSubstr(named));
  }
  for (std::size_t length = 0; length < code.find("vlSelf->o = "); length += 97)
    EXPECT_NE(obstacle_in(code.substr(0, length)), "none");
}

TEST(Obstacle, IsInTheSummaryAndTheResult) {
  const Workplace here;
  here.add("m.v",
           "module m(input clk, line, output reg pull = 0);\n"
           "always @(posedge clk) pull <= $time > 2000000 && $time < 2010000; endmodule");
  here.add("m.toml",
           "top = 'm'\nsources = ['m.v']\nclock = { port = 'clk', frequency = '1 MHz' }\n"
           "pins = { in = 'line', pull_low = 'pull' }\nrom = '289BCFC80000003F'");
  here.add("s.toml", "[onewire.b]\nmaster.program = ['wait 2 ms']\ndevice.d.design = 'm.toml'");
  const std::string note = "NOTE  every cycle of m is stepped, because ";
  EXPECT_THAT(here.sensorbus({"run", "s.toml"}).output, HasSubstr(note + "it uses $time\n"));
  EXPECT_EQ(here.result()["rtl"], nlohmann::json::parse(R"([{"bus": "b", "name": "d", "top": "m",
    "skipping": {"on": false, "reason": "it uses $time"}}])"));
  EXPECT_THAT(here.sensorbus({"run", "s.toml", "--set", "onewire.b.device.d.cycles=step"}).output,
              HasSubstr(note + "cycles = \"step\" is set"));
}

}  // namespace
}  // namespace sensorbus::rtl::obstacle_test
