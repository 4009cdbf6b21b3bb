#include "cable_line.h"

#include <algorithm>
#include <utility>

#include "peak_holders.h"
#include "site.h"

namespace sensorbus::onewire {

CableLine::CableLine(LineSpec spec)
    : spec_(std::move(spec)),
      holders_(std::make_unique<PeakHolders>()),
      timer_([this] { wake(); }) {
  timer_.start(0ns);
  waking_ = true;
}

CableLine::~CableLine() = default;

Tap& CableLine::attach(const TapSpec& spec) {
  return *ports_.emplace_back(std::make_unique<Port>(*this, spec));
}

void CableLine::plug(std::size_t tap, bool in) {
  catch_up();
  Port& port = *ports_.at(tap);
  port.plugged = in;
  switched_ = true;
  if (port.site != nullptr) port.site->on_plug();
  holders_->regroup();
  changed(port, false);
  changed(port, true);
  port.announce_connection();
}

void CableLine::cut(const Place& place, bool open) {
  flush();
  if (open) {
    cuts_.push_back(place);
  } else if (const auto cut = std::find(cuts_.begin(), cuts_.end(), place); cut != cuts_.end()) {
    cuts_.erase(cut);
  }
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    ports_[i]->extremes = take_extremes(i);
    for (Port::OwnLoad& load : ports_[i]->loads) load.earlier = load.meter ? load.coulombs() : 0;
  }
  rebuild();
  switched_ = true;
  changed(*ports_.front(), true);
  for (const auto& port : ports_) port->announce_connection();
}

// The waves that are under way at a cut are lost.
void CableLine::rebuild() {
  std::vector<Place> places;
  places.reserve(ports_.size());
  for (const auto& port : ports_) places.push_back(port->spec.place);
  Mesh mesh(spec_, places, cuts_);
  std::vector<double> volts(mesh.nodes.size(), spec_.supply.value);
  if (solver_) {
    const std::vector<double> earlier = solver_->voltages();
    for (std::size_t i = 0; i < volts.size(); ++i)
      volts[i] = earlier[solver_->mesh.nearest(mesh.nodes[i].place)];
  }

  std::vector<std::vector<Port*>> ports(mesh.tapped.size());
  std::vector<std::size_t> recorded;
  std::vector<std::size_t> traced;
  const auto note = [](std::vector<std::size_t>& list, std::size_t number) {
    if (std::count(list.begin(), list.end(), number) == 0) list.push_back(number);
  };
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    const std::optional<std::size_t> node = mesh.node_of_tap[i];
    if (!node) continue;
    const std::size_t site = mesh.site_of_node[*node];
    ports[site].push_back(ports_[i].get());
    if (ports_[i]->recorder) note(recorded, site);
    if (ports_[i]->recorder || ports_[i]->metered()) note(traced, *node);
  }

  sites_.clear();
  changed_.clear();
  enabled_.clear();
  planned_.reset();
  solver_ =
      std::make_unique<Solver>(std::move(mesh), volts, now(),
                               Solver::Options{std::move(traced), meters_, spec_.response_memory});
  for (std::vector<Port*>& each : ports) {
    Site& site =
        *sites_.emplace_back(std::make_unique<Site>(*solver_, sites_.size(), std::move(each)));
    site.collect_sources();
    site.collect_thresholds();
  }
  holders_->regroup();
  solver_->restart({});
  solver_->record(recorded, 0.05, [this](std::size_t site, Time time, double value) {
    sites_[site]->record(time, value);
  });
}

Solver& CableLine::catch_up() {
  if (!solver_) rebuild();
  solver_->advance(now());
  return *solver_;
}

// The changes of one instant reach the solver together.
void CableLine::changed(const Port& port, bool circuit) {
  Site* const site = port.site;
  if (site == nullptr) return;
  catch_up();
  if (circuit) {
    site->on_sources(port);
    if (!std::exchange(site->changed, true)) changed_.push_back(site);
  } else {
    site->on_enable();
    if (enabled_.empty() || enabled_.back() != site) enabled_.push_back(site);
  }
  if (!std::exchange(waking_, true)) timer_.start(0ns);
}

void CableLine::collect_thresholds() {
  for (Site* site : enabled_) site->collect_thresholds();
  enabled_.clear();
}

void CableLine::wake() {
  waking_ = true;
  Solver& solver = catch_up();
  const Time time = now();
  // A plan is at least 1 ns ahead, so a device that answers an edge at once cannot stop time.
  if (planned_ == time) {
    collect_thresholds();
    solver.find_restless(numbers_);
    for (const std::size_t site : numbers_) sites_[site]->compare(time);
    if (changed_.empty()) solver.review();
  }
  const bool switched = std::exchange(switched_, false);
  if (switched) {
    holders_->top_up(time);
    for (const auto& listener : switching_listeners_) listener();
  }
  if (!changed_.empty()) {
    solver.complete();
    numbers_.clear();
    for (Site* site : changed_) {
      site->collect_sources();
      numbers_.push_back(site->node());
    }
    changed_.clear();
    if (switched || switched_ || !solver.nudge()) solver.restart(numbers_);
  }
  collect_thresholds();
  planned_ = solver.plan(solver.stepping() ? time + time_to_next_activity(1s) : time);
  if (planned_) timer_.start(*planned_ - time);
  waking_ = false;
}

bool CableLine::together(std::size_t tap, std::size_t other) {
  catch_up();
  return ports_.at(tap)->site == ports_.at(other)->site;
}

Extremes CableLine::take_extremes(std::size_t tap) {
  catch_up();
  Port& port = *ports_.at(tap);
  if (port.site != nullptr) port.site->share_extremes(port, now());
  return std::exchange(port.extremes, {});
}

void CableLine::record(std::size_t tap, std::function<void(Time, Volts)> recorder) {
  ports_.at(tap)->recorder = std::move(recorder);
}

void CableLine::flush() {
  catch_up().complete();
}

std::uint64_t CableLine::steps() const {
  return solver_ ? solver_->steps() : 0;
}

}  // namespace sensorbus::onewire
