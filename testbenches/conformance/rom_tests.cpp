// The ROM commands, and silence when the design is not meant.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

// Tempts a design that should be waiting for a reset: with a function command, or a ROM command.
void tempt(Tester& t, bool as_rom_command) {
  t.write({as_rom_command ? std::uint8_t{0x33} : code(Function::read_scratchpad)});
  // A frame may begin with six bytes of FF, but its type has a 0.
  t.expect_silence(t.subject.ows() && !as_rom_command ? 56 : 8);
}

void test_code(Tester& t) {
  const Rom rom = t.subject.rom;
  t.read_rom();
  if (rom.valid()) return;
  const std::uint64_t mirrored = mirrored_bits(rom);
  std::string why = rom.crc_ok() ? "which is what a shorted line reads"
                                 : fmt::format("whose CRC should be {:02X}",
                                               Rom::make(rom.family(), rom.bits() >> 8).bytes()[7]);
  for (const std::uint64_t other :
       {mirrored, __builtin_bswap64(mirrored), __builtin_bswap64(rom.bits())}) {
    if (Rom(other).valid())
      why = fmt::format(
          "which is {} in the wrong order: the family goes first, and each byte low bit first",
          Rom(other).text());
  }
  if (Rom(~rom.bits()).valid())
    why = fmt::format("which is {} with every bit inverted", Rom(~rom.bits()).text());
  t.fail("rom_crc", fmt::format("sent the ROM code {}, {}", rom.text(), why));
}

void test_search_dropout(Tester& t) {
  const Rom rom = t.subject.rom;
  for (int bit = 0; bit < 64; ++bit) {
    t.search(bit);
    t.expect_search_step(bit);
    t.write_bit(!rom.bit(bit));
    t.doing(fmt::format("a search that left its code at bit {}", bit));
    if (bit % 4 == 2) {
      tempt(t, bit % 8 == 2);
      continue;
    }
    // The master goes on along the design's own code, which is the most likely to wake it.
    const int last = bit % 16 == 0 || bit >= 60 ? 64 : bit + 4;
    for (int next = bit + 1; next < last; ++next) {
      t.expect_silence(2);
      t.write_bit(rom.bit(next));
    }
    if (last == 64) tempt(t, false);
  }
  t.search();
}

void test_other_codes(Tester& t) {
  for (int bit = 0; bit < 64; ++bit) {
    t.match(with_bit_flipped(t.subject.rom, bit));
    t.doing(
        fmt::format("what follows Match ROM for a code that differs from its own in bit {}", bit));
    tempt(t, !t.subject.has_functions());
    // A selection must not outlive its transaction.
    if (bit % 8 == 0) t.match(t.subject.rom);
  }
  // Differences must not cancel out.
  for (const std::uint64_t bits : {0x0300ULL, 0x010100ULL, ~0ULL}) {
    const Rom other(t.subject.rom.bits() ^ bits);
    t.match(other);
    t.doing("what follows Match ROM for " + other.text());
    tempt(t, !t.subject.has_functions());
  }
}

void test_unknown_commands(Tester& t) {
  for (int command = 0; command < 256; ++command) {
    const bool no_alarm = command == 0xEC && !t.subject.thermometer();
    if (is_rom_command(command) && !no_alarm) continue;
    for (const bool again : {false, true}) {
      if (again && command % 32 != 0) continue;
      t.rom_command(command, fmt::format("what follows the unknown ROM command {:02X}", command));
      tempt(t, again);
    }
  }
  t.read_rom();
}

void test_other_parts_commands(Tester& t) {
  for (const std::uint8_t command : {0xA5, 0x3C, 0x69, 0x0F}) {
    if (command == 0x0F && !t.subject.thermometer()) continue;  // a DS2401 takes it for Read ROM
    t.rom_command(command, fmt::format("what follows the ROM command {:02X}", command));
    tempt(t, false);
  }
}

// With no function commands, all that shows of a selection is that nothing follows it.
void add_plain_selection_tests(Suite& suite) {
  const auto silent_after = [](const std::string& name,
                               const std::function<void(Tester&)>& select) {
    return [=](Tester& t) {
      for (const bool tempted : {false, true}) {
        select(t);
        t.doing("what follows " + name);
        tempted ? tempt(t, true) : t.expect_silence(24);
      }
      t.under("after " + name);
      t.read_rom();
    };
  };
  const std::string rule = ", a device with no function commands is silent until a reset.";
  suite.add(Tier::single, "rom.skip", "After Skip ROM" + rule,
            silent_after("Skip ROM", [](Tester& t) { t.skip(); }));
  suite.add(Tier::single, "rom.match", "After Match ROM" + rule,
            silent_after("Match ROM", [](Tester& t) { t.match(t.subject.rom); }));
  suite.add(Tier::single, "rom.read_end", "After Read ROM" + rule,
            silent_after("the 64 bits of Read ROM", [](Tester& t) { t.read_rom(); }));
  suite.add(Tier::single, "rom.search_end", "After Search ROM" + rule,
            silent_after("a whole search", [](Tester& t) { t.search(); }));
  suite.warn("rom.no_functions",
             "The rom profile has no function commands, so any that a design has go untested.",
             [](Tester& t) {
               for (const std::uint8_t function : {0xBE, 0x44, 0xB4, 0xF0, 0xAA, 0xA5, 0xF5}) {
                 t.skip();
                 t.write({function});
                 if (t.read(4) == Bytes(4, 0xFF)) continue;
                 t.fail("function",
                        fmt::format("answers the function command {:02X}; if it is a "
                                    "thermometer or an OWS, set profile to \"ds18b20\" or \"ows\"",
                                    function));
               }
             });
}

// The paper prints the codes of Search ROM and Match ROM the wrong way round.
void test_swapped_codes(Tester& t) {
  t.rom_command(code(onewire::RomCommand::match), "Match ROM");
  const bool bit = t.read_bit();
  if (bit == t.read_bit() || bit != t.subject.rom.bit(0)) return;
  t.fail("swapped_codes",
         "answered 55 as Search ROM, as the paper has it; but every master sends 55 for Match ROM "
         "and F0 for Search ROM",
         Reach::everything);
}

void add_function_selection_tests(Suite& suite) {
  suite.add(Tier::basic, "function.read_scratchpad",
            "Read Scratchpad sends nine bytes, the last of them the CRC of the others.",
            [](Tester& t) {
              // Whether each ROM command selects the design is for the tests below.
              const auto after_skip = [&] {
                t.skip();
                expect_selected(t);
              };
              if (survives(t, after_skip)) return;
              t.match(t.subject.rom);
              if (!survives(t, [&] { expect_selected(t); })) after_skip();
            });
  const auto selects = [](const std::string& name, const std::function<void(Tester&)>& select) {
    return [=](Tester& t) {
      select(t);
      t.under("after " + name);
      expect_selected(t);
    };
  };
  suite.add(Tier::basic, "rom.skip", "Skip ROM addresses every device.",
            selects("Skip ROM", [](Tester& t) { t.skip(); }));
  suite.add(Tier::basic, "rom.match", "Match ROM addresses the device that has that code.",
            selects("Match ROM with its own code", [](Tester& t) { t.match(t.subject.rom); }));
  suite.add(Tier::single, "rom.read_end", "A function command may follow Read ROM.",
            selects("Read ROM", [](Tester& t) { t.read_rom(); }));
  suite.warn("rom.search_end",
             "A master should reset after a search, but real parts take a function command there.",
             selects("a whole search", [](Tester& t) { t.search(); }));
  const bool ows = suite.subject.ows();
  suite
      .warn(
          "rom.family",
          ows ? "An OWS has the DS2401's family code, 01." : "The DS18B20's family code is 28.",
          [ows](Tester& t) {
            t.read_rom(8);
            if (t.subject.rom.family() == (ows ? onewire::ds2401_family : onewire::ds18b20_family))
              return;
            t.fail(
                "family",
                fmt::format("has the family code {:02X}, so software will take it for another part",
                            t.subject.rom.family()));
          })
      .explained_by = {"rom.crc"};
}

}  // namespace

void add_rom_tests(Suite& suite) {
  suite.add(Tier::basic, "rom.read", "Read ROM sends the 64-bit code, low bit first.",
            [](Tester& t) {
              t.read_rom();
              t.under("the second time");
              t.read_rom();
            });
  suite.add(Tier::basic, "rom.crc", "The code's last byte is the CRC of the seven before it.",
            test_code);
  if (suite.subject.ows())
    suite.add(Tier::basic, "rom.command_codes", "Match ROM is 55, and Search ROM is F0.",
              test_swapped_codes);
  suite.add(
      Tier::basic, "rom.search",
      "In Search ROM, a slave sends each bit and its complement, and reads the master's choice.",
      [](Tester& t) {
        t.search();
        t.under("the second time");
        t.search();
      });
  suite.subject.has_functions() ? add_function_selection_tests(suite)
                                : add_plain_selection_tests(suite);
  suite.add(Tier::single, "silence.search_dropout",
            "A slave whose bit the master does not choose waits for a reset.", test_search_dropout);
  suite.add(Tier::single, "silence.other_code",
            "A slave whose code does not match waits for a reset.", test_other_codes);
  suite.add(Tier::single, "silence.unknown_rom_command",
            "A slave waits for a reset after a ROM command that it does not have.",
            test_unknown_commands);
  suite.warn("silence.other_parts_commands",
             "Resume and the overdrive commands are for parts outside this profile.",
             test_other_parts_commands);
  suite.warn("silence.before_reset", "Every transaction begins with a reset.", [](Tester& t) {
    t.doing("Read ROM with no reset since power-up");
    tempt(t, true);
  });
}

}  // namespace sensorbus::conformance
