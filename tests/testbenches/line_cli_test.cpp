#include <sensorbus/tlm/core/text.h>

#include "support/cli.h"

namespace sensorbus::line_cli_test {
namespace {

using Points = std::vector<std::pair<std::int64_t, double>>;

Points points_of(const std::string& vcd, const std::string& signal) {
  Points points;
  std::string code;
  std::int64_t time = -1;
  for (const std::string& line : split(vcd, "\n")) {
    const std::vector<std::string> parts = words(line);
    if (line.starts_with("$var real") && parts.at(4) == signal) code = parts[3];
    if (line.starts_with('#')) {
      EXPECT_GT(std::stoll(line.substr(1)), time);
      time = std::stoll(line.substr(1));
    }
    if (line.starts_with('r') && parts.at(1) == code)
      points.emplace_back(time, std::stod(parts[0].substr(1)));
  }
  return points;
}

std::int64_t first_below(const Points& points, double volts) {
  return std::find_if(points.begin(), points.end(),
                      [&](auto point) { return point.second < volts; })
      ->first;
}

TEST(Waves, HoldTheLineAndTheSupercapacitors) {
  const Workplace work;
  work.add("s.toml",
           "[onewire.bus]\nlength = '200 m'\nmaster.timing = 'ows'\n"
           "device.a = { type = 'ows', supercap_start = '4.5 V' }\n");
  ASSERT_EQ(work.sensorbus({"run", "s.toml", "--waves"}).status, 0);
  const std::string vcd = work.output("bus-volts.vcd");
  EXPECT_NEAR(
      first_below(points_of(vcd, "line_at_a"), 3) - first_below(points_of(vcd, "master"), 3),
      200 * 5.2, 40);
  const Points supercap = points_of(vcd, "supercap_of_a");
  const nlohmann::json result = work.result()["onewire"]["bus"];
  EXPECT_EQ(supercap.at(0).second, 4.5);
  EXPECT_NEAR(supercap.back().second, result["devices"][0]["supercap"]["end_v"], 0.003);
  EXPECT_EQ(result["readings"][0]["value"], 50);
  EXPECT_EQ(result["readings"][0]["values"][1]["unit"], "degC");
  EXPECT_EQ(result["master"]["margins"]["sampled_one"]["limit"], 0.56 * 5);
}

TEST(Check, JudgesAnOwsFromTheStartOnceItIsNamed) {
  const Workplace work;
  work.add("s.toml",
           "[onewire.bus]\nmaster.program = ['reset', 'write_bytes CC 44', 'wait 0.1 s', 'reset']\n"
           "device.a = { type = 'ds2401', rom = '014F5753000000F8' }\n");
  work.sensorbus({"run", "s.toml", "--waves"});
  const ProgramOutcome outcome = work.sensorbus(
      {"check", "sensorbus-out/bus.vcd", "--onewire", "bus", "--ows", "014F5753000000F8"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output, HasSubstr("ows.charge_pause"));
}

TEST(Run, ChecksTheReadingsOfAnOwsInRtl) {
  const Workplace work;
  work.add("s.toml", "[onewire.bus]\nmaster.timing = 'ows'\n[onewire.bus.device.fpga]\ndesign = '" +
                         source("rtl/slave/ows_slave.toml") +
                         "'\nvalue = '45.67 %'\ntemperature = '21.5 degC'\n");
  EXPECT_EQ(work.sensorbus({"run", "s.toml"}).status, 0);
  EXPECT_THAT(
      work.sensorbus({"run", "s.toml", "--set", "onewire.bus.device.fpga.value=45 %"}).output,
      HasSubstr("fpga read 45.67 %, but the truth is 45 %"));
}

}  // namespace
}  // namespace sensorbus::line_cli_test
