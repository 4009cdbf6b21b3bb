// The shipped slaves with one bug each. The first cause that the suite gives must point at it.
#include "support/planted_bug.h"

namespace sensorbus::conformance::planted_bugs_test {
namespace {

const std::string link = "onewire_link.sv";
const std::string rom = "onewire_rom.sv";
const std::string function = "ds18b20_function.sv";
const std::string converter = "ds18b20_converter.sv";
const std::string counts_low = "else if (!long_low) low_q";
const std::string sees_reset = "if (long_low && level_i) begin";
const std::string link_signals = "logic level_q, fell, long_low, expired;";

// A patch that gives the link layer a counter of its own.
Patch counter(const std::string& next) {
  return {link, link_signals,
          link_signals + "int n = 0; always_ff @(posedge clk_i) n <= " + next + ";"};
}

const std::vector<Bug> field_faults = {
    {"MissesAResetDuringASearch",
     {{rom, "end else if (bus_reset_i) begin",
       "end else if (bus_reset_i && state_q != SearchChoice) begin"}},
     "reset.search_rom",
     "When a reset came in place of slot 3 of Search ROM"},
    {"MissesAResetWhileItSendsAZero",
     {{link, counts_low, "else if (!long_low && !send_zero_i) low_q"}},
     "reset.read_rom",
     "a reset of 480 us that began as it was sending a 0"},
    {"WorksOnlyWithAResetOf475us",
     {counter("level_i ? 0 : n + 1"),
      {link, sees_reset, "if (long_low && level_i && n < 478 * 4) begin"}},
     "link.presence",
     "answered a reset of 475 us, but not one of 500 us"},
    {"WorksOnlyWithSlotsOf61us",
     {counter("fell ? 0 : n + 1"),
      {link, "if (fell) begin", "if (fell && (n < 63 * 4 || n > 400 * 4)) begin"}},
     "link.command",
     "answers when a slot comes every 61 us, but not"},
    {"NeedsSlotsOver61us",
     {counter("fell ? 0 : n + 1"),
      {link, "          if (fell) begin", "if (fell && n > 66 * 4) begin"}},
     "link.slot_length",
     "needs 66"},
    {"AnswersOnlyTheFirstReset",
     {counter("n + bus_reset_o"), {link, sees_reset, "if (long_low && level_i && n == 0) begin"}},
     "link.presence",
     "answered the first reset, but not the second"},
};

const std::vector<Bug> link_bugs = {
    {"PresenceTooEarly",
     {{link, "PresenceWaitCycles = KiloHertz * 30", "PresenceWaitCycles = KiloHertz * 12"}},
     "link.presence",
     "began its presence pulse 13."},
    {"PresenceTooLate",
     {{link, "PresenceWaitCycles = KiloHertz * 30", "PresenceWaitCycles = KiloHertz * 60"}},
     "link.presence",
     "began its presence pulse 61."},
    {"PresenceTooShort",
     {{link, "KiloHertz * 120", "KiloHertz * 58"}},
     "link.presence",
     "held its presence pulse for 58.25 us"},
    {"PresenceTooLong",
     {{link, "KiloHertz * 120", "KiloHertz * 245"}},
     "link.presence",
     "held its presence pulse for 245.25 us"},
    {"NeedsALongReset",
     {{link, "KiloHertz * 370", "KiloHertz * 485"}},
     "link.reset_length",
     "missed a reset of 480 us; it needs about 48"},
    {"TakesALongZeroForAReset",
     {{link, "KiloHertz * 370", "KiloHertz * 110"}, {link, "KiloHertz * 120", "KiloHertz * 90"}},
     "link.reset_length",
     "for a reset, but a write-0 may last 120 us"},
    {"TakesOthersPresenceForAReset",
     {{link, "KiloHertz * 370", "KiloHertz * 200"}},
     "company.slow",
     "taking a presence pulse for a reset"},
    {"ResetCounterWraps",
     {{link, counts_low, "else low_q"},
      {link, "low_q == Width'(ResetCycles)", "low_q >= Width'(ResetCycles)"}},
     "timing.reset_long",
     "gave no presence pulse after a reset of 540 us"},
    {"SamplesTooEarly",
     {{link, "SampleCycles = KiloHertz * 30", "SampleCycles = KiloHertz * 14"}},
     "link.sample_point",
     "samples a written bit 14."},
    {"SamplesTooLate",
     {{link, "SampleCycles = KiloHertz * 30", "SampleCycles = KiloHertz * 62"}},
     "link.sample_point",
     "samples a written bit 62."},
    {"ReleasesAZeroEarly",
     {{link, "if (!expired) timer_q",
       "if (state_q == InSlot && timer_q == 72) pull_low_o <= 1'b0; if (!expired) timer_q"}},
     "link.zero",
     "holds a 0 until 13."},
    {"FiltersOutShortPulses",
     {{"onewire_slave.sv", "GLITCH_NS = 400", "GLITCH_NS = 2000"}},
     "link.zero",
     "no 0 when the master's read pulses were 1 us"},
    {"StartsASlotOnALevel",
     {{link, "fell = level_q && !level_i;", "fell = !level_i;"}},
     "link.command",
     "its own presence pulse"},
    {"TimesOutInAPause",
     {counter("level_i ? n + 1 : 0"),
      {link, "      bus_reset_o <= 1'b0;\n      slot_o <= 1'b0;\n      if",
       "bus_reset_o <= n == 200000; slot_o <= 1'b0; if"}},
     "timing.pause_longest",
     "With pauses of up to a second between slots"},

};

const std::vector<Bug> rom_bugs = {
    {"SendsHighBitFirst",
     {{rom, "ROM_CODE[index_q]", "ROM_CODE[index_q ^ 6'd7]"}},
     "rom.read",
     "each byte must go low bit first"},
    {"WrongCrc",
     {{"serial_number_slave.toml", ", ROM_CODE = \"$rom\"",
       ", ROM_CODE = \"64'hA300000001B81C02\""},
      {"serial_number_slave.toml", "rom = \"021CB801000000A2\"", ""}},
     "rom.crc",
     "whose CRC should be A2"},
    {"NoComplement",
     {{rom, "SearchComplement: send_zero_o = own_bit", "SearchComplement: send_zero_o = !own_bit"}},
     "rom.search",
     "and then the complement"},
    {"StaysInASearchThatLeftIt",
     {{rom, "SearchChoice:\n      if (bit_i != own_bit)",
       "SearchChoice: if (bit_i != own_bit && index_q != 37)"}},
     "silence.search_dropout",
     "a search that left its code at bit 37"},
    {"ReadRomWrapsAround",
     {{rom, "Read: if (last_bit) state_d = Selected;", "Read: ;"}},
     "rom.read_end",
     "what follows the 64 bits of Read ROM"},
    {"DecodesSevenBitsOfACommand",
     {{rom, "ReadRom: state_d", "ReadRom, 8'hB3: state_d"}},
     "silence.unknown_rom_command",
     "unknown ROM command B3"},
    {"IndexSurvivesAReset",
     {{rom, "state_q <= Command;\n      index_q <= '0;", "state_q <= Command;"}},
     "reset.read_rom",
     "When a reset came in place of bit 1 of the command Read ROM"},
};

const std::vector<Bug> thermometer_bugs = {
    {"MatchIgnoresTheLastBit",
     {{rom, "Match:\n      if (bit_i != own_bit)", "Match: if (bit_i != own_bit && !last_bit)"}},
     "silence.other_code",
     "differs from its own in bit 63"},
    {"NoSkipRom",
     {{rom, "SkipRom: state_d = Selected;", ""}},
     "rom.skip",
     "After Skip ROM, the design did not answer"},
    {"WrongPolynomial",
     {{function, "8'h8C", "8'h98"}},
     "function.read_scratchpad",
     "whose CRC should be"},
    {"CrcNotCleared",
     {{function, "reading_q <= {byte6, temperature};\n                crc_q <= '0;",
       "reading_q <= {byte6, temperature};"}},
     "reset.read_scratchpad",
     "whose CRC should be"},
    {"RegisterWithoutReset",
     {{converter, "busy_o <= 1'b0;\n      remaining_q", "remaining_q"}},
     "power_up.",
     "With random values in its registers"},
    {"PowersUpAtZero",
     {{converter, "16'h0550", "16'h0000"}},
     "function.power_on",
     "instead of 50 05"},
    {"SwapsTheAlarmLimits",
     {{function, "5'h1F, low_q, high_q", "5'h1F, high_q, low_q"}},
     "function.write_scratchpad",
     "held AA 55 3F"},
    {"RecallDoesNothing",
     {{function, "Recall: {resolution_q, low_q, high_q} <= eeprom_q;", ""}},
     "function.eeprom",
     "a new write and Recall"},
    {"NeverSaysBusy",
     {{function, " || (state_q == Polling && busy)", ""}},
     "convert.9_bits",
     "as soon as it answered a poll with 1"},
    {"IgnoresTheResolution",
     {{converter, " >> (~resolution_i)", ""}},
     "convert.9_bits",
     "at 9 bits, which may take 93.75 ms"},
    {"LosesTheSign",
     {{converter, "16'hFFFF <<", "16'h0FFF <<"}},
     "convert.",
     "but the temperature is -"},
    {"AnotherDevicesAddressEndsAConversion",
     {{converter, "    input  logic        start_i,", "input logic start_i, abort_i,"},
      {converter, "end else if (start_i) begin",
       "end else if (abort_i) busy_o <= 1'b0; else if (start_i) begin"},
      {function, ".start_i(start_q),", ".start_i(start_q), .abort_i(u_slave.u_rom.state_q == 3),"}},
     "convert.during_other_device",
     "When Convert T for another device came during a conversion"},
    {"RecallClearsTheReading",
     {{function, "u_converter (\n      .clk_i,\n      .rst_ni,",
       "u_converter (.clk_i, .rst_ni(rst_ni && !recalled),"},
      {function, "logic start_q,",
       "logic recalled = 0; always_ff @(posedge clk_i) recalled <= slot_i && selected_i && state_q "
       "== Command && byte_done && received == Recall; logic start_q,"}},
     "function.side_effects",
     "and then Recall of the same values, the design read 85 degC"},
    {"ConvertReloadsTheSettings",
     {{function, "start_q <= 1'b1;", "start_q <= 1'b1; {low_q, high_q} <= eeprom_q[15:0];"}},
     "convert.value",
     "After Convert T, the design held 4B 46 1F"},
    {"NoAlarmAtTheLimit",
     {{converter, ">= $signed(alarm_high_i)", "> $signed(alarm_high_i)"}},
     "alarm.limits",
     "At 25 whole degrees with TH = 25"},
    {"UnsignedAlarm",
     {{converter, "logic signed [7:0] whole_degrees", "logic [7:0] whole_degrees"}},
     "alarm.limits",
     "TL = -128, which is no alarm"},
};

class PlantedBug : public testing::TestWithParam<Bug> {};
class PlantedThermometerBug : public testing::TestWithParam<Bug> {};

TEST_P(PlantedBug, IsFound) {
  expect_found(GetParam(), "serial_number_slave.toml");
}

TEST_P(PlantedThermometerBug, IsFound) {
  expect_found(GetParam(), "ds18b20_slave.toml");
}

const auto by_name = testing::PrintToStringParamName();
INSTANTIATE_TEST_SUITE_P(Field, PlantedBug, testing::ValuesIn(field_faults), by_name);
INSTANTIATE_TEST_SUITE_P(Link, PlantedBug, testing::ValuesIn(link_bugs), by_name);
INSTANTIATE_TEST_SUITE_P(Rom, PlantedBug, testing::ValuesIn(rom_bugs), by_name);
INSTANTIATE_TEST_SUITE_P(SlowFunction, PlantedThermometerBug, testing::ValuesIn(thermometer_bugs),
                         by_name);

}  // namespace
}  // namespace sensorbus::conformance::planted_bugs_test
