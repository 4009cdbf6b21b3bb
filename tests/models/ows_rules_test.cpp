// The monitors' rules for the OWS, with the limits of Dudak et al. (2018); and whom they concern.
#include "support/rule_cases.h"

namespace sensorbus::onewire {
namespace ows_rules_test {

using Bytes = std::vector<std::uint8_t>;

const Rom ows = Rom::make(0x01, 1);
const Rom second = Rom::make(0x01, 2);
const Rom thermometer = Rom::make(0x28, 3);

Bytes with_crc(Bytes bytes) {
  bytes.push_back(crc8(bytes));
  return bytes;
}
Bytes spoilt(Bytes bytes) {
  bytes[1] ^= 1;
  return bytes;
}
Bytes frame(std::uint8_t type = 1, std::uint8_t supply = 192) {
  return with_crc({0x11, 0xD7, 0x08, 0x66, 0, 0, type, supply});
}
Bytes memory() {
  Bytes bytes = {1, '%'};
  bytes.resize(23);
  return with_crc(bytes);
}
// 25.5625 degrees, at which byte 6 is also the type of a resistance frame.
Bytes scratchpad() {
  return with_crc({0x99, 0x01, 0x4B, 0x46, 0x7F, 0xFF, 0x07, 0x10});
}

Wire bus() {
  return Wire().with_ows(ows);
}
Wire sent(std::uint8_t function) {
  return bus().match(ows).write({function});
}
Wire long_reset(Wire wire) {
  return wire.reset(600us, 30us, 120us, 500us);
}

std::vector<std::string> violations(const Wire& wire) {
  const ViolationLog log = wire.judge();
  std::vector<std::string> rules = broken(log);
  for (const std::string& rule : broken(log, Severity::warning)) rules.push_back(rule);
  return rules;
}

void add_data(Cases& cases) {
  const auto read = [](const Bytes& bytes) { return sent(0xBE).read(bytes); };
  cases.push_back({"ows.unknown_function", sent(0x48), sent(0xB4)});
  cases.push_back({"ows.frame_crc", read(frame()), read(spoilt(frame()))});
  cases.push_back({"ows.frame_type", read(frame(7)), read(frame(8))});
  cases.push_back({"ows.frame_type", read(frame(1)), read(Bytes(9, 0))});
  cases.push_back({"ows.low_supply", read(frame(1, 144)), read(frame(1, 143))});
  cases.push_back({"ows.low_supply", read(frame(1, 255)), read(frame(1, 0))});
  cases.push_back({"ows.no_answer", read(Bytes(8, 0xFF)).reset(), read(Bytes(9, 0xFF))});
  cases.push_back({"ows.no_answer", sent(0xF0).read(memory()), sent(0xF0).read(Bytes(24, 0xFF))});
  cases.push_back({"ows.memory_crc", sent(0xF0).read(memory()), sent(0xF0).read(spoilt(memory()))});
  cases.push_back({"ows.shared_read", bus().reset().write({0xCC, 0xBE}),
                   bus().with_ows(second).reset().write({0xCC, 0xBE})});
  cases.push_back({"ows.shared_read", bus().match(thermometer).reset().write({0xCC, 0xF0}),
                   bus().match(thermometer).reset().write({0xCC, 0xBE})});
}

void add_times(Cases& cases) {
  const auto reset_low = [](Time t) { return bus().reset(t, 30us, 120us, 500us); };
  cases.most("ows.reset_low", 550us, reset_low);
  cases.least("ows.reset_low", 410us, reset_low);
  cases.back().other_errors = {"onewire.reset_low"};
  cases.least("ows.charge_pause", 700ms, [](Time t) { return sent(0x44).high_for(t).reset(); });
  cases.least("ows.charge_pause", 700ms, [](Time t) {
    return bus().match(thermometer).reset().write({0xCC, 0x44}).high_for(t).read_bit(true);
  });
  // From a reset's fall to the rise of the last bit of Read Scratchpad, after Skip ROM.
  constexpr Time until_read = 1000us + 15 * 70us + 6us;
  cases.least("ows.early_read", 750ms, [=](Time t) {
    return sent(0x44).high_for(t - until_read).reset().write({0xCC, 0xBE});
  });
}

// After a 1, the 400 us start at a sample point that may lie up to 60 us after the rise.
void add_pauses(Cases& cases) {
  cases.most("ows.slot_timeout", 400us,
             [](Time t) { return sent(0xBE).read_bit(false).high_for(t).read_bit(true); });
  cases.most("ows.slot_timeout", 400us, 460us,
             [](Time t) { return sent(0xBE).high_for(t).read_bit(true); });
  cases.most("ows.slot_timeout", 400us,
             [](Time t) { return bus().match(ows).write_bit(false).high_for(t).write_bit(false); });
  cases.most("ows.gone_idle", 400us, [](Time t) {
    return bus().reset().high_for(t).write({0xCC, 0x44});
  });
  cases.most("ows.gone_idle", 400us, 460us,
             [](Time t) { return bus().reset().write({0xCC}).high_for(t).write({0x44}); });
  cases.most("ows.missed_search", 400us, [](Time t) {
    return bus().reset().high_for(t).write({0xF0}).read_bit(true).read_bit(false).write_bit(true);
  });
}

TEST(OwsMonitor, SaysWhatItSawAndWhatIsAllowed) {
  EXPECT_THAT(message_of(sent(0xBE).read(frame(8)).judge(), "ows.frame_type"),
              HasSubstr("saw ows_frame=08, allowed ows_frame=01 to 07 (device " + ows.text()));
  EXPECT_THAT(message_of(sent(0xBE).read(frame(1, 143)).judge(), "ows.low_supply"),
              HasSubstr("saw ows_supply=3.575 V, allowed ows_supply=3.6 V to 6.375 V"));
  EXPECT_THAT(message_of(sent(0x44).high_for(100ms).reset().judge(), "ows.charge_pause"),
              HasSubstr("measured 100 ms, allowed at least 700 ms"));
  EXPECT_THAT(message_of(sent(0xBE).high_for(1ms).read_bit(true).judge(), "ows.slot_timeout"),
              HasSubstr("measured 1 ms, allowed at most 400 us"));
}

TEST(OwsMonitor, AValidFrameOrMemoryMakesADeviceAnOws) {
  const auto shown = [](std::uint8_t function, const Bytes& data) {
    return violations(long_reset(Wire().match(ows).write({function}).read(data)));
  };
  EXPECT_THAT(shown(0xBE, frame()), ElementsAre("ows.reset_low"));
  EXPECT_THAT(shown(0xF0, memory()), ElementsAre("ows.reset_low"));
  EXPECT_THAT(shown(0xBE, spoilt(frame())), IsEmpty());
  EXPECT_THAT(shown(0xBE, frame(8)), IsEmpty());
  EXPECT_THAT(shown(0xF0, spoilt(memory())), IsEmpty());
  EXPECT_THAT(violations(long_reset(Wire().match(Rom::make(0x2D, 1)).write({0xF0}).read(memory()))),
              IsEmpty());
}

TEST(OwsMonitor, APlainDs2401BreaksNoRule) {
  for (Wire wire : {Wire(), bus()}) {
    wire.match(second).write({0x44}).match(second).idle(1ms).write({0xBE}).read(Bytes(9, 0xFF));
    wire.match(second).write({0xF0}).read(Bytes(24, 0xFF)).match(second).write({0x12});
    EXPECT_THAT(violations(wire), IsEmpty());
  }
}

TEST(OwsMonitor, AScratchpadAfterSkipRomIsNotTakenForAFrame) {
  for (Wire wire : {Wire(), Wire().match(second), Wire().match(thermometer)})
    EXPECT_THAT(violations(long_reset(wire.reset().write({0xCC, 0xBE}).read(scratchpad()))),
                IsEmpty());
}

TEST(OwsMonitor, AFrameAfterSkipRomIsNotTakenForAScratchpad) {
  for (Wire wire : {Wire(), Wire().match(ows), bus()}) {
    wire.reset().write({0xCC, 0xBE}).read(frame());
    EXPECT_THAT(violations(wire), IsEmpty());
    EXPECT_THAT(violations(wire.reset().write({0xCC, 0xBE}).read(spoilt(frame()))),
                ElementsAre("ows.frame_crc"));
  }
  // Its byte 4 could be a DS18B20's configuration.
  const Bytes voltages = with_crc({0x12, 0x4F, 0x80, 0x12, 0x7F, 0xFF, 4, 192});
  EXPECT_THAT(violations(bus().reset().write({0xCC, 0xBE}).read(voltages)), IsEmpty());
}

TEST(OwsMonitor, ConvertAfterSkipRomConcernsEveryDevice) {
  Wire wire = bus().with_ows(second).match(thermometer);
  wire.reset().write({0xCC, 0x44}).high_for(700ms);
  for (const Rom rom : {ows, second, thermometer}) wire.match(rom).write({0xBE});
  const ViolationLog log = wire.judge();
  EXPECT_EQ(log.tallies().at("ows.early_read").count, 2U);
  EXPECT_EQ(log.tallies().at("ds18b20.early_read").count, 1U);
  EXPECT_THAT(violations(sent(0x44).with_ows(second).high_for(700ms).match(second).write({0xBE})),
              IsEmpty());
}

TEST(OwsMonitor, TrafficForOthersMayPauseAndHaveOtherCommands) {
  Wire wire = bus().reset().write({0xCC}).idle(1ms).write({0xB4}).read_bit(true);
  wire.match(thermometer).idle(1ms).write({0x44}).idle(1ms).read_bit(true);
  wire.reset().write({0xCC, 0x4E}).idle(1ms).write({1, 2, 0x7F});
  wire.match(ows).idle(1s).match(ows).write({0xBE}).read(frame()).idle(1ms).read_bit(true);
  EXPECT_THAT(violations(wire), IsEmpty());
}

TEST(OwsMonitor, GivesEachValidFrame) {
  std::vector<std::pair<Rom, Bytes>> frames;
  Wire wire = Wire().on_frame([&](Rom rom, Time, const OwsFrame& seen) {
    frames.emplace_back(rom, Bytes(seen.bytes.begin(), seen.bytes.end()));
  });
  for (const Bytes& bytes : {frame(2), spoilt(frame()), frame(8)})
    wire.match(ows).write({0xBE}).read(bytes);
  wire.reset().write({0xCC, 0xBE}).read(frame(3)).judge();
  EXPECT_THAT(frames, ElementsAre(std::pair{ows, frame(2)}, std::pair{Rom{}, frame(3)}));
}

TEST(OwsMonitor, CountsEachCommandOnceWhetherOrNotTheOwsWasKnown) {
  for (Wire wire : {Wire(), bus()}) {
    wire.match(ows).write({0x44}).idle(1s).match(ows).write({0xF0}).read(memory());
    wire.match(ows).write({0xBE}).match(ows).write({0x48}).match(ows).write({0x12});
    wire.match(thermometer).reset().write({0xCC, 0x44});
    ViolationLog log;
    std::map<std::string, std::uint64_t> commands = wire.show(log).commands;
    std::erase_if(commands, [](const auto& entry) { return entry.second == 0; });
    const std::map<std::string, std::uint64_t> expected = {
        {"match_rom", 6},   {"skip_rom", 1},        {"convert", 2},        {"read_memory", 1},
        {"function_12", 1}, {"read_scratchpad", 1}, {"copy_scratchpad", 1}};
    EXPECT_EQ(commands, expected);
  }
}

}  // namespace ows_rules_test

void add_ows(Cases& cases) {
  using namespace ows_rules_test;
  for (const auto add : {add_data, add_times, add_pauses}) add(cases);
}

}  // namespace sensorbus::onewire
