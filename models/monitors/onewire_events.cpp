#include "onewire_events.h"

#include <cmath>

#include <fmt/core.h>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/onewire/ows_frame.h>
#include <sensorbus/tlm/onewire/rom.h>

namespace sensorbus::onewire {
namespace {

using monitors::ValueFormat;

std::uint64_t within(std::optional<std::uint64_t> value, std::uint64_t least, std::uint64_t most,
                     std::string_view text, std::string_view wanted) {
  if (value && *value >= least && *value <= most) return *value;
  throw InputError(fmt::format("'{}' is not {}", text, wanted));
}

std::string decimal(std::uint64_t value) {
  return std::to_string(value);
}

const ValueFormat bit{decimal, [](std::string_view text) {
                        return within(parse_unsigned(text), 0, 1, text, "0 or 1");
                      }};
const ValueFormat bits{decimal, [](std::string_view text) {
                         return within(parse_unsigned(text), 9, 12, text, "from 9 to 12");
                       }};
const ValueFormat byte_format{
    [](std::uint64_t value) { return fmt::format("{:02X}", value); },
    [](std::string_view text) { return within(parse_hex(text), 0, 255, text, "a byte in hex"); }};
const ValueFormat code_format{[](std::uint64_t value) { return Rom(value).text(); },
                              [](std::string_view text) { return Rom::parse(text).bits(); }};
const ValueFormat width{
    [](std::uint64_t value) { return to_text(Time{static_cast<Time::rep>(value)}); },
    [](std::string_view text) { return static_cast<std::uint64_t>(parse_time(text).count()); }};
const ValueFormat supply{
    [](std::uint64_t value) {
      return fmt::format("{:g} V", static_cast<double>(value) * OwsFrame::supply_step.value);
    },
    [](std::string_view text) {
      const double steps =
          std::round(parse_quantity(text, Dimension::voltage) / OwsFrame::supply_step.value);
      if (steps >= 0 && steps <= 255) return static_cast<std::uint64_t>(steps);
      throw InputError(fmt::format("'{}' is not from 0 V to 6.375 V", text));
    }};

}  // namespace

const monitors::Vocabulary& vocabulary() {
  // In the order of Seen.
  static const monitors::Vocabulary events{{{"reset_begin", nullptr, true},
                                            {"reset_end"},
                                            {"presence_begin"},
                                            {"presence_end"},
                                            {"slot_begin"},
                                            {"write0_end"},
                                            {"write1_end"},
                                            {"read0_end"},
                                            {"read1_end"},
                                            {"data_end"},
                                            {"od_reset_begin", nullptr, true},
                                            {"od_reset_end"},
                                            {"od_presence_begin"},
                                            {"od_presence_end"},
                                            {"od_slot_begin"},
                                            {"od_write0_end"},
                                            {"od_write1_end"},
                                            {"od_read0_end"},
                                            {"od_read1_end"},
                                            {"od_data_end"},
                                            {"glitch", &width},
                                            {"arrival"},
                                            {"endless_low"},
                                            {"reset"},
                                            {"presence"},
                                            {"no_presence"},
                                            {"bit", &bit},
                                            {"rom_command", &byte_format},
                                            {"search_step", &bit},
                                            {"search_silent"},
                                            {"search_stray", &bit},
                                            {"rom", &code_format},
                                            {"rom_invalid", &code_format},
                                            {"function", &byte_format},
                                            {"other_function", &byte_format},
                                            {"payload_bit", &bit},
                                            {"byte", &byte_format},
                                            {"ds18b20", &byte_format},
                                            {"scratchpad"},
                                            {"scratchpad_bad_crc"},
                                            {"power_on_value"},
                                            {"out_of_range"},
                                            {"config", &byte_format},
                                            {"resolution", &bits},
                                            {"poll", &bit},
                                            {"parasite", &byte_format},
                                            {"ows_found"},
                                            {"ows_selected"},
                                            {"ows", &byte_format},
                                            {"ows_candidate", &byte_format},
                                            {"ows_crowd", &byte_format},
                                            {"ows_silent"},
                                            {"ows_frame", &byte_format},
                                            {"ows_frame_bad_crc"},
                                            {"ows_supply", &supply},
                                            {"ows_memory"},
                                            {"ows_memory_bad_crc"}},
                                           &code_format};
  return events;
}

}  // namespace sensorbus::onewire
