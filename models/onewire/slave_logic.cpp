#include "slave_logic.h"

#include <sensorbus/tlm/onewire/commands.h>

namespace sensorbus::onewire {
namespace {

Turn send(bool bit) {
  return bit ? Turn::send_one : Turn::send_zero;
}

}  // namespace

Turn SlaveLogic::turn() const {
  switch (state_) {
    case State::idle: return Turn::ignore;
    case State::read_rom: return send(rom_.bit(slots_));
    case State::search:  // each bit takes three slots: itself, its complement, the master's choice
      if (slots_ % 3 == 2) return Turn::receive;
      return send(rom_.bit(slots_ / 3) == (slots_ % 3 == 0));
    case State::reply:
      if (reply_.kind == Reply::Kind::status) return send(functions_.status());
      if (reply_.kind == Reply::Kind::receive) return Turn::receive;
      return send((reply_.bytes[slots_ / 8] >> (slots_ % 8) & 1) != 0);
    default: return Turn::receive;
  }
}

void SlaveLogic::on_slot(bool bit) {
  switch (state_) {
    case State::idle: break;
    case State::rom_command:
      if (shift_in(bit)) on_rom_command(shift_);
      break;
    case State::read_rom:
      if (++slots_ == 64) enter(State::function_command);
      break;
    case State::match_rom:
      if (bit != rom_.bit(slots_)) return enter(State::idle);
      if (++slots_ == 64) enter(State::function_command);
      break;
    case State::search:
      if (slots_ % 3 == 2 && bit != rom_.bit(slots_ / 3)) return enter(State::idle);
      if (++slots_ == 3 * 64) enter(State::function_command);
      break;
    case State::function_command:
      if (shift_in(bit)) begin(functions_.on_function(shift_));
      break;
    case State::reply: on_reply_slot(bit); break;
  }
}

void SlaveLogic::on_rom_command(std::uint8_t command) {
  switch (RomCommand{command}) {
    case RomCommand::read: return enter(State::read_rom);
    case RomCommand::match: return enter(State::match_rom);
    case RomCommand::skip: return enter(State::function_command);
    case RomCommand::search: return enter(State::search);
    case RomCommand::alarm_search: return enter(functions_.alarm() ? State::search : State::idle);
    case RomCommand::read_ds2400:
      return enter(functions_.answers_ds2400_read_rom() ? State::read_rom : State::idle);
    default: return enter(State::idle);
  }
}

void SlaveLogic::begin(Reply reply) {
  reply_ = std::move(reply);
  enter(reply_.kind == Reply::Kind::status || !reply_.bytes.empty() ? State::reply : State::idle);
}

void SlaveLogic::on_reply_slot(bool bit) {
  if (reply_.kind == Reply::Kind::status || !shift_in(bit)) return;
  const auto bytes = static_cast<std::size_t>(slots_ / 8);
  if (reply_.kind == Reply::Kind::receive) functions_.on_byte(bytes - 1, shift_);
  if (bytes == reply_.bytes.size()) begin(functions_.on_reply_end());
}

void SlaveLogic::enter(State state) {
  state_ = state;
  slots_ = 0;
}

// Returns whether that completed a byte.
bool SlaveLogic::shift_in(bool bit) {
  shift_ = static_cast<std::uint8_t>(shift_ >> 1 | (bit ? 0x80 : 0));
  return ++slots_ % 8 == 0;
}

}  // namespace sensorbus::onewire
