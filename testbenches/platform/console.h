// What a master from outside the scenario works a bus through, in place of its program.
#pragma once

#include <functional>

#include <sensorbus/models/onewire/master_driver.h>
#include <sensorbus/testbenches/scenario/program.h>
#include <sensorbus/tlm/onewire/line.h>

namespace sensorbus::onewire {

class Master;

struct Console {
  MasterDriver& driver;
  Master& master;
  Tap& tap;
  /// As a program would, with the scoreboard judging it.
  std::function<void(const Step&)> perform;
  /// The same for a search, or an alarm search.
  std::function<SearchOutcome(bool alarm)> search;
};

}  // namespace sensorbus::onewire
