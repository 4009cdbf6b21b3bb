// One 1-Wire bus, built in SystemC: line, master, devices and monitors. Every command that
// simulates a bus builds it here, and brings its own firmware.
#pragma once

#include <memory>
#include <vector>

#include <sensorbus/models/monitors/onewire_observer.h>
#include <sensorbus/models/onewire/controller.h>
#include <sensorbus/models/onewire/plain_slave.h>
#include <sensorbus/models/onewire/transaction_link.h>
#include <sensorbus/rtl/cosim/bridge.h>
#include <sensorbus/testbenches/scenario/scenario.h>
#include <sensorbus/tlm/cable/cable_line.h>

#include "line_checks.h"

namespace sensorbus::onewire {

class Bench {
 public:
  /// `firmware` starts once the devices have had time to power up, and so do the monitors. `bus`
  /// must outlive the bench, and its RTL must have been built.
  Bench(
      const BusSpec& bus, rtl::Bridge& bridge, ViolationLog& log, Controller::Firmware firmware,
      monitors::EventSink events = [](const monitors::Event&) {});

  Tap& master_tap() { return *taps_.front(); }
  Tap& device_tap(std::size_t device) { return *taps_[device + 1]; }
  Signalling& signalling();
  Controller& controller() { return controller_.value(); }

  // Only at the bit level.
  /// Its first tap is the master's, and each device's follows.
  CableLine& line() { return cable_.value(); }
  MasterLink& master() { return controller_->link(); }
  LineChecks& checks() { return checks_.value(); }
  const LineChecks& checks() const { return checks_.value(); }

  // Null unless the device is our model of that part.
  const Ds18b20* ds18b20(std::size_t device) const { return devices_[device].ds18b20.get(); }
  Ows* ows(std::size_t device) const { return devices_[device].ows.get(); }
  const ConversionHistory* history(std::size_t device) const;

  void plug(std::size_t device, bool in);
  bool plugged_since(std::size_t device, Time time) const;
  /// Why a device cannot have answered, as "it ..."; or "".
  std::string absence(std::size_t device) const;

  /// After the simulation.
  TrafficStatistics finish() { return observer_.finish(now()); }

 private:
  struct Device {
    std::unique_ptr<Ds18b20> ds18b20;
    std::unique_ptr<PlainSlave> plain;
    std::unique_ptr<OwsSensor> sensor;
    std::unique_ptr<Ows> ows;
    std::optional<Time> plugged = 0ns;  ///< since when
  };

  void build_bit_level(rtl::Bridge& bridge, Controller::Firmware firmware);
  void build_transaction_level(rtl::Bridge& bridge, Controller::Firmware firmware);
  void add(const DeviceSpec& spec, rtl::Bridge& bridge);
  void start_observing();
  void observe(bool level);

  const BusSpec& bus_;
  ViolationLog& log_;
  std::optional<CableLine> cable_;
  std::optional<SteadyLine> steady_;
  std::optional<TransactionLink> transactions_;
  std::vector<Tap*> taps_;
  SupercapClock supercaps_;
  std::vector<Device> devices_;
  Observer observer_;
  Time start_ = 1ms;
  Time joined_ = -1s;  ///< when a device last did
  Time master_acted_{};
  bool greeting_ = false;
  std::optional<LineChecks> checks_;
  std::optional<Controller> controller_;
};

}  // namespace sensorbus::onewire
