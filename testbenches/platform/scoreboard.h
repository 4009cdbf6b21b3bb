// Compares what the firmware learnt with the truth. A reading with a good CRC can still be wrong
// or stale, and a search can end cleanly with half the devices.
#pragma once

#include <map>
#include <set>
#include <vector>

#include <sensorbus/models/onewire/master_driver.h>
#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/testbenches/scenario/rules.h>
#include <sensorbus/testbenches/scenario/scenario.h>

#include "logbook.h"
#include "onewire_bench.h"

namespace sensorbus::onewire {

class Scoreboard {
 public:
  /// `bench` need not be built until the first call.
  Scoreboard(const BusSpec& bus, const Bench& bench, BusResult& result, Logbook& logbook);

  /// Gets each reading that the firmware takes for good, right or wrong.
  std::function<void(const Reading&)> on_reading;

  /// The index of the device that has this code.
  std::optional<std::size_t> device_with(Rom rom) const;
  /// The models whose alarm flag is set.
  std::set<Rom> alarms() const;

  /// Sees the conversions that raw steps ask for.
  void on_event(const monitors::Event& event);
  /// One device, or all, was told to convert between `asked` and now.
  void on_convert(Time asked, std::optional<std::size_t> device);
  bool was_asked_to_convert(std::size_t device) const { return requests_[device].has_value(); }
  void note_found(Rom rom);
  void on_reset(Presence presence);
  /// The wire showed no answer to the last reset, which `on_reset` may have been told already.
  void on_unanswered_reset();
  /// An outside master has searched, but need not have looked for every device.
  void warn_of_unfound(Time since);
  void on_search(const SearchOutcome& outcome, Time asked);
  void on_alarm_search(const SearchOutcome& outcome, const std::set<Rom>& alarms_before);
  void on_read_rom(Rom rom);
  /// What a read of a device's scratchpad, begun at `asked`, returned.
  void on_scratchpad(std::size_t device, const Scratchpad& scratchpad, Time asked);
  void on_frame(std::size_t device, const OwsFrame& frame, Time asked);
  void on_memory(std::size_t device, const OwsMemory& memory);
  void on_raw_read(std::vector<std::uint8_t> bytes) { logbook_.add({now(), std::move(bytes)}); }
  void on_unreadable(std::size_t device, std::string_view why);

 private:
  struct Request {
    Time asked;
    Time sent;
  };

  std::vector<std::size_t> plugged_since(Time time) const;
  /// "; as for NAME, it ...", or "".
  std::string first_absence(const std::vector<std::size_t>& devices) const;
  std::string circumstances() const;
  std::string missed_of(std::vector<std::size_t> devices, const std::set<Rom>& found) const;
  void report_no_presence(Time since, bool just_now);
  std::string flaw_of(std::size_t device, std::span<const std::uint8_t> bytes) const;
  void judge(std::size_t device, Time asked, std::span<const Curve* const> truths,
             Reading& reading);
  void keep(std::size_t device, Reading reading);
  std::string diagnose(std::size_t device, const Reading& reading) const;
  void report(rule::Rule rule, std::string message) const;

  const BusSpec& bus_;
  const Bench& bench_;
  BusResult& result_;
  Logbook& logbook_;
  std::map<Rom, std::size_t> devices_;
  std::set<Rom> found_;
  std::vector<std::optional<Request>> requests_;  ///< each device's last Convert
  std::set<std::size_t> unchecked_;
  Time last_reset_{};
  std::optional<Time> unanswered_;  ///< when `on_reset` last heard of no presence
  std::uint64_t answered_ = 0;      ///< resets
  bool searching_ = false;
};

}  // namespace sensorbus::onewire
