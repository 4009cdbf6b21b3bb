// An outside master tells nobody what it has learnt, so the scoreboard gets that from the wire.
#pragma once

#include "scoreboard.h"

namespace sensorbus::onewire {

class Eavesdropper {
 public:
  Eavesdropper(const BusSpec& bus, Scoreboard& scoreboard) : bus_(bus), scoreboard_(scoreboard) {}

  void on_event(const monitors::Event& event);
  void finish();

  bool listening = false;

 private:
  const BusSpec& bus_;
  Scoreboard& scoreboard_;
  bool finding_ = false;  ///< the ROM command is one that asks for a code
  std::optional<Time> first_search_;
  std::optional<std::size_t> device_;  ///< whose scratchpad is being read
  Time asked_{};
  Scratchpad scratchpad_;
  std::size_t bytes_ = 0;
};

}  // namespace sensorbus::onewire
