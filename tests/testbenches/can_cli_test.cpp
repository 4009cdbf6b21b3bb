// CAN from the command line, against real captures and other tools.
#include <bit>

#include <fmt/core.h>

#include <sensorbus/tlm/can/candump.h>
#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/trace/capture.h>

#include "support/cli.h"

namespace sensorbus::can::can_cli_test {
namespace {

using Texts = std::vector<std::string>;

Texts frames_in(const std::string& log) {
  Texts frames;
  for (const std::string& line : words(log, "\n")) frames.push_back(words(line).back());
  return frames;
}

// A scenario that replays these frames, one every 2 ms.
void add_replay(const Workplace& here, const Texts& frames, const std::string& bitrate) {
  std::string log;
  for (std::size_t i = 0; i < frames.size(); ++i)
    log += fmt::format("(0.{:03}000) can0 {}\n", 2 * i, frames[i]);
  here.add("in.log", log);
  here.add("s.toml", "[can.line]\nbitrate = \"" + bitrate +
                         "\"\n[can.line.node.a]\nreplay = \"in.log\"\n[can.line.node.b]\n");
}

// Each frame's bits up to its ACK, from nothing but the widths of its pulses.
Texts bits_in(const std::string& capture, const std::string& signal) {
  Texts frames;
  std::optional<Time> last;
  read_capture(capture, signal, [&](Time time, bool level) {
    const std::optional<Time> before = std::exchange(last, time);
    if (!before) return;
    const auto bits = static_cast<std::size_t>((time - *before + 4us) / 8us);
    if (frames.empty() || bits > 10) {
      frames.emplace_back();
    } else {
      frames.back().append(bits, level ? '0' : '1');
    }
  });
  return frames;
}

TEST(CanCaptures, CheckDecodesThemAndOurFramesEqualThemBitForBit) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is not set";
  const Workplace here;
  std::size_t total = 0;
  for (const std::string name : {"standard.vcd", "standard.sr", "extended.sr", "mixed.sr"}) {
    SCOPED_TRACE(name);
    const std::string capture = corpus("can/mcp2515_" + name);
    const std::string list = capture.substr(0, capture.rfind('.')) + ".frames.csv";
    Texts frames;
    for (const CsvRow& row : parse_csv(read_text(list), list)) {
      if (row.line == 1) continue;
      Frame frame{Id::parse(row.cells[1])};
      frame.parse_data(row.cells[4]);
      frames.push_back(frame.text());
    }
    EXPECT_EQ(
        here.sensorbus({"check", capture, "--can", "CAN_RX", "--bitrate", "125 kbit/s"}).status, 0);
    EXPECT_EQ(here.result()["can"]["CAN_RX"]["frames"], frames.size());
    EXPECT_EQ(here.result()["violations"].size(), 0);
    EXPECT_EQ(frames_in(here.output("CAN_RX.candump.log")), frames);

    add_replay(here, frames, "125 kbit/s");
    EXPECT_EQ(here.sensorbus({"run", "s.toml", "--waves"}).status, 0);
    const Texts ours = bits_in(here.file("sensorbus-out/bus.vcd"), "line");
    EXPECT_EQ(ours, bits_in(capture, "CAN_RX"));
    if (name.ends_with(".sr")) total += ours.size();
  }
  EXPECT_EQ(total, 115);
}

const Texts assorted = {"222#0011223344", "11223344#00112233445566", "7EF#R", "000#", "110#0011"};

TEST(CanTools, SigrokDecodesOurWaveform) {
  if (find_program("sigrok-cli").empty()) GTEST_SKIP() << "sigrok-cli is not installed";
  const Workplace here;
  for (const std::string rate : {"125000", "1000000"}) {
    add_replay(here, assorted, rate);
    ASSERT_EQ(here.sensorbus({"run", "s.toml", "--waves"}).status, 0);
    const std::string decoded =
        run_program({"sigrok-cli", "-i", "sensorbus-out/bus.vcd", "-P",
                     "can:can_rx=line:nominal_bitrate=" + rate, "-A", "can=fields:warnings"},
                    here.path())
            .output;
    std::size_t at = 0;
    for (const char* part :
         {"(0x222)", "Data byte 4: 0x44", "0x66da", "slot: ACK", "(0x11223344)", "0x0d30",
          "(0x7ef)", "remote frame", "Identifier: 0 (0x0)", "(0x110)", "0x4c12", "End of frame"}) {
      ASSERT_NE(at = decoded.find(part, at), std::string::npos) << part << " in " << decoded;
    }
    EXPECT_THAT(decoded, AllOf(Not(HasSubstr("NACK")), Not(HasSubstr("must"))));
  }
}

TEST(CanTools, CanUtilsReadsOurLog) {
  if (find_program("log2asc").empty()) GTEST_SKIP() << "can-utils is not installed";
  const Workplace here;
  add_replay(here, assorted, "500k");
  ASSERT_EQ(here.sensorbus({"run", "s.toml"}).status, 0);
  EXPECT_EQ(frames_in(here.output("line.candump.log")), assorted);
  const ProgramOutcome asc =
      run_program({"log2asc", "-I", "sensorbus-out/line.candump.log", "can0"}, here.path());
  EXPECT_EQ(asc.status, 0);
  EXPECT_THAT(join(words(asc.output), " "),
              AllOf(HasSubstr("222 Rx d 5 00 11 22 33 44"),
                    HasSubstr("11223344x Rx d 7 00 11 22 33 44 55 66"), HasSubstr("7EF Rx r"),
                    HasSubstr("110 Rx d 2 00 11")));
}

TEST(CanCheck, FindsInOurWaveformWhatTheRunFound) {
  const Workplace here;
  EXPECT_EQ(
      here.sensorbus({"run", source("testbenches/examples/can/lone_node.toml"), "--waves"}).status,
      1);
  const nlohmann::json run = here.result()["can"]["bench"];
  EXPECT_EQ(run["nodes"]["board"]["state"], "passive");
  EXPECT_EQ(run["nodes"]["board"]["tec"], 128);
  EXPECT_THAT(here.output("junit.xml"), HasSubstr("can.no_receiver"));
  const ProgramOutcome check =
      here.sensorbus({"check", "sensorbus-out/bus.vcd", "--can", "bench", "--bitrate", "500k"});
  EXPECT_EQ(check.status, 1);
  EXPECT_THAT(check.output, HasSubstr("FAIL  bench: nobody acknowledged a frame"));
  EXPECT_EQ(here.result()["can"]["bench"]["error_frames"], run["error_frames"]);
}

TEST(CanCheck, WrongRateOrOptionsAreExplained) {
  const Workplace here;
  add_replay(here, assorted, "250k");
  here.sensorbus({"run", "s.toml", "--waves"});
  const auto check = [&](Texts options, int status) {
    options.insert(options.begin(), {"check", "sensorbus-out/bus.vcd"});
    const ProgramOutcome outcome = here.sensorbus(options);
    EXPECT_EQ(outcome.status, status) << outcome.output;
    return outcome.output;
  };
  for (const char* rate : {"125k", "500k", "225k", "240k", "285k"}) {
    EXPECT_THAT(check({"--can", "line", "--bitrate", rate}, 1),
                HasSubstr("suggests about 250 kbit/s"));
  }
  EXPECT_THAT(check({"--can", "line", "--bitrate", "260k"}, 0),
              AllOf(HasSubstr("check.wrong_bitrate"), HasSubstr("suggests about 250 kbit/s")));
  EXPECT_THAT(check({"--can", "line", "--bitrate", "251k"}, 0), Not(HasSubstr("WARN")));
  EXPECT_THAT(check({"--can", "line"}, 2), HasSubstr("--bitrate"));
  EXPECT_THAT(check({"--can", "line", "--bitrate", "fast"}, 2), HasSubstr("--bitrate fast"));
  EXPECT_THAT(check({"--can", "line", "--bitrate", "250k", "--onewire", "line"}, 2),
              HasSubstr("--onewire"));
  EXPECT_THAT(check({}, 2), HasSubstr("--can"));
}

TEST(CanCheck, UsersMonitorJudgesARunAndARecordingAlike) {
  const Workplace here;
  add_replay(here, assorted, "250k");
  here.add("prompt.net", R"(net prompt
pl idle (1)
tr asked : {frame=222} idle -> waiting
tr answered : {frame=110} waiting -> idle
tr late : {/ rule app.late} [5000,5000] waiting -> idle)");
  EXPECT_THAT(
      here.sensorbus({"run", "s.toml", "--waves", "--set", "can.line.monitors=prompt.net"}).output,
      HasSubstr("app.late"));
  Texts check = {
      "check",     "sensorbus-out/bus.vcd", "--can", "line", "--bitrate", "250k", "--monitor",
      "prompt.net"};
  EXPECT_EQ(here.sensorbus(check).status, 1);
  check.insert(check.end(), {"--severity", "app.late=warning"});
  EXPECT_EQ(here.sensorbus(check).status, 0);
}

TEST(CanGateway, PutsEachReadingOnTheBusAndKnowsItsAge) {
  const Workplace here;
  here.add("s.toml", R"(
    [onewire.hall.master]
    program = ["convert", "wait 100 ms", "read"]
    conversion_wait = "750 ms"
    [onewire.hall.device.tag]
    type = "ds2401"
    [onewire.hall.device.freezer]
    temperature = "-18.25 degC"
    [can.backbone.node.gateway]
    forward = "hall"
    [can.backbone.node.panel]
    send = [{ id = 0x600, period = "1 s" }])");
  EXPECT_EQ(here.sensorbus({"run", "s.toml"}).status, 0);
  CandumpReader log({.text = std::make_shared<std::string>(here.output("backbone.candump.log"))});
  Frame frame;
  while (const std::optional<LoggedFrame> logged = log.next()) frame = logged->frame;
  EXPECT_EQ(frame.id, Id{0x601});
  EXPECT_EQ((std::bit_cast<std::array<float, 2>>(frame.data)[0]), -18.25F);
  const nlohmann::json result = here.result();
  const nlohmann::json& reading = result["can"]["backbone"]["nodes"]["gateway"]["readings"][0];
  EXPECT_EQ(reading["device"], "freezer");
  EXPECT_EQ(reading["value"], -18.25);
  // The two waits, then a reset and 152 slots of 70 us, and then the frame.
  EXPECT_NEAR(reading["age_s"].get<double>(), 0.850 + 0.00096 + 152 * 70e-6 + 0.00024, 0.0005);
  EXPECT_NEAR(frame.data[6] + 256 * frame.data[7], 861, 1);
  EXPECT_NEAR(reading["time_s"].get<double>() -
                  result["onewire"]["hall"]["readings"][0]["time_s"].get<double>(),
              245e-6, 30e-6);
  const ProgramOutcome strict =
      here.sensorbus({"run", "s.toml", "--set", "can.backbone.node.gateway.max_age=800 ms"});
  EXPECT_EQ(strict.status, 1);
  EXPECT_THAT(strict.output, HasSubstr("can.reading_age"));
}

}  // namespace
}  // namespace sensorbus::can::can_cli_test
