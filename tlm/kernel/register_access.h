// 32-bit registers over TLM-2.0, for both ends of a socket.
#pragma once

#include <cstdint>

#include <systemc>
#include <tlm>

namespace sensorbus {

/// Whether a payload is one whole, aligned register below `end`.
tlm::tlm_response_status check_register_access(const tlm::tlm_generic_payload& payload,
                                               std::uint64_t end);

/// One blocking access, which returns the value read. A refusal throws a ToolError.
std::uint32_t access_register(tlm::tlm_fw_transport_if<>& target, tlm::tlm_generic_payload& payload,
                              tlm::tlm_command command, std::uint64_t address, std::uint32_t value);
/// For an initiator that is `delay` ahead of the kernel. The target may change that.
std::uint32_t access_register(tlm::tlm_fw_transport_if<>& target, tlm::tlm_generic_payload& payload,
                              tlm::tlm_command command, std::uint64_t address, std::uint32_t value,
                              sc_core::sc_time& delay);

}  // namespace sensorbus
