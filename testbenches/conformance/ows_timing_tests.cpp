// Pauses and long resets, for an OWS. It must bear them up to the paper's limits. Beyond those it
// may go on or go idle, but must do one of the two.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

using onewire::code;
using onewire::RomCommand;

void test_ows_pauses(Tester& t) {
  t.pace.slot = t.pace.write1_low + limit::ows_gap;
  t.pace.recovery = limit::ows_gap;
  t.under(fmt::format("with the line high for {} between slots", about(limit::ows_gap)));
  exercise(t);
}

void test_first_pause(Tester& t) {
  t.before_slot = [&] {
    if (const Time due = t.presence_end + limit::ows_gap; due > now()) t.idle(due - now());
  };
  t.under(fmt::format("with the first slot {} after its presence pulse", about(limit::ows_gap)));
  exercise(t, false);
}

void test_long_pauses(Tester& t) {
  const OwsMemory memory = read_memory(t);
  for (const Time pause : {500us, 1100us, 12000us, 110000us}) {
    t.under(fmt::format("after a pause of {}", about(pause)));
    for (const std::ptrdiff_t done : {0, 5}) {
      t.skip();
      send(t, OwsFunction::read_memory);
      t.read(done);
      t.idle(pause);
      const Bytes rest(memory.bytes.begin() + done, memory.bytes.end());
      if (const Bytes sent = t.read(rest.size()); sent != rest && sent != Bytes(rest.size(), 0xFF))
        t.fail("pause", "neither went on with Read Memory where it had stopped, nor stayed silent");
    }
    // A time-out is no reset.
    t.skip();
    t.idle(pause);
    t.doing("what follows Read ROM in the place of a function command");
    t.write({code(RomCommand::read)});
    t.expect_silence(8);
    t.read_rom(12);
  }
}

void test_ows_long_resets(Tester& t) {
  for (Time low = 560us; low < 70ms; low += low < 3ms ? 110us : low < 12ms ? 290us : low) {
    t.under(fmt::format("after a reset of {}", about(low)));
    t.doing("a reset");
    const std::vector<Pull> pulls = t.presence_after(low, t.subject.first_slot(t.pace));
    if (!pulls.empty()) {
      t.judge_presence(pulls, low);
      t.doing("Read ROM");
      t.write({code(RomCommand::read)});
      if (t.read(1).front() != t.subject.rom.family())
        t.fail("read_rom", "gave a presence pulse, but did not answer Read ROM with its code");
    }
    t.read_rom(8);
  }
}

}  // namespace

void add_ows_timing_tests(Suite& suite) {
  suite
      .add(Tier::single, "timing.reset_longest", "An OWS takes a reset of up to 550 us.",
           [](Tester& t) {
             t.pace.reset_low = limit::ows_reset_low.most;
             exercise(t);
           })
      .explained_by = {"reset.read_rom"};
  suite
      .add(Tier::single, "timing.reset_long",
           "An OWS may take or ignore a longer reset, and then answers the next.",
           test_ows_long_resets)
      .explained_by = {"reset.read_rom"};
  suite.add(Tier::single, "timing.pauses", "An OWS waits 400 us for each slot.", test_ows_pauses)
      .explained_by = {"timing.slot_longest"};
  suite
      .add(Tier::single, "timing.first_slot_latest",
           "An OWS waits 400 us from the end of its presence pulse.", test_first_pause)
      .explained_by = {"timing.pauses", "timing.slot_longest"};
  suite
      .add(Tier::single, "timing.pause_longest",
           "After a longer pause an OWS may go on, or wait for a reset.", test_long_pauses)
      .explained_by = {"reset.", "function.read_memory"};
}

}  // namespace sensorbus::conformance
