#include "master.h"

#include <cstring>
#include <utility>

#include <sensorbus/tlm/kernel/register_access.h>
#include <sensorbus/tlm/kernel/sc_time.h>
#include <sensorbus/tlm/onewire/commands.h>

#include "transaction_link.h"

namespace sensorbus::onewire {
namespace {

constexpr std::uint64_t end_of_map = reg::timing + 4 * timing_fields.size();

Time MasterTiming::*timing_register(std::uint64_t address) {
  return timing_fields[(address - reg::timing) / 4].member;
}

}  // namespace

Master::Master(const sc_core::sc_module_name& name, Tap& tap, const MasterTiming& timing)
    : sc_module(name), socket("socket"), edges_(std::in_place, tap, timing), link_(*edges_) {
  socket.register_b_transport(this, &Master::b_transport);
  socket.register_transport_dbg(this, &Master::transport_dbg);
  SC_THREAD(run);
}

Master::Master(const sc_core::sc_module_name& name, TransactionLink& link)
    : sc_module(name), socket("socket"), transactions_(&link), link_(link) {
  socket.register_b_transport(this, &Master::b_transport);
  socket.register_transport_dbg(this, &Master::transport_dbg);
}

void Master::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  payload.set_response_status(check_register_access(payload, end_of_map));
  if (payload.is_response_error()) return;
  // The wire is timed exactly, so an initiator that runs ahead is caught up with first.
  if (edges_ && delay != sc_core::SC_ZERO_TIME) wait(std::exchange(delay, sc_core::SC_ZERO_TIME));

  std::uint32_t value = 0;
  if (payload.is_read()) {
    while (payload.get_address() == reg::wait && (status_ & reg::busy) != 0) wait(done());
    value = read_register(payload.get_address());
    std::memcpy(payload.get_data_ptr(), &value, sizeof value);
  } else if (payload.is_write()) {
    std::memcpy(&value, payload.get_data_ptr(), sizeof value);
    const std::uint64_t address = payload.get_address();
    if (!(edges_ ? write_register(address, value) : write_ahead(address, value, delay)))
      payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
  }
}

bool Master::write_ahead(std::uint64_t address, std::uint32_t value, sc_core::sc_time& delay) {
  const bool drives = address == reg::command || address == reg::strong_pullup;
  if (!drives || (status_ & reg::busy) != 0) return write_register(address, value);
  transactions_->resume(from_sc(delay));
  const bool taken = write_register(address, value);
  if (taken && address == reg::command) perform();
  delay = to_sc(transactions_->lead());
  if (taken && address == reg::command && done_wanted_) done_.notify(delay);
  return taken;
}

unsigned Master::transport_dbg(tlm::tlm_generic_payload& payload) {
  if (!payload.is_read() || check_register_access(payload, end_of_map) != tlm::TLM_OK_RESPONSE)
    return 0;
  const std::uint32_t value = read_register(payload.get_address());
  std::memcpy(payload.get_data_ptr(), &value, sizeof value);
  return sizeof value;
}

std::uint32_t Master::read_register(std::uint64_t address) const {
  switch (address) {
    case reg::command: return command_;
    case reg::status:
    case reg::wait: return status_;
    case reg::data: return data_;
    case reg::rom_low: return static_cast<std::uint32_t>(search_.rom().bits());
    case reg::rom_high: return static_cast<std::uint32_t>(search_.rom().bits() >> 32);
    case reg::strong_pullup: return link_.strong_pullup() ? 1 : 0;
    case reg::preset: return preset_;
    default: return static_cast<std::uint32_t>((link_.timing.*timing_register(address)).count());
  }
}

bool Master::write_register(std::uint64_t address, std::uint32_t value) {
  if ((status_ & reg::busy) != 0) return false;
  switch (address) {
    case reg::command: {
      const reg::Operation operation{value & ~reg::then_strong_pullup};
      if (operation < reg::Operation::reset || operation > reg::Operation::alarm_next) return false;
      command_ = value;
      status_ = reg::busy;
      if (edges_) start_.notify();
      return true;
    }
    case reg::data: data_ = value & 0xFF; return true;
    case reg::strong_pullup: link_.set_strong_pullup((value & 1) != 0); return true;
    case reg::preset:
      if (value >= timing_presets.size()) return false;
      preset_ = value;
      link_.timing = timing_presets[value].timing;
      return true;
    default:
      if (address < reg::timing) return false;
      link_.timing.*timing_register(address) = Time{value};
      return true;
  }
}

void Master::run() {
  while (true) {
    while ((status_ & reg::busy) == 0) wait(start_);
    perform();
    done_.notify();
  }
}

void Master::perform() {
  using reg::Operation;
  const bool strong = (command_ & reg::then_strong_pullup) != 0;
  switch (Operation{command_ & ~reg::then_strong_pullup}) {
    case Operation::reset: reset(); break;
    case Operation::write_bit: write_bits(data_, 1, strong); break;
    case Operation::write_byte: write_bits(data_, 8, strong); break;
    case Operation::read_bit: read_bits(1, strong); break;
    case Operation::read_byte: read_bits(8, strong); break;
    case Operation::search_first: search(true, false); break;
    case Operation::search_next: search(false, false); break;
    case Operation::alarm_first: search(true, true); break;
    case Operation::alarm_next: search(false, true); break;
  }
  link_.set_strong_pullup(strong);
  status_ &= ~reg::busy;
}

void Master::reset() {
  const auto [presence, shorted] = link_.reset();
  status_ |= shorted ? reg::shorted : presence ? reg::presence : 0;
}

void Master::write_bits(std::uint32_t value, int count, bool then_strong) {
  for (int i = 0; i < count; ++i) link_.write((value >> i & 1) != 0, then_strong && i == count - 1);
}

void Master::read_bits(int count, bool then_strong) {
  data_ = 0;
  for (int i = 0; i < count; ++i) data_ |= link_.read(then_strong && i == count - 1) ? 1U << i : 0;
}

void Master::search(bool first, bool alarm) {
  if (first) search_ = {};
  if (search_.finished()) return;
  reset();
  if ((status_ & reg::presence) == 0) return;
  write_bits(code(alarm ? RomCommand::alarm_search : RomCommand::search), 8, false);
  search_.begin_pass();
  for (int index = 0; index < 64; ++index) {
    const bool some_have_zero = !link_.read(false);
    const bool some_have_one = !link_.read(false);
    if (!some_have_zero && !some_have_one) {
      const bool no_alarm = alarm && first && index == 0;
      if (!no_alarm) status_ |= reg::search_error;
      return;
    }
    link_.write(search_.choose(index, some_have_zero, some_have_one), false);
  }
  search_.end_pass();
  status_ |= search_.rom().valid() ? reg::found : reg::search_error;
  if (search_.finished()) status_ |= reg::last_device;
}

}  // namespace sensorbus::onewire
