#include "ows.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::conformance {
namespace {

template <class Data>
Data read_data(Tester& t, OwsFunction function) {
  send(t, function);
  Data data;
  const Bytes bytes = t.read(data.bytes.size());
  if (bytes == Bytes(bytes.size(), 0xFF)) {
    t.fail(function == OwsFunction::read_memory ? "no_memory" : "no_frame",
           "did not answer " + name_of(function), Reach::local, t.time_of_bit(0));
  }
  std::copy(bytes.begin(), bytes.end(), data.bytes.begin());
  return data;
}

}  // namespace

std::string name_of(OwsFunction function) {
  switch (function) {
    case OwsFunction::convert: return "Convert";
    case OwsFunction::copy_scratchpad: return "Copy Scratchpad";
    case OwsFunction::read_scratchpad: return "Read Scratchpad";
    case OwsFunction::read_memory: return "Read Memory";
  }
  return fmt::format("the function {:02X}", onewire::code(function));
}

bool is_ows_function(const Subject& subject, std::uint8_t byte) {
  constexpr std::uint8_t known[] = {0x44, 0x48, 0xBE, 0xF0};
  return std::find(std::begin(known), std::end(known), byte) != std::end(known) ||
         (subject.design.parasite && byte == code(onewire::Function::read_power_supply));
}

Bytes data_of(const OwsFrame& frame) {
  return {frame.bytes.begin(), frame.bytes.begin() + OwsFrame::type};
}

void send(Tester& t, OwsFunction function) {
  t.command(onewire::code(function), name_of(function));
}

OwsFrame read_selected_frame(Tester& t) {
  const auto frame = read_data<OwsFrame>(t, OwsFunction::read_scratchpad);
  if (!frame.crc_ok()) {
    t.fail("frame_crc",
           fmt::format("sent the frame {}, whose CRC should be {:02X}", hex_bytes(frame.bytes),
                       onewire::crc8(std::span(frame.bytes).first(OwsFrame::crc))),
           Reach::local, t.time_of_bit(64));
  }
  if (!frame.valid()) {
    t.fail("frame_type",
           fmt::format("sent the frame {}, with {:02X} in byte 6; that is the type, 01 to 07",
                       hex_bytes(frame.bytes), frame.bytes[OwsFrame::type]),
           Reach::local, t.time_of_bit(55));
  }
  return frame;
}

OwsMemory read_selected_memory(Tester& t) {
  return read_data<OwsMemory>(t, OwsFunction::read_memory);
}

OwsFrame read_frame(Tester& t) {
  t.skip();
  return read_selected_frame(t);
}

OwsMemory read_memory(Tester& t) {
  t.skip();
  return read_selected_memory(t);
}

OwsFrame measure(Tester& t) {
  t.skip();
  send(t, OwsFunction::convert);
  t.idle(limit::ows_busy);
  t.under(about(limit::ows_busy) + " after Convert");
  const OwsFrame frame = read_frame(t);
  t.under("");
  return frame;
}

void expect_frame(Tester& t, const OwsFrame& before) {
  const OwsFrame frame = read_frame(t);
  if (frame.bytes[OwsFrame::type] != before.bytes[OwsFrame::type]) {
    t.fail("type_changed",
           fmt::format("changed its frame's type from {:02X} to {:02X}",
                       before.bytes[OwsFrame::type], frame.bytes[OwsFrame::type]),
           Reach::local, t.time_of_bit(55));
  }
  if (data_of(frame) == data_of(before)) return;
  t.fail("data_changed",
         fmt::format("changed its frame's data from {} to {}", hex_bytes(data_of(before)),
                     hex_bytes(data_of(frame))),
         Reach::local, t.time_of_bit(47));
}

void expect_memory(Tester& t, const OwsMemory& before) {
  const OwsMemory memory = read_memory(t);
  const auto [was, is] =
      std::mismatch(before.bytes.begin(), before.bytes.end(), memory.bytes.begin());
  if (was == before.bytes.end()) return;
  const std::size_t index = was - before.bytes.begin();
  t.fail("memory_changed",
         fmt::format("sent {:02X} as byte {} of its CFG_ROM, where it had sent {:02X}", *is, index,
                     *was),
         Reach::local, t.time_of_bit(8 * index));
}

}  // namespace sensorbus::conformance
