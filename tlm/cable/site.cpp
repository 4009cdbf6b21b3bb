#include "site.h"

#include <algorithm>
#include <utility>

namespace sensorbus::onewire {

CableLine::Site::Site(Solver& solver, std::size_t number, std::vector<Port*> ports)
    : solver_(solver), number_(number), ports_(std::move(ports)), busy_(ports_.size()) {
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    Port& port = *ports_[i];
    port.site = this;
    port.index = i;
    if (port.recorder) recorded_.push_back(&port);
    if (port.measured) measured_.push_back(&port);
    for (Port::OwnComparator& comparator : port.comparators) {
      comparator.index = comparators_.size();
      comparators_.push_back(&comparator);
    }
  }
  awake_ = IndexSet(comparators_.size());
  on_plug();
}

CableLine::Site::~Site() {
  for (Port::OwnComparator* comparator : comparators_) comparator->part();
  for (Port* port : ports_) port->site = nullptr;
}

void CableLine::Site::on_plug() {
  Junction diodes;
  Junction drains;
  farads_ = solver_.mesh.nodes[node()].spare_farads;
  first_drain_ = nullptr;
  for (const Port* port : ports_) {
    if (port->plugged) {
      farads_ += port->spec.capacitance.value;
      diodes.add(pin_diode);
      drains.add(Source::drain(port->spec.load, {0}, {1}));
      if (first_drain_ == nullptr && !drains.sources.empty()) first_drain_ = port;
    }
    on_sources(*port);
  }
  // Sources with the same knees have merged.
  diodes_ = diodes.sources.empty() ? Source{} : diodes.sources.front();
  drains_ = drains.sources.empty() ? Source{} : drains.sources.front();
  grouped_ = false;
}

void CableLine::Site::on_doze(const Port::OwnComparator& comparator) {
  awake_.set(comparator.index, comparator.active() && comparator.doze == 0ns);
  if (comparator.doze > 0ns) shortest_doze_ = std::min(shortest_doze_, comparator.doze);
}

void CableLine::Site::collect_sources() {
  Junction& junction = solver_.circuit.junctions[node()];
  junction.farads = farads_;
  junction.sources.clear();
  junction.add(diodes_);
  busy_.for_each([&](std::size_t i) {
    ports_[i]->add_to(solver_.circuit, node(), ports_[i] == first_drain_ ? drains_ : Source{});
  });
  changed = false;
}

void CableLine::Site::group() {
  for (Port::OwnComparator* comparator : comparators_) comparator->part();
  gauges_.clear();
  gauges_.reserve(comparators_.size());
  for (Port::OwnComparator* comparator : comparators_) {
    on_doze(*comparator);
    if (!comparator->active()) continue;
    const auto like = std::find(gauges_.begin(), gauges_.end(), comparator->own);
    comparator->gauge = like != gauges_.end() ? &*like : &gauges_.emplace_back(comparator->own);
  }
  grouped_ = true;
}

void CableLine::Site::collect_thresholds() {
  if (!grouped_) group();
  Quiet quiet;
  for (const Port::Gauge& gauge : gauges_) {
    if (gauge.is_high) {
      quiet.from = std::max(quiet.from, gauge.low);
    } else {
      quiet.until = std::min(quiet.until, gauge.high);
    }
  }
  solver_.set_quiet(number_, quiet);
}

void CableLine::Site::compare(Time time) {
  const Quiet quiet = solver_.quiet(number_);
  const bool fell = solver_.passed(number_, quiet.from, false);
  if (!fell && !solver_.passed(number_, quiet.until, true)) return;
  if (!grouped_) group();
  bool long_low = false;
  for (Port::Gauge& gauge : gauges_) {
    const double own = fell ? gauge.low : gauge.high;
    gauge.flipped = gauge.is_high == fell && (own == (fell ? quiet.from : quiet.until) ||
                                              solver_.passed(number_, own, !fell));
    if (!gauge.flipped) continue;
    gauge.is_high = !fell;
    if (fell) gauge.fell = time;
    long_low = long_low || time - gauge.fell >= shortest_doze_;
  }
  const bool drained = !fell && std::ranges::any_of(holders, [time](const PeakHolder* holder) {
    return holder->at(time) < holder->floor.value;
  });
  if (long_low || drained) rouse(time, drained);
  awake_.for_each([&](std::size_t i) {
    if (comparators_[i]->gauge->flipped) comparators_[i]->tell(!fell);
  });
  for (Port::Gauge& gauge : gauges_) gauge.flipped = false;
  collect_thresholds();
}

void CableLine::Site::rouse(Time time, bool all) {
  shortest_doze_ = Time::max();
  for (Port::OwnComparator* comparator : comparators_) {
    if (comparator->doze == 0ns) continue;
    const Port::Gauge& gauge = *comparator->gauge;
    if (gauge.flipped && (all || time - gauge.fell >= comparator->doze)) comparator->doze = 0ns;
    on_doze(*comparator);
  }
}

void CableLine::Site::share_extremes(Port& port, Time time) {
  if (!std::exchange(port.measured, true)) {
    measured_.push_back(&port);
    port.extremes.add(all_along_);
  }
  if (std::exchange(extremes_taken_, time) != time) {
    const Extremes extremes = solver_.take_extremes(number_);
    all_along_.add(extremes);
    for (Port* each : measured_) each->extremes.add(extremes);
  }
  port.extremes.add(voltage());
}

void CableLine::Site::record(Time time, double volts) const {
  for (const Port* port : recorded_) {
    if (port->plugged) port->recorder(time, {volts});
  }
}

}  // namespace sensorbus::onewire
