// Every lawful extreme of the master's timing, and of the design's own clock.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

constexpr Time shortest_short = limit::write1_low.least + slack;
constexpr Time longest_write1 = limit::write1_low.most - slack;
constexpr Time longest_read = 14us;  // the master has yet to let the line rise, and to sample
constexpr Time shortest_write0 = limit::write0_low.least + slack;
constexpr Time longest_write0 = limit::write0_low.most - slack;
constexpr Time shortest_recovery = limit::recovery + slack;
constexpr Time shortest_slot = shortest_write0 + shortest_recovery;

struct Extreme {
  std::string name;
  std::string condition;
  std::string rule;
  Pace pace;
  std::vector<std::string> explained_by;
};

std::vector<Extreme> extremes_of(const Subject& subject) {
  const std::string short_low = "A write-1 or read pulse lasts 1 to 15 us.";
  const std::string long_low = "A write-0 lasts 60 to 120 us.";
  return {{"reset_shortest",
           "resets of 480 us",
           "A reset lasts at least 480 us.",
           {.reset_low = limit::reset_low + slack},
           {"link.reset_length"}},
          {"first_slot_soonest",
           "the first slot 480 us after the reset",
           "The master waits at least 480 us after a reset.",
           {.reset_high = limit::reset_high + slack}},
          {"write1_shortest",
           "write-1 pulses of 1 us",
           short_low,
           {.write1_low = shortest_short},
           {"link.zero"}},
          {"write1_longest",
           "write-1 pulses of 15 us",
           short_low,
           {.write1_low = longest_write1},
           {"link.sample_point"}},
          {"read_shortest",
           "read pulses of 1 us",
           short_low,
           {.read_low = shortest_short},
           {"link.zero", "timing.write1_shortest"}},
          {"read_longest",
           "read pulses of 14 us",
           short_low,
           {.read_low = longest_read},
           {"link.sample_point"}},
          {"write0_shortest",
           "write-0 pulses of 60 us",
           long_low,
           {.write0_low = shortest_write0},
           {"link.sample_point"}},
          {"write0_longest",
           "write-0 pulses of 120 us",
           long_low,
           {.write0_low = longest_write0},
           {"link.reset_length"}},
          {"recovery_shortest",
           "1 us of recovery after each write-0",
           "Recovery lasts at least 1 us.",
           {.write0_low = 73us, .recovery = shortest_recovery},
           {"link.slot_length"}},
          {"slot_shortest",
           "a slot every 61 us",
           "Slots last at least 60 us, with at least 1 us between them.",
           {.write0_low = shortest_write0, .slot = shortest_slot, .recovery = shortest_recovery},
           {"link.slot_length", "link.sample_point", "timing.recovery_shortest"}},
          {"slot_longest",
           "a slot every 240 us",
           subject.ows() ? "An OWS waits 400 us for each slot." : "Recovery has no upper limit.",
           {.slot = 240us}}};
}

// Each bit of `choice` takes one time to its other extreme.
Pace corner(const Subject& subject, unsigned choice) {
  const auto pick = [&](int bit, Time least, Time most) {
    return (choice >> bit & 1) != 0 ? most : least;
  };
  const Time recovery = pick(4, shortest_recovery, 60us);
  return {pick(0, limit::reset_low + slack, subject.longest_reset()),
          limit::reset_high + slack,
          pick(1, shortest_short, longest_write1),
          pick(2, shortest_write0, longest_write0),
          pick(3, shortest_short, longest_read),
          shortest_write0 + recovery,
          recovery};
}

void test_corners(Tester& t) {
  for (unsigned choice = 0; choice < 32; ++choice) {
    t.pace = corner(t.subject, choice);
    t.under(fmt::format(
        "with a reset of {}, write-1 of {}, write-0 of {}, read pulse of {} and recovery of {}",
        about(t.pace.reset_low), about(t.pace.write1_low), about(t.pace.write0_low),
        about(t.pace.read_low), about(t.pace.recovery)));
    exercise(t, false);
  }
}

// The steps are smaller than any reset threshold, so a counter that wraps is caught.
void test_long_resets(Tester& t) {
  for (Time low = 540us; low < 70ms; low += low < 3ms ? 110us : low < 12ms ? 290us : low) {
    t.pace.reset_low = low;
    t.under("");
    t.reset();
    t.under(fmt::format("after a reset of {}", about(low)));
    t.read_rom(8);
  }
}

void test_pauses(Tester& t) {
  t.before_slot = [&] { t.idle(1100us); };
  t.under("with a pause of 1.1 ms before every slot");
  exercise(t, false);
  // Every fifth slot falls in turn on each of a search's three, and on each bit of a byte.
  int slots = 0;
  t.before_slot = [&] {
    if (slots++ % 5 == 0) t.idle(12ms);
  };
  t.under("with a pause of 12 ms before every fifth slot");
  exercise(t, false);
}

void test_longest_pause(Tester& t) {
  int slots = 0;
  t.before_slot = [&] {
    ++slots;
    if (slots == 1 || slots == 5) t.idle(110ms);
    if (slots == 13) t.idle(1050ms);
  };
  t.under("with pauses of up to a second between slots");
  t.read_rom();
}

void add_patience_tests(Suite& suite) {
  suite.add(Tier::single, "timing.reset_long", "A reset has no upper limit.", test_long_resets)
      .explained_by = {"reset.read_rom"};
  suite
      .add(Tier::single, "timing.pauses",
           "Recovery has no upper limit, so a master may pause between any two slots.", test_pauses)
      .explained_by = {"reset."};
  suite
      .add(Tier::single, "timing.pause_longest", "Recovery has no upper limit.", test_longest_pause)
      .explained_by = {"timing.pauses"};
}

// A fast clock shortens the design's own times, and lengthens the master's in its eyes.
void exercise_both_ends(Tester& t) {
  for (const unsigned choice : {0b00000U, 0b01110U}) {
    t.pace = corner(t.subject, choice);
    t.read_rom(16);
  }
}

void add_clock_test(Suite& suite, const std::string& side, double sign) {
  const std::optional<Fraction> declared = suite.subject.design.clock_tolerance;
  const double error = sign * declared.value_or(Fraction{0.01}).value;
  const std::string amount = to_text(Fraction{std::abs(error)});
  Test& test = suite.add(
      Tier::combined, "clock." + side,
      declared ? fmt::format("The limits hold with the clock {} {}, as the design file asks.",
                             amount, side)
               : fmt::format("The limits should hold with the clock 1 % {}; set clock.tolerance to "
                             "demand a figure.",
                             side),
      [=](Tester& t) {
        const auto works = [&](double total) {
          t.pin.scale = (1 + total) / (1 + error);
          return survives(t, [&] { exercise_both_ends(t); });
        };
        if (works(0)) {
          // The widest window, 15 to 60 us, spans a factor of four.
          const double tolerance = std::abs(boundary(0, sign > 0 ? 3 : -0.75, 0.001, works));
          t.margins = {{"clock_" + side, "clock may be " + side, tolerance, tolerance,
                        std::abs(error), std::nullopt, true}};
        }
        t.pin.scale = 1;
        t.under(fmt::format("with its clock {} {}", amount, side));
        exercise_both_ends(t);
        t.pace = {};
        exercise(t);
      });
  if (!declared) test.severity = Severity::warning;
  test.arrange = [error](onewire::BusSpec& bus) {
    Fraction& own = std::get<onewire::RtlSpec>(bus.devices.front().model).design.clock_error;
    own.value = (1 + own.value) * (1 + error) - 1;
  };
}

}  // namespace

void add_timing_tests(Suite& suite) {
  for (const Extreme& extreme : extremes_of(suite.subject)) {
    suite
        .add(Tier::single, "timing." + extreme.name, extreme.rule,
             [extreme](Tester& t) {
               t.pace = extreme.pace;
               t.under("with " + extreme.condition);
               exercise(t);
             })
        .explained_by = extreme.explained_by;
  }
  suite.subject.ows() ? add_ows_timing_tests(suite) : add_patience_tests(suite);
  suite
      .add(Tier::combined, "timing.corners", "A master may take any of these extremes together.",
           test_corners)
      .explained_by = {"link.", "reset."};
  if (!suite.subject.design.clock) return;
  add_clock_test(suite, "fast", 1);
  add_clock_test(suite, "slow", -1);
}

}  // namespace sensorbus::conformance
