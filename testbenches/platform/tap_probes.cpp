#include "tap_probes.h"

#include <cmath>

#include <fmt/core.h>

namespace sensorbus::onewire {
namespace {

using Kind = TapMargins::Kind;

// A slave samples somewhere between the first two.
struct Needs {
  Time longest_one;
  Time shortest_zero;
  Time shortest_reset;
  Time recovery = 1us;
};

constexpr Needs standard{slave_timing(Corner::fast).sample, slave_timing(Corner::slow).sample,
                         slave_timing(Corner::slow).shortest_reset};
constexpr Needs overdrive{2us, 6us, 48us};

// As in the monitors, a miss of up to a tenth is only a warning. One within the accuracy of the
// line's model is none.
Severity severity_of(Kind kind, Time time, Time limit) {
  const Time miss = TapMargins::kinds[kind].at_most ? time - limit : limit - time;
  return miss <= std::min<Time>(100ns, limit / 100) ? Severity::off
         : miss <= limit / 10                       ? Severity::warning
                                                    : Severity::error;
}

std::string_view phrase_for(Kind kind) {
  if (kind == Kind::write1_low) return "a write-1 is low";
  if (kind == Kind::write0_low) return "a write-0 is low";
  return kind == Kind::reset_low ? "a reset is low" : "the line is high between pulses";
}

std::string_view name_of(Pulse pulse) {
  constexpr std::string_view names[] = {"reset", "write-0", "write-1", "read"};
  return names[static_cast<int>(pulse)];
}

}  // namespace

TapProbes::TapProbes(const BusSpec& bus, Bench& bench, ViolationLog& log)
    : bus_(bus), bench_(bench), log_(log) {
  bench.master().on_pulse([this](Pulse kind) { on_pulse(kind); });
  bench.master_tap().on_pull([this](bool pulling) {
    if (pulling || !sent_) return;
    sent_->low = now() - sent_->start;
  });
}

void TapProbes::attach() {
  const bool fixed = std::none_of(bus_.faults.begin(), bus_.faults.end(), [](const Fault& fault) {
    return fault.kind == Fault::Kind::cut || !fault.devices.empty();
  });
  probes_.push_back({0, bench_.master_tap(), bus_.master.tap, "the master"});
  for (std::size_t i = 0; i < bus_.devices.size(); ++i) {
    const TapSpec& spec = bus_.devices[i].tap;
    const auto like = std::find_if(probes_.begin(), probes_.end(), [&](const Probe& probe) {
      return fixed && bench_.line().together(probe.index, i + 1) &&
             probe.spec.low_threshold == spec.low_threshold &&
             probe.spec.high_threshold == spec.high_threshold;
    });
    probe_of_device_.push_back(like != probes_.end()
                                   ? &*like
                                   : &probes_.emplace_back(Probe{i + 1, bench_.device_tap(i), spec,
                                                                 bus_.devices[i].name}));
  }
  for (Probe& probe : probes_) {
    probe.tap.listen([this, &probe](bool level) { level ? on_rise(probe) : on_fall(probe); });
    probe.tap.on_connection([&probe](bool) { probe.away_until = now() + 1ms; });
  }
}

bool TapProbes::excused(const Probe& probe, Time since) const {
  return !probe.tap.connected() || probe.away_until > since ||
         bench_.checks().disturbed_since(since);
}

void TapProbes::update_span(Probe& probe) {
  const double highest = probe.margins.extremes.highest;
  const Extremes extremes = bench_.line().take_extremes(probe.index);
  if (extremes.lowest > extremes.highest || !probe.tap.connected()) return;
  for (const double volts : {extremes.lowest, extremes.highest}) {
    probe.span.add(volts);
    probe.margins.extremes.add(volts);
  }
  // The DS18B20's absolute maximum is 6 V. Our drivers switch at once and our cables have no skin
  // effect, so a small overshoot may be the model's own.
  const double most = std::max(6.0, 1.5 * bus_.line.supply.value);
  if (probe.index == 0 || highest > most || extremes.highest <= most) return;
  rule::report(
      log_, rule::overshoot, now(),
      fmt::format("the line at {} overshoots to {:.1f} V; a DS18B20 is rated for 6 V at most",
                  probe.name, extremes.highest));
}

void TapProbes::on_pulse(Pulse kind) {
  if (probes_.empty()) attach();
  for (Probe& probe : probes_) {
    if (sent_ && probe.falls == 0) close(probe);
    if (sent_ && probe.seen.start == sent_->start) probe.seen = *sent_;
    probe.falls = 0;
    probe.unrisen.reset();
    if (probe.tap.level()) continue;
    update_span(probe);
    probe.unrisen = probe.span.highest;
    if (probe.tap.pulled_low()) probe.away_until = now() + 1ns;  // a slave is to blame
  }
  sent_ = {kind, now(), 0ns, sent_ ? now() - sent_->start - sent_->low : Time::max(),
           bench_.master().timing.write0_low < 20us};
}

// The tap saw nothing of the last pulse.
void TapProbes::close(Probe& probe) {
  if (excused(probe, sent_->start)) return;
  update_span(probe);
  if (probe.unrisen) {
    probe.margins.note(Kind::high_level, *probe.unrisen, probe.spec.high_threshold.value,
                       sent_->start);
    if (probe.index == 0) return;  // LineChecks has said so
  } else {
    probe.margins.note(Kind::low_level, probe.span.lowest, probe.spec.low_threshold.value,
                       sent_->start);
  }
  missed_pulse_.report(sent_->start, [&] {
    const std::string why =
        probe.unrisen ? fmt::format("had risen only to {:.2f} V before it, and must pass {}",
                                    std::floor(*probe.unrisen * 100) / 100,
                                    to_text(probe.spec.high_threshold))
                      : fmt::format("fell only to {:.2f} V in its {}, and must go under {}",
                                    std::ceil(probe.span.lowest * 100) / 100,
                                    to_short_text(sent_->low), to_text(probe.spec.low_threshold));
    return fmt::format("{} missed a {} pulse: the line there {}", probe.name, name_of(sent_->kind),
                       why);
  });
  probe.span = {};
}

void TapProbes::on_fall(Probe& probe) {
  update_span(probe);
  const Extremes span = std::exchange(probe.span, {});
  const Sent& sent = probe.seen = sent_.value();
  probe.fall = now();
  probe.first_low = ++probe.falls == 1;
  if (excused(probe, probe.rise.value_or(sent.start))) return;
  if (probe.first_low) {
    probe.margins.note(Kind::high_level, span.highest, probe.spec.high_threshold.value, now());
    if (probe.rise)
      time(probe, Kind::recovery, now() - *probe.rise, sent.recovery, standard.recovery);
  } else if (sent.kind != Pulse::reset && now() - sent.start < 120us) {
    extra_pulse_.report(now(), [&] {
      return fmt::format("the line at {} fell a second time, {} into a {} slot", probe.name,
                         to_short_text(now() - sent.start), name_of(sent.kind));
    });
  }
}

void TapProbes::on_rise(Probe& probe) {
  update_span(probe);
  const Extremes span = std::exchange(probe.span, {});
  probe.rise = now();
  // A low that spans two pulses is the missed second one's to report.
  const bool late = probe.seen.start != sent_->start;
  const bool whole = !late || sent_->low == 0ns;
  if (excused(probe, probe.seen.start) || !whole) return;
  if (probe.first_low || (probe.index == 0 && probe.seen.kind == Pulse::reset))
    probe.margins.note(Kind::low_level, span.lowest, probe.spec.low_threshold.value, now());
  if (!std::exchange(probe.first_low, false)) return;
  const Sent& sent = late ? probe.seen : *sent_;
  const Needs& needs = sent.overdrive ? overdrive : standard;
  const Time low = now() - probe.fall;
  switch (sent.kind) {
    case Pulse::write1: return time(probe, Kind::write1_low, low, sent.low, needs.longest_one);
    case Pulse::write0: return time(probe, Kind::write0_low, low, sent.low, needs.shortest_zero);
    case Pulse::reset: return time(probe, Kind::reset_low, low, sent.low, needs.shortest_reset);
    case Pulse::read:
      if (probe.index != 0 || bench_.checks().device_pulled()) return;
      probe.margins.note(Kind::read1_low, to_seconds(now() - sent.start),
                         to_seconds(bench_.master().timing.sample), now());
  }
}

// What is wrong at the master's own tap, or in the pulse as driven, the monitors report.
void TapProbes::time(Probe& probe, Kind kind, Time seen, Time driven, Time limit) {
  probe.margins.note(kind, to_seconds(seen), to_seconds(limit), now());
  const Severity severity = severity_of(kind, seen, limit);
  if (probe.index == 0 || severity <= severity_of(kind, driven, limit)) return;
  (severity == Severity::error ? timing_ : marginal_timing_).report(now(), [&] {
    return fmt::format("at {}, {} for {}; a slave needs {} {}", probe.name, phrase_for(kind),
                       to_short_text(seen),
                       TapMargins::kinds[kind].at_most ? "at most" : "at least", to_text(limit));
  });
}

void TapProbes::finish(BusResult& result) {
  TapMargins& master = result.master.emplace().margins = bench_.checks().margins();
  if (probes_.empty()) return;
  for (const Kind kind : {Kind::low_level, Kind::high_level, Kind::read1_low})
    master.worst[kind] = probes_.front().margins.worst[kind];
  master.extremes = probes_.front().margins.extremes;
  for (std::size_t i = 0; i < result.devices.size(); ++i) {
    result.devices[i].margins = probe_of_device_[i]->margins;
    result.devices[i].margins.worst[Kind::read1_low].reset();
  }
}

}  // namespace sensorbus::onewire
