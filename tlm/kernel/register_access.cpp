#include "register_access.h"

#include <fmt/core.h>

#include <sensorbus/tlm/core/error.h>

namespace sensorbus {

tlm::tlm_response_status check_register_access(const tlm::tlm_generic_payload& payload,
                                               std::uint64_t end) {
  if (payload.get_byte_enable_ptr() != nullptr) return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  if (payload.get_address() >= end || payload.get_address() % 4 != 0) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  const bool streamed = payload.get_streaming_width() != 0 && payload.get_streaming_width() < 4;
  return payload.get_data_length() == 4 && !streamed ? tlm::TLM_OK_RESPONSE
                                                     : tlm::TLM_BURST_ERROR_RESPONSE;
}

std::uint32_t access_register(tlm::tlm_fw_transport_if<>& target, tlm::tlm_generic_payload& payload,
                              tlm::tlm_command command, std::uint64_t address,
                              std::uint32_t value) {
  sc_core::sc_time delay;
  return access_register(target, payload, command, address, value, delay);
}

std::uint32_t access_register(tlm::tlm_fw_transport_if<>& target, tlm::tlm_generic_payload& payload,
                              tlm::tlm_command command, std::uint64_t address, std::uint32_t value,
                              sc_core::sc_time& delay) {
  payload.set_command(command);
  payload.set_address(address);
  payload.set_data_ptr(reinterpret_cast<unsigned char*>(&value));
  payload.set_data_length(sizeof value);
  payload.set_streaming_width(sizeof value);
  payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  target.b_transport(payload, delay);
  payload.set_data_ptr(nullptr);
  if (payload.is_response_error()) {
    throw ToolError(fmt::format("an access to register {:#04x} was refused: {}", address,
                                payload.get_response_string()));
  }
  return value;
}

}  // namespace sensorbus
