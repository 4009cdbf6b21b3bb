#include "supercap.h"

#include <cmath>
#include <utility>

namespace sensorbus::onewire {
namespace {

constexpr double volts_per_update = 2e-3;
constexpr double strongest_master = 0.2;  // in amperes
// Slower than this, in volts a second, a capacitor has come to rest.
constexpr double resting = 3e-9;
constexpr double longest_sleep = 3e4;  // in seconds: at rest it drifts by under 0.1 mV
constexpr std::size_t most_samples = 128;

}  // namespace

SupercapClock::SupercapClock(bool coarse) : coarse_(coarse), timer_([this] { update(); }) {}

void SupercapClock::add(Supercap& supercap, Tap& tap) {
  if (supercaps_.empty()) {
    tap.on_switching([this] { on_switching(); });
    timer_.start(0ns);
  }
  supercaps_.push_back(&supercap);
  const double seconds = volts_per_update * supercap.spec_.capacitance.value / strongest_master;
  soon_ = std::min(soon_, (coarse_ ? 10 : 1) * from_seconds(seconds));
}

void SupercapClock::on_switching() {
  switched_ = true;
  if (due_ <= now() + soon_) return;
  due_ = now() + soon_;
  timer_.start(soon_);
}

void SupercapClock::update() {
  ++updates_;
  const bool quiet = !std::exchange(switched_, false);
  double seconds = longest_sleep;
  for (Supercap* supercap : supercaps_) seconds = std::min(seconds, supercap->update(quiet));
  const Time wait = quiet && !switched_ ? std::max(from_seconds(seconds), 1000ns) : soon_;
  due_ = now() + wait;
  timer_.start(wait);
}

Supercap::Supercap(Tap& tap, SupercapClock& clock, const SupercapSpec& spec, Volts least,
                   std::function<void(bool)> on_power)
    : tap_(tap),
      clock_(clock),
      spec_(spec),
      least_(least),
      on_power_(std::move(on_power)),
      load_(tap.add_load(true)),
      powered_(spec.start.value >= least.value + SupercapSpec::hysteresis.value),
      volts_(spec.start.value),
      totals_{spec.start, spec.start, spec.start, spec.start} {
  if (powered_) totals_.started = 0ns;
  totals_.curve.push_back({0ns, spec.start});
  clock.add(*this, tap);
}

void Supercap::set(Charging charging, Amperes draw) {
  integrate();
  charging_ = charging;
  draw_ = draw;
  apply();
  clock_.on_switching();
}

Volts Supercap::voltage() {
  integrate();
  return {volts_};
}

void Supercap::integrate() {
  const double seconds = to_seconds(now() - std::exchange(integrated_, now()));
  if (seconds == 0) return;
  const double in = -load_.coulombs() - totals_.coulombs_in;
  const double used = std::min(draw_.value * seconds, volts_ * spec_.capacitance.value + in);
  const double before = std::exchange(volts_, volts_ + (in - used) / spec_.capacitance.value);
  totals_.coulombs_in += in;
  totals_.coulombs_used += used;
  totals_.joules_in += in * (before + volts_) / 2;
  totals_.joules_used += used * (before + volts_) / 2;
  totals_.end = {volts_};
  totals_.lowest = std::min(totals_.lowest, totals_.end);
  totals_.highest = std::max(totals_.highest, totals_.end);
  if (seconds >= 1e-4)
    totals_.peak_charging = std::max(totals_.peak_charging, Amperes{in / seconds});
  if (now() - totals_.curve.back().time >= sample_interval_) sample();
}

// Until `totals` turns it into a current, a sample's `charging` is the charge so far.
void Supercap::sample() {
  std::vector<PowerTotals::Sample>& curve = totals_.curve;
  curve.push_back({now(), {volts_}, {totals_.coulombs_in}});
  while (curve.size() >= most_samples) {
    sample_interval_ *= 2;
    Time next{};
    std::erase_if(curve, [&](const PowerTotals::Sample& each) {
      if (each.time < next) return true;
      next = each.time + sample_interval_;
      return false;
    });
  }
}

PowerTotals Supercap::totals() {
  integrate();
  PowerTotals totals = totals_;
  std::vector<PowerTotals::Sample>& curve = totals.curve;
  if (curve.back().time < now()) curve.push_back({now(), {volts_}, {totals.coulombs_in}});
  for (std::size_t i = curve.size() - 1; i > 0; --i) {
    curve[i].charging.value = (curve[i].charging.value - curve[i - 1].charging.value) /
                              to_seconds(curve[i].time - curve[i - 1].time);
  }
  return totals;
}

double Supercap::time_constant() const {
  return (charging_ == Charging::trickle ? spec_.trickle : spec_.controlled).value *
         spec_.capacitance.value;
}

void Supercap::apply() {
  source_ = {spec_.capacitance.value / time_constant(), volts_ + SupercapSpec::diode.value,
             charging_ == Charging::cold_start ? -spec_.cold_start.value : -Source::unbounded, 0};
  load_.set(source_);
}

double Supercap::update(bool quiet) {
  integrate();
  if (on_update) on_update({volts_});
  // Each change makes a cable's solver step again, so amid traffic the smallest wait their turn.
  if (quiet || std::abs(volts_ + SupercapSpec::diode.value - source_.volts) > volts_per_update / 4)
    apply();

  if (powered_ && volts_ < least_.value) {
    ++totals_.brown_outs;
    totals_.first_brown_out = totals_.first_brown_out.value_or(now());
    on_power_(powered_ = false);
  } else if (!powered_ && volts_ >= least_.value + SupercapSpec::hysteresis.value) {
    totals_.started = totals_.started.value_or(now());
    on_power_(powered_ = true);
  }

  const double in = -source_.current_at(tap_.voltage().value);
  const double slope = std::abs(in - draw_.value) / spec_.capacitance.value;
  if (slope < resting || (volts_ <= 1e-9 && in < draw_.value)) return longest_sleep;
  return std::min(volts_per_update / slope, time_constant() / 2);
}

}  // namespace sensorbus::onewire
