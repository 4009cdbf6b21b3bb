// The protocol logic of a slave, in bits and bytes. It knows neither SystemC nor microseconds.
#pragma once

#include <cstdint>
#include <functional>

#include <sensorbus/tlm/onewire/rom.h>

#include "functions.h"

namespace sensorbus::onewire {

/// What a slave does in the coming slot.
enum class Turn { ignore, receive, send_zero, send_one };

/// The ROM commands, which all slaves share, and the bits of a function's bytes.
class SlaveLogic {
 public:
  SlaveLogic(Rom rom, Functions& functions) : rom_(rom), functions_(functions) {}

  void on_reset() { enter(State::rom_command); }
  /// Ignores everything until the next reset, as after power-on.
  void deselect() {
    enter(State::idle);
    if (on_deselect) on_deselect();
  }
  Turn turn() const;
  /// Ends a slot that was not ignored. `bit` matters only if it was received.
  void on_slot(bool bit);

  // For one who has heard the bits after a reset on the slave's behalf.
  void on_rom_command(std::uint8_t command);
  void on_match() { enter(State::function_command); }
  Rom rom() const { return rom_; }
  bool idle() const { return state_ == State::idle; }
  /// Whether the coming slot is the last of a function command.
  bool ends_command() const { return state_ == State::function_command && slots_ == 7; }
  /// Called at `deselect`, which the bits themselves never cause.
  std::function<void()> on_deselect;

 private:
  enum class State { idle, rom_command, read_rom, match_rom, search, function_command, reply };

  void enter(State state);
  bool shift_in(bool bit);
  void begin(Reply reply);
  void on_reply_slot(bool bit);

  Rom rom_;
  Functions& functions_;
  State state_ = State::idle;
  int slots_ = 0;  ///< since entering the state
  std::uint8_t shift_ = 0;
  Reply reply_;
};

}  // namespace sensorbus::onewire
