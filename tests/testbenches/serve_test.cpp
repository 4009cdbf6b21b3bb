// Real 1-Wire software on the simulated bus.
#include <filesystem>

#include <sensorbus/tlm/core/text.h>

#include "support/sweeps.h"

namespace sensorbus::serve_test {
namespace {

using nlohmann::json;

class Serve : public testing::Test {
 protected:
  void SetUp() override {
    here.add("bus.toml",
             "duration = '1 ms'\n[onewire.hall]\nlength = '20 m'\npullup = '2.2 kohm'\n"
             "device.boiler = { rom = '289BCFC80000003F', temperature = '61.5 degC' }\n"
             "device.freezer = { rom = '28EE94F72716018D', temperature = '-18.25 degC' }\n"
             "device.tag = { type = 'ds2401', rom = '019BDE2489F6B798' }\n"
             "device.fpga = { design = '" +
                 source("rtl/slave/ds18b20_slave.toml") +
                 "', rom = '28465047410000B0', temperature = '42.5 degC' }\n");
  }

  /// Runs `clients` while the bus is served, and then presses Ctrl-C.
  ProgramOutcome serve(const std::string& clients, const Words& arguments = {}) const {
    return here.shell(
        R"sh(set -m; "$0" serve bus.toml --pty tty "$@" 2>serve.log & server=$!; set +m
      until [[ -L tty ]] || ! kill -0 $server; do sleep 0.05; done
      ()sh" +
            clients + R"sh()
      kill -INT -- -$server; wait $server)sh",
        arguments);
  }

  std::map<std::string, double> readings() const {
    std::map<std::string, double> last;
    const json result = here.result();
    for (const json& reading : result["onewire"]["hall"]["readings"])
      last[reading["device"]] = reading["value"];
    return last;
  }

  const std::map<std::string, double> truth = {
      {"boiler", 61.5}, {"freezer", -18.25}, {"fpga", 42.5}};
  SweepPlace here;
};

TEST_F(Serve, DigitempListsAndReadsEveryDevice) {
  if (find_program("digitemp_DS9097").empty()) GTEST_SKIP() << "digitemp is not installed";
  const ProgramOutcome outcome = serve(
      R"(digitemp_DS9097 -q -s tty -w; digitemp_DS9097 -q -s tty -c rc -i; digitemp_DS9097 -q -c rc -a -o '%R=%.2C')");
  EXPECT_EQ(outcome.status, 0) << outcome.output;
  for (const char* text : {"019BDE2489F6B798 : DS2401", "289BCFC80000003F=61.50",
                           "28EE94F72716018D=-18.25", "28465047410000B0=42.50"})
    EXPECT_THAT(outcome.output, HasSubstr(text));
  const json result = here.result();
  EXPECT_EQ(result["command"], "serve");
  EXPECT_EQ(result["onewire"]["hall"]["found"].size(), 4);
  EXPECT_EQ(readings(), truth);
  EXPECT_LE(result["simulated_s"], result["wall_s"].get<double>() + 0.01)
      << "it never runs ahead of the clock";
  EXPECT_FALSE(std::filesystem::is_symlink(here.file("tty")));
}

TEST_F(Serve, OwserverListsAndReadsEveryDevice) {
  if (find_program("owserver").empty() || find_program("owread").empty())
    GTEST_SKIP() << "OWFS is not installed";
  const ProgramOutcome outcome =
      serve(R"sh(port=$((20000 + $$ % 10000)); at=127.0.0.1:$port; : >empty.conf
    owserver -c empty.conf --foreground --nozero --passive=./tty --8bit -p $at & owserver=$!
    for _ in {1..200}; do owdir -s $at / >/dev/null 2>&1 && break; sleep 0.1; done
    owdir -s $at /uncached
    for id in 9BCFC8000000 EE94F7271601 465047410000; do echo "$id=$(owread -s $at /28.$id/temperature | tr -d ' ');"; done
    echo "listens: $(awk -v port=$(printf ':%04X' $port) '$4 == "0A" && $2 ~ port "$" { print $2 }' /proc/net/tcp /proc/net/tcp6 2>/dev/null | cut -d: -f1 | xargs);"
    kill -KILL $owserver)sh");
  EXPECT_EQ(outcome.status, 0) << outcome.output;
  for (const char* text :
       {"/uncached/01.9BDE2489F6B7", "/uncached/28.9BCFC8000000", "/uncached/28.EE94F7271601",
        "/uncached/28.465047410000", "9BCFC8000000=61.5;", "EE94F7271601=-18.25;",
        "465047410000=42.5;", "listens: 0100007F;"})
    EXPECT_THAT(outcome.output, HasSubstr(text));
  EXPECT_EQ(readings(), truth);
}

// Maxim's tutorial 214: a reset's F0 comes back changed if a device is there.
TEST_F(Serve, TheEchoIsTheLineAsAUartSamplesIt) {
  here.add("bus.toml", SweepPlace::hall);
  const std::string client = R"sh(exec 3<>tty
    send() { stty -F tty "$1"; printf "$2" >&3; timeout 20 head -c "$3" <&3 | od -An -tx1; }
    send 9600 '\xF0' 1
    send 115200 '\xFF\xFF\x00\x00\xFF\xFF\x00\x00' 8
    send 115200 '\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF' 8)sh";
  // The presence pulse spans the first sample, at 52 us. The family code, 28, comes low bit first,
  // and each 0 is held for 28 us, past the samples at 13 and 22 us.
  EXPECT_THAT(serve(client).output,
              HasSubstr(" e0\n ff ff 00 00 ff ff 00 00\n fc fc fc ff fc ff fc fc\n"));
  const ProgramOutcome long_bus = serve(client, {"--set", "onewire.hall.length=150 m"});
  EXPECT_EQ(long_bus.status, 1);
  EXPECT_THAT(long_bus.output, HasSubstr("onewire.recovery_margin"));
}

TEST_F(Serve, AClientThatIsKilledDoesNotLockOutTheNext) {
  if (find_program("digitemp_DS9097").empty()) GTEST_SKIP() << "digitemp is not installed";
  here.add("bus.toml", SweepPlace::hall);
  const ProgramOutcome outcome = serve(R"(digitemp_DS9097 -q -s tty -c rc -i >/dev/null
    digitemp_DS9097 -q -c rc -a -r 60000 & sleep 1; kill -KILL $!; wait; sleep 0.5
    digitemp_DS9097 -q -c rc -a -o 'read %.2C')");
  EXPECT_THAT(outcome.output, HasSubstr("read 25.00"));
}

TEST_F(Serve, ACutBusFailsOrWarns) {
  if (find_program("digitemp_DS9097").empty()) GTEST_SKIP() << "digitemp is not installed";
  here.add("bus.toml", std::string(SweepPlace::hall) +
                           "device.b.at = '2 m'\nfault.c = { type = 'cut', at = '5 m' }");
  const std::string client = "digitemp_DS9097 -q -s tty -c rc -w";
  EXPECT_THAT(serve(client).output, HasSubstr("after all searches, 1 of 2 devices not found: a"));
  const ProgramOutcome dead = serve(client, {"--set", "onewire.hall.fault.c.at=1 m"});
  EXPECT_EQ(dead.status, 1);
  EXPECT_THAT(dead.output, HasSubstr("scoreboard.no_presence"));
}

TEST_F(Serve, LeavesTheLinkOfAnotherServerAlone) {
  here.add("bus.toml", SweepPlace::hall);
  EXPECT_THAT(
      serve(R"(timeout 5 "$0" serve bus.toml --pty tty --out other; echo "status $?")").output,
      AllOf(HasSubstr("a terminal that is in use"), HasSubstr("status 2")));
}

TEST_F(Serve, RefusesToReplaceAFile) {
  here.add("tty", "mine");
  const ProgramOutcome outcome = here.sensorbus({"serve", "bus.toml", "--pty", "tty"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.output, HasSubstr("'tty' exists"));
  EXPECT_EQ(read_file(here.file("tty")), "mine");
}

}  // namespace
}  // namespace sensorbus::serve_test
