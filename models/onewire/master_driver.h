// What firmware would be: 1-Wire operations as reads and writes of the master's registers. Each
// call returns when the operation is over, so it must come from a SystemC thread.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <sensorbus/tlm/core/register_port.h>
#include <sensorbus/tlm/onewire/master_registers.h>
#include <sensorbus/tlm/onewire/rom.h>
#include <sensorbus/tlm/onewire/scratchpad.h>
#include <sensorbus/tlm/onewire/timing.h>

namespace sensorbus::onewire {

enum class Presence { present, absent, shorted };

struct SearchOutcome {
  std::vector<Rom> found;
  Presence presence = Presence::present;  ///< at the last reset
  bool broke_off = false;                 ///< a pass got no answer, or an invalid code
};

class MasterDriver {
 public:
  class Port : public RegisterPort {
   public:
    virtual void sleep(Time duration) = 0;
    /// Waits out any time that the master has annotated.
    virtual void catch_up() {}
  };

  explicit MasterDriver(Port& port) : port_(port) {}

  Presence reset();
  void write_bit(bool bit);
  bool read_bit();
  /// With `then_strong`, the strong pull-up is on from the last byte to the next operation.
  void write(std::span<const std::uint8_t> bytes, bool then_strong = false);
  void write(std::initializer_list<std::uint8_t> bytes, bool then_strong = false) {
    write(std::span(bytes), then_strong);
  }
  std::vector<std::uint8_t> read(std::size_t count);
  /// Match ROM with its code, after a reset.
  void match(Rom rom);
  /// Read ROM, after a reset.
  Rom read_rom();
  /// Read Scratchpad, after a ROM command.
  Scratchpad read_scratchpad();
  SearchOutcome search(bool alarm = false);

  void set_strong_pullup(bool on);
  void set_timing(const MasterTiming& timing);
  void sleep(Time duration) { port_.sleep(duration); }

 private:
  // These may leave the firmware ahead of the kernel.
  std::uint32_t perform(reg::Operation operation, bool then_strong = false);
  void send(std::uint8_t byte, bool then_strong = false);
  void receive(std::span<std::uint8_t> bytes);

  Port& port_;
};

}  // namespace sensorbus::onewire
