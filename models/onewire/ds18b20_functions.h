// The DS18B20's function commands, scratchpad and EEPROM. Its host keeps the time.
#pragma once

#include <sensorbus/tlm/onewire/commands.h>
#include <sensorbus/tlm/onewire/scratchpad.h>

#include "slave_logic.h"

namespace sensorbus::onewire {

class Ds18b20Functions final : public Functions {
 public:
  /// The defaults are the factory's.
  struct Eeprom {
    std::int8_t alarm_high = 75;
    std::int8_t alarm_low = 70;
    std::uint8_t config = config_for(12);
  };

  /// Answers each `begin` later, with `end_conversion` or `end_copy`.
  class Host {
   public:
    virtual ~Host() = default;
    virtual void begin_conversion(int resolution) = 0;
    virtual void begin_copy() = 0;
    virtual void on_read() {}
  };

  Ds18b20Functions(Host& host, const Eeprom& eeprom, bool parasite);

  void power_on();
  void end_conversion(Celsius temperature);
  void end_copy(bool written = true);
  bool converting() const { return converting_; }

  Reply on_function(std::uint8_t command) override;
  void on_byte(std::size_t index, std::uint8_t byte) override;
  bool status() const override;
  bool alarm() const override { return alarm_; }

 private:
  Eeprom settings() const;
  void recall();

  Host& host_;
  Eeprom eeprom_;
  bool parasite_;
  Scratchpad scratchpad_;
  Eeprom being_copied_;
  Function function_{};
  int conversion_resolution_ = 12;
  bool converting_ = false;
  bool copying_ = false;
  bool alarm_ = false;
};

}  // namespace sensorbus::onewire
