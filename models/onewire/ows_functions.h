// The OWS's function commands and memories. Its host keeps the time and the power.
#pragma once

#include <array>

#include <sensorbus/tlm/onewire/ows_frame.h>

#include "ows_filter.h"
#include "slave_logic.h"

namespace sensorbus::onewire {

class OwsFunctions final : public Functions {
 public:
  class Host {
   public:
    virtual ~Host() = default;
    /// It answers later, with `end_conversion`.
    virtual void begin_conversion() = 0;
    virtual Volts supply() = 0;
    virtual void on_read() {}
  };

  OwsFunctions(Host& host, const OwsMemory& memory, OwsFilterSpec filter)
      : host_(host), memory_(memory), filters_{OwsFilter(filter), OwsFilter(filter)} {}

  void power_on();
  void end_conversion(const OwsValues& measured);
  const OwsValues& values() const { return values_; }

  Reply on_function(std::uint8_t command) override;

 private:
  Host& host_;
  OwsMemory memory_;
  std::array<OwsFilter, 2> filters_;
  OwsValues values_{};
  OwsValues copied_{};  ///< in flash
};

}  // namespace sensorbus::onewire
