// One pin assignment, played by the token player, by a sketch and by a SystemC module.
#include <fmt/core.h>

#include <sensorbus/models/petri/pins/sketch.h>
#include <sensorbus/testbenches/nets/net_module.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/kernel/sc_time.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/avr.h"
#include "support/nets.h"

namespace sensorbus::petri::net_pins_test {
namespace {

using Script = std::vector<PinChange>;
using Lines = std::vector<std::string>;

Lines played(const PinnedNet& pinned, const Script& script, Ticks end) {
  const Net net = pinned.counted_in(1ms);
  RecordedPlayer player(net, pinned.stimuli());
  for (const auto& [time, number, level] : script) {
    for (const InputPin& pin : pinned.inputs) {
      if (pin.number == number) player.signal(level ? pin.on_rise : pin.on_fall, time);
    }
  }
  player.advance(end);
  return player.firings;
}

// The dispenser, with 20 ms for a unit of time.
std::string fast_assignment() {
  return replace_all(read_text(example_net("dispenser.toml")), "\"1 s\"", "\"20 ms\"");
}
PinnedNet dispenser() {
  return {read_net(example_net("dispenser.net")), Setting::parse(fast_assignment(), "pins.toml")};
}

struct Visit {
  const char* story;
  std::vector<std::pair<long, int>> presses;
  Lines firings;
  const char* leds;  // InsertedCard, EnterCode, Tries and EjectedCard

  Script script() const {
    Script changes;
    for (const auto& [time, pin] : presses)
      changes.insert(changes.end(), {{time, pin, true}, {time + 4, pin, false}});
    return changes;
  }
};

constexpr int pass = 2;
constexpr int retry = 3;
constexpr long end_of_visit = 260;

// What section IV of the paper says of each.
const Visit visits[] = {
    {"the watchdog fires at date 5", {}, {"100 T1"}, "0011"},
    {"an edge before date 5 passes", {{70, pass}}, {"70 Pass"}, "1010"},
    {"a bounce before date 1 does not", {{10, pass}}, {"100 T1"}, "0011"},
    {"Retry is not forced, and expires", {{30, retry}, {90, retry}}, {"100 T1"}, "0011"},
    {"a retry restarts the watchdog", {{50, retry}, {130, pass}}, {"50 Retry", "130 Pass"}, "1010"},
    {"there are two retries",
     {{50, retry}, {100, retry}, {150, retry}},
     {"50 Retry", "100 Retry", "200 T1"},
     "0001"}};

TEST(Dispenser, BehavesAsThePaperDescribes) {
  for (const Visit& visit : visits) {
    EXPECT_EQ(played(dispenser(), visit.script(), end_of_visit), visit.firings) << visit.story;
  }
}

TEST(Dispenser, ItsSketchFiresTheSameOnAnATmega2560) {
  if (!can_run_sketches()) GTEST_SKIP() << "gcc-avr, arduino-core-avr or simavr is missing";
  const Files folder;
  ASSERT_EQ(run_program({SENSORBUS_PROGRAM, "net", "arduino", example_net("dispenser.net"),
                         "--pins", folder.add("pins.toml", fast_assignment())},
                        folder.path())
                .status,
            0);
  const std::string image =
      build_sketch(folder.file("sensorbus-out/dispenser/dispenser.ino"), folder);
  for (const Visit& visit : visits) {
    SCOPED_TRACE(visit.story);
    const SketchRun run = run_sketch(image, visit.script(), end_of_visit);
    const Lines log = words(run.serial, "\r\n");
    const Lines ours = played(dispenser(), visit.script(), end_of_visit);
    ASSERT_EQ(log.size(), ours.size()) << run.serial;
    for (std::size_t i = 0; i < log.size(); ++i) {
      EXPECT_EQ(words(log[i]).back(), words(ours[i]).back());
      // It looks at its pins once a millisecond, by a clock that counts in steps of 1.024 ms.
      EXPECT_NEAR(std::stod(log[i]), std::stod(ours[i]), 2);
    }
    EXPECT_EQ(run.outputs, visit.leds);
  }
}

TEST(Dispenser, ItsModuleFiresTheSameOnSystemCSignals) {
  for (const Visit& visit : visits) {
    isolated([&] {
      prepare_simulation();
      Lines firings;
      nets::NetModule module("dispenser", dispenser(), [&](const std::string& name, Time time) {
        firings.push_back(fmt::format("{} {}", time / 1ms, name));
      });
      sc_core::sc_signal<bool> pins[14];
      for (const int pin : {pass, retry}) module.input(pin)(pins[pin]);
      for (const int pin : {10, 11, 12, 13}) module.output(pin)(pins[pin]);
      const auto run_to = [](long time) {
        sc_core::sc_start(to_sc(time * 1ms) - sc_core::sc_time_stamp());
      };
      for (const auto& [time, pin, level] : visit.script()) {
        run_to(time);
        pins[pin].write(level);
      }
      run_to(end_of_visit);
      EXPECT_EQ(firings, visit.firings) << visit.story;
      std::string leds;
      for (const int pin : {10, 11, 12, 13}) leds += pins[pin].read() ? '1' : '0';
      EXPECT_EQ(leds, visit.leds) << visit.story;
    });
  }
}

// Enough of Arduino to run a sketch on this machine. Its clock starts just before it wraps.
constexpr const char* arduino_stub = R"(#pragma once
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define PROGMEM
#define memcpy_P memcpy
#define pgm_read_byte *
#define pgm_read_word *
#define pgm_read_dword *
#define F(text) reinterpret_cast<const __FlashStringHelper*>(text)
class __FlashStringHelper;
enum { LOW, HIGH, INPUT, OUTPUT, INPUT_PULLUP };
uint32_t ticks; bool pins[70];
uint32_t millis() { return ticks - 20; }
int digitalRead(int pin) { return pins[pin]; }
void digitalWrite(int, int) {}
void pinMode(int, int) {}
void delay(int) { exit(1); }
void delayMicroseconds(int) {}
struct {
  void begin(long) {}
  void print(uint32_t number) { printf("%u", number); }
  void print(char c) { putchar(c); }
  void println(const __FlashStringHelper* text) { puts(reinterpret_cast<const char*>(text)); }
} Serial;
)";

// Event a is a rise of pin 2, b is its fall, and c is either edge of pin 3.
PinnedNet random_pinned_net(Random& random) {
  Net net = parse_net(random_net(random, {.priorities = true, .events = true}), "random.net");
  std::string toml = "time_unit = '1 ms'\ncycle = '0 ms'\n[inputs]\n";
  for (const Transition& each : net.transitions) {
    if (each.label.empty()) continue;
    toml += fmt::format("{} = {{ pin = {}, edge = '{}' }}\n", each.name, each.label == "c" ? 3 : 2,
                        each.label == "a"   ? "rising"
                        : each.label == "b" ? "falling"
                                            : "both");
  }
  PinnedNet pinned(std::move(net), Setting::parse(toml, "pins.toml"));
  pinned.net.transitions[0].name = "\"); /* ?\?/ \\ é NET_TABLES";
  return pinned;
}

// No sketch is made of such a net.
bool lies_between_ticks(const Transition& transition) {
  const Interval& interval = transition.interval;
  return interval.lower_open && interval.upper_open && interval.upper == interval.lower + 1;
}

TEST(Sketch, FiresAsThePlayerDoesOnRandomNets) {
  Random random(1, "sketches");
  std::string program;
  std::string main = "int main() {\n";
  Lines expected;
  for (int count = 0; count < 30;) {
    const PinnedNet pinned = random_pinned_net(random);
    if (std::ranges::any_of(pinned.net.transitions, lies_between_ticks)) continue;
    Script script;
    std::string steps = fmt::format("ticks = pins[2] = pins[3] = 0; n{}::setup();", count);
    bool levels[4] = {};
    long time = 0;
    while (time < 60) {
      time += static_cast<long>(random.below(5));
      const int pin = 2 + static_cast<int>(random.below(2));
      script.push_back({time, pin, levels[pin] = !levels[pin]});
      steps += fmt::format("ticks = {}; pins[{}] ^= 1; n{}::loop();", time, pin, count);
    }
    Lines firings;
    const bool endless = input_error([&] { firings = played(pinned, script, time); }) != "no error";
    if (endless || firings.size() < 5) continue;
    expected.insert(expected.end(), firings.begin(), firings.end());
    program += fmt::format("namespace n{} {{\n{}}}\n", count++, sketch_of(pinned));
    main += steps + "\n";
  }
  const Files folder;
  folder.add("Arduino.h", arduino_stub);
  folder.add("all.cpp", "#include <Arduino.h>\n" + program + main + "}\n");
  const ProgramOutcome built = run_program({"c++", "-std=c++11", "-I.", "all.cpp"}, folder.path());
  ASSERT_EQ(built.status, 0) << built.output;
  EXPECT_EQ(words(run_program({folder.file("a.out")}).output, "\n"), expected);
}

TEST(PinAssignment, NamesTheLineAndCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"[inputs]\nPas = 2", "pins.toml:3: there is no transition 'Pas'; did you mean 'Pass'?"},
      {"[inputs]\nPass = 70", "pins.toml:3: inputs.Pass: the mega2560 has no pin '70'"},
      {"board = 'uno'\n[inputs]\nPass = 'A6'", "the uno has no pin 'A6'"},
      {"[inputs]\nPass = 1", "pins 0 and 1 carry the firing log"},
      {"[inputs]\nPass = { pin = 2, edge = 'up' }", "rising"},
      {"[inputs]\nPass = { pin = 2, level = 'high' }", "unknown key 'level'"},
      {"[inputs]\nPass = 54\n[outputs]\nTries = 'A0'",
       "pins.toml:5: outputs.Tries: pin 54 is already an input"},
      {"[outputs]\nTries = 5\nInUse = { pin = 5, level = 'low' }", "the other level"},
      {"[output]\nTries = 5", "did you mean 'outputs'?"}};
  const auto error_of = [](const Net& net, const std::string& toml) {
    return input_error([&] { sketch_of({net, Setting::parse(toml, "pins.toml")}); });
  };
  for (const auto& [toml, cause] : cases) {
    EXPECT_THAT(error_of(dispenser().net, std::string("time_unit = '1 s'\n") + toml),
                HasSubstr(cause));
  }
  EXPECT_THAT(error_of(dispenser().net, "time_unit = '5 d'"), HasSubstr("too large for a sketch"));
  EXPECT_THAT(error_of(parse_net("pl p (1)\ntr t ]1,2[ p -> p", "n.net"),
                       "time_unit = '1 ms'\ninputs.t = 2"),
              StartsWith("n.net:2: the sketch's clock ticks every 1 ms"));
  EXPECT_THAT(error_of(parse_net("tr t ->", "n.net"), "time_unit = '1 s'"),
              StartsWith("n.net:1: 't' would never fire"));
}

TEST(PinAssignment, TheAnalyserKnowsThatEdgesAlternate) {
  const PinnedNet pinned(
      parse_net("pl a (1)\ntr up a -> b\ntr down b -> a\ntr twice b -> a\npr twice > up", "n.net"),
      Setting::parse("time_unit = '1 s'\n[inputs]\nup = 2\ntwice = 2\n"
                     "down = { pin = 2, edge = 'falling' }",
                     "pins.toml"));
  const Analysis analysis = analyse(pinned.net, {.stimuli = pinned.stimuli()});
  EXPECT_EQ(analysis.dead_transitions, std::vector<TransitionId>{2});
}

}  // namespace
}  // namespace sensorbus::petri::net_pins_test
