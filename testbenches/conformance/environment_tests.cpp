// The design on a real board: among other devices, on a slow or noisy line, and with whatever its
// registers hold at power-up.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

using onewire::BusSpec;
using onewire::Corner;

// Codes that part from the design's at the first bits, at a byte's edge, and at the last.
std::vector<Rom> neighbours_of(Rom rom) {
  std::vector<Rom> roms;
  for (const int bit : {0, 1, 7, 8, 31, 54, 55}) {
    const std::uint64_t bits = with_bit_flipped(rom, bit).bits();
    roms.push_back(Rom::make(static_cast<std::uint8_t>(bits), bits >> 8));
  }
  return roms;
}

std::function<void(BusSpec&)> company(const std::vector<Corner>& corners) {
  return [=](BusSpec& bus) {
    const onewire::DeviceSpec design = bus.devices.front();
    for (const Rom rom : neighbours_of(design.rom.value())) {
      bus.devices.push_back(
          {.name = rom.text(),
           .tap = design.tap,
           .rom = rom,
           .model = onewire::PlainSpec{corners[bus.devices.size() % corners.size()]}});
    }
  };
}

// Walks to each device in turn. The design must answer for as long as the path is its own.
void test_search_in_company(Tester& t) {
  const Rom own = t.subject.rom;
  std::vector<Rom> roms = neighbours_of(own);
  roms.push_back(own);
  for (const Rom target : roms) {
    t.rom_command(code(onewire::RomCommand::search), "Search ROM");
    bool taking_part = true;
    for (int bit = 0; bit < 64; ++bit) {
      taking_part ? t.expect_search_step(bit) : t.expect_silence(2);
      t.write_bit(target.bit(bit));
      if (taking_part && target.bit(bit) != own.bit(bit))
        t.doing(fmt::format("a search that left its code at bit {}", bit));
      taking_part = taking_part && target.bit(bit) == own.bit(bit);
    }
  }
  // Here the others' zeros cover the design's ones.
  t.read_rom();
  if (!t.subject.has_functions()) return;
  t.match(own);
  expect_selected(t);
}

void add_company_test(Suite& suite, const std::string& name, const std::string& condition,
                      const std::vector<Corner>& corners) {
  Test& test = suite.add(
      Tier::single, "company." + name,
      "Any number of slaves, each anywhere within the limits, may share the bus.", [=](Tester& t) {
        t.under("among " + condition);
        test_search_in_company(t);
      });
  test.arrange = company(corners);
  test.explained_by = {"silence.search_dropout", "link.reset_length"};
}

void test_glitches(Tester& t) {
  constexpr Time width = 200ns;
  t.before_slot = [&] {
    // An OWS may have no time to spare before the first slot.
    if (t.subject.ows() && now() - t.presence_end < limit::reset_high) return;
    t.pin.idle(Time{1 + t.random.below(1000)});
    t.pin.pulse(width, t.pace.slot);
  };
  t.under("with a low glitch of 200 ns between slots");
  t.read_rom();
  t.before_slot = [] {};
  t.under("with a high glitch of 200 ns in a reset");
  for (int i = 0; i < 4; ++i) {
    t.pin.pulse(250us + Time{t.random.below(1000)}, 0ns);
    t.pin.idle(width);
    t.judge_presence(t.presence_after(250us, t.pace.reset_high), 500us);
  }
}

void test_power_up(Tester& t) {
  t.under("with random values in its registers at power-up");
  t.idle(1ms);
  if (t.subject.thermometer() &&
      read_scratchpad(t).temperature() != onewire::power_on_temperature) {
    t.fail("power_on", "did not begin at 85 degC");
  }
  exercise(t);
}

}  // namespace

void add_environment_tests(Suite& suite) {
  add_company_test(suite, "typical", "other devices", {Corner::typical});
  add_company_test(suite, "fast", "devices that answer as early as they may", {Corner::fast});
  add_company_test(suite, "slow", "devices that answer as late and as long as they may",
                   {Corner::slow});
  add_company_test(suite, "mixed",
                   "fast and slow devices, whose presence pulses together last 285 us",
                   {Corner::fast, Corner::slow});

  Test& slow =
      suite.add(Tier::single, "line.slow_edges",
                "The line rises through a pull-up, so it is high only some time after a release.",
                [](Tester& t) {
                  t.pace.write1_low = t.pace.read_low = 4us;
                  t.under("on a line that takes 8 us to rise");
                  exercise(t);
                });
  slow.arrange = [](BusSpec& bus) {
    bus.line.pullup = {4700};
    bus.master.tap.capacitance = {3e-9};
  };
  slow.explained_by = {"link.sample_point", "link.slot_length"};
  suite.warn("line.glitches", "The data sheet demands no glitch filter, but long cables ring.",
             test_glitches);

  if (suite.subject.design.starts_at_zero) return;
  for (int i = 1; i <= 12; ++i) {
    const auto seed = static_cast<std::int32_t>(
        1 + Random(suite.subject.seed, std::to_string(i)).below(INT32_MAX - 1));
    suite
        .add(Tier::single, fmt::format("power_up.{}", i),
             "A slave works from power-on, so each register needs a reset or an initial value; if "
             "you count on the FPGA to clear "
             "them, set power_up = \"zero\".",
             test_power_up)
        .arrange = [seed](BusSpec& bus) {
      std::get<onewire::RtlSpec>(bus.devices.front().model).power_up_seed = seed;
    };
    suite.tests.back().explained_by = {"power_up."};
  }
}

}  // namespace sensorbus::conformance
