// Keeps a monitor's statistics as its net is played.
#pragma once

#include "monitor_net.h"
#include "statistics.h"

namespace sensorbus::monitors {

class Ledger {
 public:
  explicit Ledger(const MonitorNet& monitor);

  /// Whether it matters when a transition fires, and not only how often.
  bool needs_time(petri::TransitionId transition) const {
    return entries_[transition].opens != none || entries_[transition].extends != none;
  }
  void add_firings(petri::TransitionId transition, std::uint64_t count) {
    entries_[transition].firings += count;
  }
  void on_firing(petri::TransitionId transition, Time time) {
    Entry& entry = entries_[transition];
    ++entry.firings;
    if (entry.extends != none) spans_[entry.extends].extended = time;
    if (entry.opens != none) reopen(spans_[entry.opens], time);
  }
  /// For a count whose name ends with an event's value.
  void count(const std::string& name) { ++counts_[name]; }

  /// The number of a place's `time` statistic, if it has one.
  std::optional<std::size_t> timer_of(petri::PlaceId place) const;
  /// So many more of a timer's places are marked from now on.
  void mark(std::size_t timer, int places, Time time);

  MonitorStatistics finish(Time end);

 private:
  static constexpr std::size_t none = SIZE_MAX;

  struct Entry {
    std::uint64_t firings = 0;
    std::size_t opens = none;
    std::size_t extends = none;
  };
  struct Span {
    std::string name;
    std::optional<Time> opened;
    std::optional<Time> extended;
    Durations durations;
  };
  struct MarkedTime {
    std::string name;
    int marked_places = 0;
    Time since{};
    Time total{};
  };

  static void reopen(Span& span, Time time);

  const MonitorNet& monitor_;
  std::vector<Entry> entries_;  ///< for each transition
  std::vector<Span> spans_;
  std::vector<MarkedTime> timers_;
  std::vector<std::size_t> timer_of_;
  std::map<std::string, std::uint64_t> counts_;
};

}  // namespace sensorbus::monitors
