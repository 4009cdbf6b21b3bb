// The DS18B20 thermometer on a tap: its logic, its link layer and the time its work takes.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include <sensorbus/models/power/reservoir.h>

#include "conversion_history.h"
#include "ds18b20_functions.h"
#include "slave_link.h"

namespace sensorbus::onewire {

struct Ds18b20Spec {
  Corner corner = Corner::typical;
  bool parasite = false;
  Ds18b20Functions::Eeprom eeprom;
  std::optional<Time> conversion_time;  ///< at 12 bits, in place of the corner's
};

class Ds18b20 final : private Ds18b20Functions::Host {
 public:
  using Thermometer = std::function<Celsius(Time)>;

  enum class BrownOut {
    sagged,    ///< a Convert or a Copy failed
    starved,   ///< it restarted during one
    long_low,  ///< it restarted, as the line was low for too long
  };

  Ds18b20(Tap& tap, Rom rom, const Ds18b20Spec& spec, Thermometer thermometer);

  const ConversionHistory& history() const { return history_; }
  bool alarm() const { return functions_.alarm(); }
  SlaveLink& link() { return link_; }

  std::function<void(BrownOut)> on_brown_out;

 private:
  void begin_conversion(int resolution) override;
  void begin_copy() override;
  void on_read() override { history_.last_read = history_.held; }
  void end_conversion();
  void end_copy();
  bool end_work();
  void on_loss(Reservoir::Loss loss);
  void restart();

  Ds18b20Spec spec_;
  Thermometer thermometer_;
  std::unique_ptr<Reservoir> reservoir_;  ///< on parasite power
  Ds18b20Functions functions_;
  SlaveLogic logic_;
  SlaveLink link_;
  Timer conversion_;
  Timer copy_;
  ConversionHistory history_;
  bool away_ = false;  ///< it was parted from the master, and has not seen the line high since
};

}  // namespace sensorbus::onewire
