// The DS2401 silicon serial number: a ROM code, and no function commands.
#pragma once

#include "slave_link.h"

namespace sensorbus::onewire {

class Ds2401 final : private Functions {
 public:
  Ds2401(Tap& tap, Rom rom, Corner corner = Corner::typical)
      : logic_(rom, *this), link_(tap, slave_timing(corner), logic_) {}

  SlaveLink& link() { return link_; }

 private:
  bool answers_ds2400_read_rom() const override { return true; }

  SlaveLogic logic_;
  SlaveLink link_;
};

}  // namespace sensorbus::onewire
