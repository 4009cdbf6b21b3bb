#include "can_bits.h"

#include <bitset>

#include <sensorbus/tlm/can/candump.h>

namespace sensorbus::can {
namespace {

std::string binary(std::uint32_t value, std::size_t width) {
  return std::bitset<32>(value).to_string().substr(32 - width);
}

}  // namespace

Frame frame_of(const std::string& text) {
  const auto line = std::make_shared<const std::string>("(0.0) can0 " + text);
  return CandumpReader({.text = line}).next().value_or(LoggedFrame{}).frame;
}

std::string fields_of(const Frame& frame) {
  const std::string rtr = frame.remote ? "1" : "0";
  std::string bits =
      frame.id.extended ? "0" + binary(frame.id.value >> 18, 11) + "11" + binary(frame.id.value, 18)
                        : "0" + binary(frame.id.value, 11);
  bits += rtr + "00" + binary(frame.dlc, 4);
  for (int i = 0; i < frame.size(); ++i) bits += binary(frame.data[i], 8);
  return bits;
}

std::string with_crc(const std::string& fields) {
  const std::string generator = "1100010110011001";
  std::string rest = fields + zeros(15);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (rest[i] == '0') continue;
    for (std::size_t j = 0; j < generator.size(); ++j)
      rest[i + j] = rest[i + j] == generator[j] ? '0' : '1';
  }
  return fields + rest.substr(fields.size());
}

std::string stuffed(const std::string& bits) {
  std::string wire;
  for (const char bit : bits) {
    wire += bit;
    if (wire.ends_with("00000") || wire.ends_with("11111")) wire += bit == '0' ? '1' : '0';
  }
  return wire;
}

std::string body_of(const Frame& frame) {
  return stuffed(with_crc(fields_of(frame)));
}

std::string wire_of(const Frame& frame) {
  return body_of(frame) + acknowledged_tail;
}

}  // namespace sensorbus::can
