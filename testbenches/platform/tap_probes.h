// Measures the master's pulses as each tap sees them. The monitors watch the master's tap alone,
// and down a long cable a pulse may arrive longer, shorter, twice or not at all.
#pragma once

#include <deque>

#include <sensorbus/testbenches/results/result.h>

#include "frequent_rule.h"
#include "onewire_bench.h"

namespace sensorbus::onewire {

class TapProbes {
 public:
  TapProbes(const BusSpec& bus, Bench& bench, ViolationLog& log);

  /// Gives the master and each device its margins.
  void finish(BusResult& result);

 private:
  /// A pulse as the master drove it.
  struct Sent {
    Pulse kind = Pulse::reset;
    Time start{};
    Time low{};
    Time recovery = Time::max();  ///< before it
    bool overdrive = false;
  };

  /// It stands for all taps that see the same voltage through the same thresholds.
  struct Probe {
    std::size_t index;  ///< of its tap; 0 is the master's
    Tap& tap;
    const TapSpec& spec;
    std::string name;
    TapMargins margins;
    Extremes span;  ///< since its last edge
    Sent seen;      ///< the pulse of its last fall
    Time fall{};
    std::optional<Time> rise;
    Time away_until{};
    int falls = 0;  ///< since the master's last pulse began
    bool first_low = false;
    std::optional<double> unrisen;  ///< the peak, if it was still low when that pulse began
  };

  void attach();
  void on_pulse(Pulse kind);
  void on_fall(Probe& probe);
  void on_rise(Probe& probe);
  void close(Probe& probe);
  void update_span(Probe& probe);
  bool excused(const Probe& probe, Time since) const;
  void time(Probe& probe, TapMargins::Kind kind, Time seen, Time driven, Time limit);

  const BusSpec& bus_;
  Bench& bench_;
  ViolationLog& log_;
  FrequentRule missed_pulse_{log_, rule::missed_pulse};
  FrequentRule extra_pulse_{log_, rule::extra_pulse};
  FrequentRule timing_{log_, rule::tap_timing};
  FrequentRule marginal_timing_{log_, rule::tap_timing_marginal};
  std::deque<Probe> probes_;
  std::vector<const Probe*> probe_of_device_;
  std::optional<Sent> sent_;
};

}  // namespace sensorbus::onewire
