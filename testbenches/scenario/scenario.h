// A scenario as typed data, checked and complete. docs/scenario.md is the reference for its file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <sensorbus/models/monitors/monitor_net.h>
#include <sensorbus/models/onewire/ds18b20.h>
#include <sensorbus/models/onewire/front_end.h>
#include <sensorbus/models/onewire/ows.h>
#include <sensorbus/models/onewire/plain_slave.h>
#include <sensorbus/rtl/cosim/design.h>
#include <sensorbus/rtl/cosim/skipping.h>
#include <sensorbus/tlm/onewire/commands.h>

#include "can_scenario.h"
#include "expectations.h"
#include "fault.h"
#include "program.h"
#include "temperature_curve.h"

namespace sensorbus::onewire {

struct Console;

struct MasterSpec {
  TapSpec tap;
  MasterTiming timing = timing_presets.front().timing;
  Speed speed = Speed::standard;
  Program program;
  FrontEnd front_end;
  /// If set, it works the bus in place of the program.
  std::function<void(const Console&)> outside;
};

/// A DS2401, or a model that the user has registered.
struct PlainSpec {
  Corner corner = Corner::typical;
  std::string type = "ds2401";
  std::uint8_t family = ds2401_family;
  std::function<std::unique_ptr<Functions>()> make = [] { return std::make_unique<Ds2401>(); };
};

struct OwsDeviceSpec {
  OwsSpec module;
  OwsMemory memory;
  OwsSensor::Demand demand;
};

/// What an OWS, ours or a design, has to report.
struct OwsTruth {
  Measurand measurand = Measurand::humidity;
  std::array<Curve, 2> values;
};

struct RtlSpec {
  rtl::Design design;
  std::int32_t power_up_seed = 0;
  /// With --waves, the span in which the design's own signals are recorded.
  std::optional<std::pair<Time, Time>> trace;

  // `prepare` sets these.
  std::string library;
  std::string trace_file;
  std::string coverage_file;
};

/// In the order of `DeviceSpec::model`.
inline const std::vector<std::string> device_types = {"ds18b20", "ds2401", "ows", "rtl"};

struct DeviceSpec {
  std::string name;
  Origin origin;
  TapSpec tap;
  std::optional<Rom> rom;  ///< none only for RTL that has yet to be asked, or did not say
  /// None if the device measures nothing, or if nobody knows what its RTL should report.
  std::optional<TemperatureCurve> temperature;
  std::variant<Ds18b20Spec, PlainSpec, OwsDeviceSpec, RtlSpec> model;
  std::optional<OwsTruth> ows_truth;

  const std::string& type() const {
    const auto* plain = std::get_if<PlainSpec>(&model);
    return plain != nullptr ? plain->type : device_types[model.index()];
  }
  bool claims(rtl::Profile profile) const {
    const auto* rtl = std::get_if<RtlSpec>(&model);
    return rtl != nullptr && rtl->design.profile == profile;
  }
  bool is_thermometer() const {
    return std::holds_alternative<Ds18b20Spec>(model) || claims(rtl::Profile::ds18b20);
  }
  bool is_ows() const {
    return std::holds_alternative<OwsDeviceSpec>(model) || claims(rtl::Profile::ows);
  }
  bool measures() const { return is_thermometer() || is_ows(); }
};

/// Which line voltages --waves records, besides the master's.
struct VoltageTrace {
  Time from{};
  Time until = Time::max();
  std::vector<std::size_t> devices;
};

/// How much of a bus is simulated; see docs/transaction-level.md.
enum class Level { bit, transaction };

struct BusSpec {
  std::string name;
  LineSpec line;
  MasterSpec master;
  std::vector<DeviceSpec> devices;
  monitors::MonitorNets monitors;
  std::vector<std::string> branch_names;  ///< of `line.branches`
  std::vector<Fault> faults;
  VoltageTrace trace;
  Level level = Level::bit;
};

/// Throws an InputError if two devices share a ROM code.
void check_distinct_roms(const BusSpec& bus);

}  // namespace sensorbus::onewire

namespace sensorbus {

struct Scenario {
  std::string file;
  std::uint64_t seed = 1;
  std::optional<Time> duration;
  SeverityChanges severities;
  std::optional<Expectations> expect;
  std::vector<onewire::BusSpec> onewire;
  std::vector<can::BusSpec> can;
  std::vector<rtl::Placed> rtl;  ///< `prepare` sets it

  /// A bus that has no waves to record, or null.
  const onewire::BusSpec* at_transaction_level() const {
    const auto bus =
        std::ranges::find(onewire, onewire::Level::transaction, &onewire::BusSpec::level);
    return bus != onewire.end() ? &*bus : nullptr;
  }
};

/// Throws an InputError that names the file, the line and the cause.
Scenario read_scenario(const Setting& root);

}  // namespace sensorbus
