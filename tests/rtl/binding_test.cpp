// How a design's ports meet the line.
#include <fmt/core.h>

#include "support/bus.h"

namespace sensorbus::onewire::binding_test {
namespace {

// A slave that only answers resets, from 30 to 150 us after the rise, with this pad logic.
Scenario greeter(const Files& files, const std::string& ports, const std::string& pad,
                 const std::string& pins) {
  files.add("m.v", fmt::format(R"(module m(input clk, {});
    reg [9:0] low = 0, since = 1023;
    wire pull = since >= 30 && since < 150, line;
    always @(posedge clk) begin
      low <= line ? 0 : low + 1;
      since <= line && low > 400 ? 0 : since + (since < 1023);
    end
    {}
  endmodule)",
                               ports, pad));
  const std::string design =
      files.add("m.toml",
                "top = 'm'\nsources = ['m.v']\nclock = { port = 'clk', frequency = '1 MHz' }\n"
                "rom = '021CB801000000A2'\npins = " +
                    pins);
  return bus_scenario(
      fmt::format("device.a.design = '{}'\nmaster.program = ['reset', 'reset']", design));
}

TEST(Binding, AnInoutTellsItsOwnPullFromTheMasters) {
  for (const char* pad :
       {"assign dq = pull ? 1'b0 : 1'bz;", "bufif1 b(dq, 1'b0, pull); pullup(dq);"}) {
    const Files files;
    run_program_of(
        greeter(files, "inout dq", std::string(pad) + " assign line = dq;", "{ inout = 'dq' }"),
        [](const BusResult& bus) {
          EXPECT_THAT(bus.log.kept(), IsEmpty());
          EXPECT_EQ(bus.traffic.resets, 2U);
        });
  }
}

TEST(Binding, AnInoutThatIsNeverDrivenLeavesTheLineAlone) {
  const Files files;
  run_program_of(greeter(files, "inout dq", "assign line = dq;", "{ inout = 'dq' }"),
                 [](const BusResult& bus) {
                   EXPECT_THAT(broken(bus.log), ElementsAre("scoreboard.no_presence"));
                 });
}

TEST(Binding, APushPullPadIsCaught) {
  const Files files;
  run_program_of(
      greeter(files, "inout dq", "assign dq = !pull; assign line = dq;", "{ inout = 'dq' }"),
      [](const BusResult& bus) { EXPECT_THAT(broken(bus.log), Contains("rtl.drives_high")); });
}

TEST(Binding, AFinalBlockCanFailARunButNotWithFinish) {
  const Files files;
  const auto ending = [&](const std::string& statement) {
    return greeter(files, "input i, output o", "assign o = pull, line = i; final " + statement,
                   "{ in = 'i', pull_low = 'o' }");
  };
  expect_error(ending("if (since != 0) $fatal;"), "rtl.stopped", "a stopped in a final block");
  run_program_of(ending("$finish;"),
                 [](const BusResult& bus) { EXPECT_THAT(bus.log.kept(), IsEmpty()); });
}

}  // namespace
}  // namespace sensorbus::onewire::binding_test
