// A master together with the processor that runs its firmware: an ordinary TLM-2.0 initiator bound
// to the master's socket. This header keeps SystemC out of the code that uses it.
#pragma once

#include <functional>
#include <memory>

#include <sensorbus/tlm/onewire/line.h>

#include "master_driver.h"
#include "master_link.h"

namespace sensorbus::onewire {

class Master;
class TransactionLink;

class Controller {
 public:
  using Firmware = std::function<void(MasterDriver&)>;

  /// `firmware` starts with the simulation, in a thread of its own.
  Controller(Tap& tap, const MasterTiming& timing, Firmware firmware);
  Controller(TransactionLink& link, Firmware firmware);
  ~Controller();

  Master& master();
  /// For the master's front end, and for probes. Only at the bit level.
  MasterLink& link();

 private:
  struct Modules;
  std::unique_ptr<Modules> modules_;
};

}  // namespace sensorbus::onewire
