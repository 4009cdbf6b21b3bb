#include <filesystem>

#include <fmt/core.h>
#include <pugixml.hpp>

#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/onewire/rom.h>

#include "support/sweeps.h"

namespace sensorbus::cli_test {
namespace {

using nlohmann::json;

// What sigrok reads in a waveform.
struct Decoded {
  int resets = 0;
  std::vector<std::string> searched;
  std::vector<std::pair<std::string, std::vector<int>>> matched;  // a code, and the bytes after it
  std::string warnings;
};

Decoded decode_with_sigrok(const std::string& vcd, const std::string& signal) {
  const ProgramOutcome sigrok = run_program({"sigrok-cli", "-I", "vcd", "-i", vcd, "-P",
                                             "onewire_link:owr=" + signal + ",onewire_network",
                                             "-A", "onewire_network,onewire_link=warnings"});
  EXPECT_EQ(sigrok.status, 0) << sigrok.output;
  Decoded decoded;
  std::string command;
  for (const std::string& line : words(sigrok.output, "\n")) {
    const std::vector<std::string> parts = split(line, ":");
    if (line.starts_with("onewire_link")) decoded.warnings += line + "\n";
    if (parts.size() != 3) continue;
    if (parts[1] == "Reset/presence") decoded.resets += parts[2] == "true" ? 1 : 0;
    if (parts[1] == "ROM command") command = parts[2].substr(0, 4);
    if (parts[1] == "ROM" && command == "0xf0")
      decoded.searched.push_back(onewire::Rom::parse(parts[2]).text());
    if (parts[1] == "ROM" && command == "0x55")
      decoded.matched.push_back({onewire::Rom::parse(parts[2]).text(), {}});
    if (parts[1] == "Data" && command == "0x55")
      decoded.matched.back().second.push_back(std::stoi(parts[2], nullptr, 16));
  }
  return decoded;
}

TEST(Demo, FindsAndReadsEverythingAndSigrokAgrees) {
  const Workplace here;
  const ProgramOutcome run =
      here.sensorbus({"run", source("testbenches/examples/demo.toml"), "--waves"});
  ASSERT_EQ(run.status, 0) << run.output;
  EXPECT_THAT(run.output,
              AllOf(HasSubstr("payload bit/s"), HasSubstr("never fired"), HasSubstr("PASS")));
  const json result = here.result();
  const json& hall = result["onewire"]["hall"];
  EXPECT_EQ(result["violations"], json::array());
  EXPECT_EQ(hall["found"].size(), 10U);
  ASSERT_EQ(hall["readings"].size(), 18U);

  const Decoded sigrok = decode_with_sigrok(here.file("sensorbus-out/bus.vcd"), "hall");
  EXPECT_EQ(sigrok.warnings, "");
  EXPECT_EQ(sigrok.resets, hall["resets"]);
  ASSERT_EQ(sigrok.searched.size(), 20U);
  EXPECT_EQ(json(std::vector(sigrok.searched.begin(), sigrok.searched.begin() + 10)),
            hall["found"]);
  ASSERT_EQ(sigrok.matched.size(), 18U);
  const std::map<std::string, double> truth = {
      {"freezer", -18.25}, {"porch", 3.75},     {"rack.1", 31.0625}, {"rack.2", 31.0625},
      {"rack.3", 31.0625}, {"rack.4", 31.0625}, {"fpga", 42.5}};
  for (std::size_t i = 0; i < 18; ++i) {
    const json& reading = hall["readings"][i];
    const auto& [rom, bytes] = sigrok.matched[i];
    ASSERT_EQ(bytes.size(), 10U);
    EXPECT_EQ(rom, reading["rom"]);
    EXPECT_EQ(bytes[0], 0xBE);
    if (reading["device"] == "cellar") {
      EXPECT_EQ(reading["value"], 64.25);
      continue;
    }
    EXPECT_EQ(hex_bytes(std::vector<std::uint8_t>(bytes.begin() + 1, bytes.end())),
              reading["scratchpad"]);
    EXPECT_EQ(static_cast<std::int16_t>(bytes[2] << 8 | bytes[1]) / 16.0, reading["value"]);
    if (reading["device"] != "boiler") {
      EXPECT_EQ(reading["value"], truth.at(reading["device"]));
    }
  }

  // Each reading reaches the CAN bus, the OWS's as two frames.
  const json& backbone = result["can"]["backbone"];
  const json& forwarded = backbone["nodes"]["gateway"]["readings"];
  ASSERT_EQ(forwarded.size(), 20U);
  std::size_t next = 0;
  for (const json& reading : hall["readings"]) {
    EXPECT_EQ(forwarded[next]["device"], reading["device"]);
    EXPECT_EQ(forwarded[next++]["value"], reading["value"]);
    if (reading["device"] == "cellar") {
      EXPECT_EQ(forwarded[next++]["value"], 12.5);
    }
  }
  EXPECT_GT(backbone["monitors"]["can_exchange"]["counts"]["message"], 0);

  // Our own reader of recordings sees the same, too.
  ASSERT_EQ(here.sensorbus({"check", "sensorbus-out/bus.vcd", "--onewire", "hall"}).status, 0);
  EXPECT_EQ(here.result()["onewire"]["hall"]["found"], hall["found"]);
  EXPECT_EQ(here.result()["onewire"]["hall"]["statistics"]["commands"],
            hall["statistics"]["commands"]);
}

struct Capture {
  std::string name;
  std::string signal;
  int resets;
  std::vector<std::string> roms;
  bool ds2480b;
};

TEST(Check, ReadsRealCapturesInBothFormats) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is unset";
  const std::vector<Capture> captures = {
      {"stm32_two_ds18b20", "0", 10, {"0x8d011627f794ee28", "0x330216255487ee28"}, false},
      {"owfs_search", "0", 2, {"0x3f000000c8cf9b28", "0x6700000003a6a842"}, true},
      {"owfs_ds18b20", "0", 5, {"0x3f000000c8cf9b28"}, true},
      {"ibutton_polling", "OWR", 24, {"0x05000000586ce20b"}, true},
      {"fpga_master_overdrive",
       "OWR",
       14,
       {"0x44000801e51ec510", "0x3f000000c8cf9b28", "0x6700000003a6a842"},
       false}};
  const Workplace here;
  for (const Capture& capture : captures) {
    for (const char* format : {"vcd", "sr"}) {
      const std::string file = corpus(fmt::format("onewire/{}.{}", capture.name, format));
      SCOPED_TRACE(file);
      ASSERT_EQ(here.sensorbus({"check", file, "--onewire", capture.signal}).status, 0);
      const json bus = here.result()["onewire"][capture.signal];
      EXPECT_EQ(bus["resets"], capture.resets);
      json roms;
      for (const std::string& rom : capture.roms) roms.push_back(onewire::Rom::parse(rom).text());
      EXPECT_EQ(bus["found"], roms);
      EXPECT_EQ(bus["rules"]["onewire.write0_low_marginal"]["count"] > 0, capture.ds2480b);
      if (!capture.ds2480b) continue;
      EXPECT_EQ(here.sensorbus({"check", file, "--onewire", capture.signal, "--severity",
                                "onewire.write0_low_marginal=error"})
                    .status,
                1);
    }
  }
}

TEST(Check, ASignalWithNoTrafficIsNoPass) {
  const Workplace here;
  here.add(
      "a.vcd",
      "$timescale 1 us $end $var wire 1 ! dq $end $enddefinitions $end #0 1! #10 0! #20 1! #9999");
  const ProgramOutcome check = here.sensorbus({"check", "a.vcd", "--onewire", "dq"});
  EXPECT_EQ(check.status, 1);
  EXPECT_THAT(check.output, HasSubstr("no 1-Wire reset"));
  here.add(
      "a.vcd",
      "$timescale 1 us $end $var wire 1 ! dq $end $enddefinitions $end #0 1! #10 0! #510 1! #9999");
  EXPECT_THAT(here.sensorbus({"check", "a.vcd", "--onewire", "dq"}).output,
              HasSubstr("FAIL  dq: no reset was answered"));
}

TEST(Run, PrintsOnlyJsonWhenAskedAndRepeatsItself) {
  const Workplace here;
  here.add("s.toml", "[onewire.a.device.x]\ncount = 2\n[onewire.b.device.y]");
  const auto run = [&](const std::string& seed) {
    json result = json::parse(here.sensorbus({"run", "--set", "onewire.a.master.program=[search]",
                                              "s.toml", "--json", "--seed", seed})
                                  .output);
    EXPECT_EQ(result, here.result());
    EXPECT_GT(result["wall_s"], 0);
    result.erase("wall_s");
    return result;
  };
  const json result = run("7");
  EXPECT_EQ(result["schema"], 1);
  EXPECT_EQ(result["verdict"], "pass");
  EXPECT_EQ(result["onewire"]["a"]["resets"], 2);
  EXPECT_EQ(result["onewire"]["b"]["readings"][0]["device"], "y");
  EXPECT_EQ(run("7"), result);
  EXPECT_NE(run("8")["onewire"], result["onewire"]);
}

TEST(Run, AFailureHasACommandThatReproducesItAndNamesStayText) {
  const Workplace here;
  here.add("it's.toml", "[onewire.hall.device.\"<a>&\\u0001]]>\"]");
  const ProgramOutcome run =
      here.sensorbus({"run", "it's.toml", "--set", "onewire.hall.length=200 m"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, HasSubstr("FAIL  hall: 1 of 1 device not found"));
  pugi::xml_document junit;
  ASSERT_TRUE(junit.load_string(here.output("junit.xml").c_str()));
  EXPECT_THAT(junit.select_node("//testcase[@name='scoreboard.missed_device']/failure")
                  .node()
                  .attribute("message")
                  .value(),
              HasSubstr("<a>&"));
  EXPECT_EQ(junit.child("testsuites").attribute("failures").as_uint(),
            junit.select_nodes("//failure").size());
  const json first = here.result();
  EXPECT_EQ(run_program({"sh", "-c", first["reproduce"]}, here.path()).status, 1);
  EXPECT_EQ(here.result()["violations"], first["violations"]);
}

TEST(Run, ADesignThatPullsTheIdleLineOrStopsIsNamedAsTheCause) {
  const Workplace here;
  // It greets the bus at power-up, which is lawful, and has two bugs that come later.
  here.add("m.v", R"(module m(input clk, input dq, input stops, output low);
    int n = 0;
    assign low = (n > 100 && n < 200) || (n == 20000 && !stops);
    always @(posedge clk) begin n <= n + 1; if (n == 20000 && stops) $error("oh"); end
    endmodule)");
  const auto run = [&](const std::string& stops, const std::string& program) {
    here.add("m.toml",
             "top = 'm'\nsources = ['m.v']\nclock = { port = 'clk', frequency = '1 MHz' }\n"
             "pins = { in = 'dq', pull_low = 'low' }\nrom = '021CB801000000A2'\ntie.stops = " +
                 stops);
    here.add(
        "s.toml",
        "[onewire.b]\ndevice.m.design = 'm.toml'\ndevice.a.type = 'ds2401'\nmaster.program = " +
            program);
    return here.sensorbus({"run", "s.toml", "--no-report"});
  };
  EXPECT_EQ(run("0", "['reset', 'wait 5 ms']").status, 0);
  EXPECT_THAT(run("0", "['reset', 'wait 30 ms']").output,
              HasSubstr("FAIL  b: m pulled the idle line low"));
  const std::string stopped = run("1", "['wait 30 ms', 'search']").output;
  EXPECT_THAT(stopped, HasSubstr("scoreboard.missed_device"));
  EXPECT_THAT(stopped.substr(stopped.rfind("FAIL")), HasSubstr("m stopped"));
}

TEST(Run, BadInputExitsWith2AndLeavesEarlierOutputAlone) {
  const Workplace here;
  here.add("s.toml", "[onewire.hall.device.a]");
  here.add("broken.net", "net mine\ntr t : rset p -> p\n");
  here.add("endless.net", "pl p (1)\ntr go : reset p -> q\ntr spin [0,0] q -> q\n");
  ASSERT_EQ(here.sensorbus({"run", "s.toml", "--waves"}).status, 0);
  const std::string before = here.output("result.json") + here.output("bus.vcd");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"run", "gone.toml"}, "gone.toml"},
      {{"run", "s.toml", "--set", "onewire.hall.length=3"}, "--set onewire.hall.length=3: "},
      {{"run", "s.toml", "--set", "onewire.hall.monitors=broken.net"},
       "broken.net:2: unknown event"},
      {{"run", "s.toml", "--waves", "--set", "onewire.hall.monitors=endless.net"},
       "endless.net:3: "},
      {{"run", "s.toml", "--seed", "x"}, "--seed"},
      {{"run", "s.toml", "--wave"}, "--wave"},
      {{"rnu", "s.toml"}, "did you mean 'run'?"},
      {{"check", "sensorbus-out/bus.vcd", "--onewire", "dq"}, "sensorbus.hall"}};
  for (const auto& [arguments, message] : cases) {
    const ProgramOutcome outcome = here.sensorbus(arguments);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.output, HasSubstr(message));
  }
  EXPECT_EQ(here.output("result.json") + here.output("bus.vcd"), before);
  for (const auto& entry : std::filesystem::directory_iterator(here.file("sensorbus-out")))
    EXPECT_FALSE(entry.is_directory());
}

TEST(Init, WritesAScenarioThatRunsWithOrWithoutItsComments) {
  const Workplace here;
  ASSERT_EQ(here.sensorbus({"init"}).status, 0);
  EXPECT_EQ(here.sensorbus({"run", "scenario.toml"}).status, 0);
  std::string whole = read_file(here.file("scenario.toml"));
  for (const char* start : {"[", "design", "bitrate", "length", "node", "\""})
    whole = replace_all(whole, std::string("\n#") + start, std::string("\n") + start);
  here.add("scenario.toml",
           replace_all(whole, "my_slave.toml", source("rtl/slave/ds18b20_slave.toml")));
  EXPECT_EQ(here.sensorbus({"init"}).status, 2) << "it replaces nothing";
  EXPECT_EQ(here.sensorbus({"run", "scenario.toml"}).status, 0);
  EXPECT_EQ(here.result()["onewire"]["hall"]["found"].size(), 6);
  EXPECT_GT(here.result()["can"]["backbone"]["frames"], 6);
}

TEST(Help, EveryCommandHasAnExample) {
  const Workplace here;
  std::size_t commands = 0;
  for (const Words& group : {Words{}, Words{"net"}}) {
    const std::string help = here.sensorbus(group + Words{"--help"}).output;
    for (const std::string& line : split(help.substr(help.find("Subcommands:\n") + 13), "\n")) {
      if (line.empty()) break;
      const Words command = group + Words{words(line).front()};
      EXPECT_THAT(here.sensorbus(command + Words{"--help"}).output,
                  testing::ContainsRegex("Example: .*sensorbus " + join(command, " ")));
      ++commands;
    }
  }
  EXPECT_GE(commands, 15);
  EXPECT_THAT(here.sensorbus({"--version"}).output,
              testing::MatchesRegex("sensorbus [0-9]+\\.[0-9]+\\.[0-9]+\n"));
}

}  // namespace
}  // namespace sensorbus::cli_test
