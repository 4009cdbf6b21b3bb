// A slave that is its function commands and no more: it needs no power, and keeps no time.
#pragma once

#include <memory>

#include "slave_link.h"

namespace sensorbus::onewire {

/// The DS2401 silicon serial number has a ROM code, and no function commands.
class Ds2401 final : public Functions {
  bool answers_ds2400_read_rom() const override { return true; }
};

class PlainSlave {
 public:
  PlainSlave(Tap& tap, Rom rom, Corner corner = Corner::typical,
             std::unique_ptr<Functions> functions = std::make_unique<Ds2401>())
      : functions_(std::move(functions)),
        logic_(rom, *functions_),
        link_(tap, slave_timing(corner), logic_) {}

  SlaveLink& link() { return link_; }

 private:
  std::unique_ptr<Functions> functions_;
  SlaveLogic logic_;
  SlaveLink link_;
};

}  // namespace sensorbus::onewire
