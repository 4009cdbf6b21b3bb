// The events of a 1-Wire bus. docs/monitors.md says when each happens.
#pragma once

#include "event.h"

namespace sensorbus::onewire {

enum class Seen : std::size_t {
  // The edges of pulses at standard speed, and the same ten at overdrive speed.
  reset_begin,
  reset_end,
  presence_begin,
  presence_end,
  slot_begin,
  write0_end,
  write1_end,
  read0_end,
  read1_end,
  data_end,
  od_reset_begin,
  od_reset_end,
  od_presence_begin,
  od_presence_end,
  od_slot_begin,
  od_write0_end,
  od_write1_end,
  od_read0_end,
  od_read1_end,
  od_data_end,
  // At either speed.
  glitch,
  arrival,
  endless_low,
  reset,
  presence,
  no_presence,
  bit,
  rom_command,
  search_step,
  search_silent,
  search_stray,
  rom,
  rom_invalid,
  function,
  other_function,
  payload_bit,
  byte,
  // What concerns DS18B20s.
  ds18b20,
  scratchpad,
  scratchpad_bad_crc,
  power_on_value,
  out_of_range,
  config,
  resolution,
  poll,
  parasite,
  // What concerns OWSs.
  ows_found,
  ows_selected,
  ows,
  ows_candidate,
  ows_crowd,
  ows_silent,
  ows_frame,
  ows_frame_bad_crc,
  ows_supply,
  ows_memory,
  ows_memory_bad_crc,
};

/// Whether an event tells when the line fell or rose, rather than what that meant.
constexpr bool is_edge(Seen type) {
  return type < Seen::reset;
}

const monitors::Vocabulary& vocabulary();

inline monitors::Event event(Seen type, Time time, std::uint64_t value = 0,
                             std::uint64_t device = 0) {
  return {static_cast<std::size_t>(type), time, value, device};
}

}  // namespace sensorbus::onewire
