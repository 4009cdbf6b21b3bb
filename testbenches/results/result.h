// What a simulation or a checked recording came to. docs/results.md describes its files.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <sensorbus/models/monitors/onewire_observer.h>
#include <sensorbus/models/power/power_totals.h>
#include <sensorbus/rtl/cosim/skipping.h>
#include <sensorbus/tlm/core/violation.h>

#include "can_result.h"
#include "reading.h"
#include "tap_margins.h"

namespace sensorbus::onewire {

struct RawRead {
  Time time{};
  std::vector<std::uint8_t> bytes;
};

/// Of a device's first value, over the whole run.
struct ReadingTotals {
  std::uint64_t count = 0;
  double least = 0;
  double most = 0;
  std::optional<Reading> last;
};

struct DeviceEntry {
  std::string name;
  std::string type;
  std::optional<Rom> rom;
  Place place;
  std::string branch;
  TapMargins margins;
  std::optional<PowerTotals> power;  ///< of an OWS
  std::optional<OwsMemory> memory;   ///< as `read_memory` last read it
  ReadingTotals readings;
};

struct MasterEntry {
  TapMargins margins;
  Time held_off{};
};

struct FaultEntry {
  std::string name;
  std::string type;
  std::optional<Time> time;  ///< when it began
};

struct BusResult {
  /// A simulation lists so many readings, and so many raw reads, and counts the rest.
  static constexpr std::size_t most_listed = 10'000;
  /// What a bus at the transaction level has not shown.
  static constexpr std::string_view not_checked =
      "pulse timing, rise times, reflections and margins";

  std::string name;
  ViolationLog log;
  std::vector<DeviceEntry> devices;
  std::vector<Rom> found;
  std::vector<Rom> alarms;  ///< from the last alarm search
  std::vector<Reading> readings;
  std::vector<RawRead> raw_reads;
  TrafficStatistics traffic;
  std::optional<MasterEntry> master;  ///< none for a recording
  std::vector<FaultEntry> faults;
  std::uint64_t readings_left_out = 0;
  std::uint64_t raw_reads_left_out = 0;
  bool transaction_level = false;
  std::vector<std::string> unchecked_rules;  ///< for that reason

  struct WorstTap {
    std::optional<TapMargins::Worst> worst;
    const DeviceEntry* device = nullptr;  ///< null for the master
  };
  /// For a `TapMargins::Kind`, on a bus that has a master.
  WorstTap worst(std::size_t kind) const;
};

/// The lines of a summary on margins, power and faults.
std::string electrical_summary(const BusResult& bus);

}  // namespace sensorbus::onewire

namespace sensorbus {

/// The least of one kind of margin on one bus.
struct WorstMargin {
  std::string name;  ///< BUS.KIND
  std::string unit;
  double worst = 0;
  double limit = 0;
  double margin = 0;
  std::string at;  ///< a device or a message; "" for the master
};

struct Result {
  std::string command;
  std::string input;
  std::optional<std::uint64_t> seed;
  std::string reproduce;  ///< a shell command
  Time simulated{};
  double wall_seconds = 0;
  std::vector<onewire::BusResult> onewire;
  std::vector<can::BusResult> can;
  std::set<std::string> excused;  ///< rules that the scenario expects or allows to be broken
  std::optional<ViolationLog> expectations;
  std::vector<rtl::Placed> rtl;

  /// What every kind of bus has.
  struct Judged {
    std::string_view kind;
    std::string_view name;
    const ViolationLog& log;
    std::span<const std::string> unchecked_rules;
  };
  /// Unmet expectations count as one more.
  std::vector<Judged> buses() const;

  bool fails(const Violation& violation) const {
    return violation.severity == Severity::error && !excused.contains(violation.rule);
  }
  /// The earliest, and so the likely cause of the others; null if the result passes.
  const Violation* first_failure() const;
  bool passed() const { return first_failure() == nullptr; }
  /// What the user loses on that bus, which says more than what caused it; or "".
  std::string headline(const Judged& bus) const;
  std::vector<WorstMargin> margins() const;
  /// An amount for each second of the run.
  double rate(double amount) const { return simulated > 0ns ? amount / to_seconds(simulated) : 0; }
};

std::string to_json(const Result& result);
std::string to_junit(const Result& result);
/// For a terminal.
std::string to_summary(const Result& result);

}  // namespace sensorbus
