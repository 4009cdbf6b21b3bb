#include "solver.h"

#include <algorithm>
#include <utility>

namespace sensorbus::onewire {
namespace {

// In one plan. It bounds the memory that a line takes which is slow to settle.
constexpr int most_reviews = 64;

// What may be left of the ringing. A short cable's edges are steep, so there it shifts them less.
double tolerance(const Mesh& mesh) {
  return 3e-3 * std::clamp(300e-9 / mesh.reach, 1.0, 6.0);
}

}  // namespace

Solver::Solver(Mesh divided, const std::vector<double>& volts, Time time, const Options& options)
    : mesh(std::move(divided)),
      circuit(Circuit::bare(mesh)),
      quiet_(mesh.tapped.size()),
      finder_(mesh),
      responses_(mesh, options.traced, finder_, tolerance(mesh), quiet_, options.memory),
      instruments_(mesh, circuit, options.traced, options.meters),
      now_(time),
      decay_(Decay::at_rest(volts, time)),
      due_(mesh.tapped.size()),
      moved_(decay_),
      volts_(volts) {
  circuit.meters.resize(options.meters);
}

void Solver::complete() {
  if (!stepping_ || responses_.looked()) return;
  instruments_.add_steps(responses_.look(), responses_.time());
  instruments_.add_marks(responses_.marks());
}

void Solver::restart(std::span<const std::size_t> nodes) {
  if (stepping_) {
    complete();
    return responses_.change(circuit, nodes);
  }
  end_decay();
  if (mesh.nodes.size() == 1 && circuit.ramp.end <= now_) {
    volts_[0] = decay_.voltage(0, size_);
    decay_.pieces[0] = circuit.junctions[0].piece_at(volts_[0]);
    finder_.fit(circuit, volts_, decay_);
    decay_.origin = now_;
    return begin_decay();
  }
  responses_.start(circuit, decay_, now_);
  stepping_ = true;
  planned_review_ = next_review_ = responses_.time() + review_steps * mesh.step;
}

bool Solver::nudge() {
  if (stepping_ || mesh.nodes.size() == 1) return false;
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
    volts_[i] = decay_.voltage(i, size_);
    moved_.pieces[i] = circuit.junctions[i].piece_at(volts_[i]);
  }
  finder_.fit(circuit, volts_, moved_);
  moved_.origin = now_;
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
    const double volts = moved_.rest.volts[i] + moved_.size * moved_.shape.volts[i];
    if (!moved_.pieces[i].holds(volts) || std::abs(volts - volts_[i]) > tolerance(mesh))
      return false;
  }
  end_decay();
  std::swap(decay_, moved_);
  begin_decay();
  return true;
}

std::optional<Time> Solver::plan(Time horizon) {
  const Time next = stepping_ ? plan_waves(horizon) : plan_decay();
  return next == Time::max() ? std::nullopt : std::optional(std::max(next, now_ + 1ns));
}

void Solver::review() {
  if (!stepping_) {
    if (now_ >= decay_end_.value_or(Time::max())) restart({});
    return;
  }
  if (now_ < next_review_) return;
  planned_review_ = next_review_ += review_steps * mesh.step;
  if (circuit.ramp.end > now_ ||
      first_crossing(responses_.marks(), responses_.time()) != Time::max() ||
      !responses_.settled(responses_.here()))
    return;
  complete();
  stepping_ = false;
  Explorer::recall(*responses_.here().settlement, decay_);
  decay_.origin = mesh.nodes.size() == 1 ? now_ : responses_.time() + mesh.step;
  begin_decay();
}

void Solver::set_quiet(std::size_t site, const Quiet& quiet) {
  if (quiet == quiet_[site]) return;
  quiet_[site] = quiet;
  due_[site] = Time::min();
  if (!stepping_) return;
  mark_of(site);  // it may be out of its new quiet already
  responses_.watch(site);
}

void Solver::find_restless(std::vector<std::size_t>& sites) const {
  sites.clear();
  if (stepping_) {
    for (const Mark& mark : responses_.marks()) {
      if (!quiet_[mark.site].holds(mark.volts)) sites.push_back(mark.site);
    }
    return;
  }
  const Time time = std::max(now_, decay_.origin);
  for (std::size_t i = 0; i < due_.size(); ++i) {
    if (due_[i] <= time) sites.push_back(i);
  }
}

bool Solver::passed(std::size_t site, double volts, bool rising) {
  if (stepping_) return crossing(mark_of(site), responses_.time(), volts, rising) <= now_;
  const std::size_t node = mesh.tapped[site];
  const Piece& piece = decay_.pieces[node];
  if (rising ? volts > piece.most : volts < piece.least) return false;
  return decay_.time_after(seconds_to(node, volts, rising)) <= std::max(now_, decay_.origin);
}

double Solver::voltage(std::size_t site) {
  if (!stepping_) return decay_.voltage(mesh.tapped[site], size_);
  const Mark& mark = mark_of(site);
  return between(mark.before, mark.volts);
}

std::vector<double> Solver::voltages() {
  const WaveState* const state = stepping_ ? &responses_.state() : nullptr;
  for (std::size_t i = 0; i < volts_.size(); ++i)
    volts_[i] = stepping_ ? between(state->before(i), state->volts(i)) : decay_.voltage(i, size_);
  return volts_;
}

double Solver::coulombs(std::size_t meter) {
  complete();
  return instruments_.coulombs(meter);
}

Extremes Solver::take_extremes(std::size_t site) {
  return instruments_.take_extremes(site, voltage(site));
}

void Solver::record(const std::vector<std::size_t>& sites, double resolution,
                    Instruments::Recorder recorder) {
  instruments_.report_to(std::move(recorder), resolution);
  for (const std::size_t site : sites) instruments_.record(site, now_, voltage(site));
}

// While waves are under way.

void Solver::advance_waves(Time time) {
  now_ = time;
  // A review is over if it was known to come to nothing, or if its step is.
  while (next_review_ + (next_review_ < planned_review_ ? 0ns : mesh.step) <= time)
    next_review_ += review_steps * mesh.step;
  if (time < responses_.time() + mesh.step) return;
  if (responses_.astray()) complete();
  while (Stop* stop = responses_.advance(time)) {
    instruments_.add_marks(stop->marks());
    if (const std::size_t columns = responses_.traced().size(); columns > 0)
      instruments_.add_steps({stop->trace(), stop->traced_steps * columns}, responses_.time());
  }
}

// What it returns must not depend on what is known of the response, or reuse could change the order
// of events that fall on the same nanosecond.
Time Solver::plan_waves(Time horizon) {
  planned_review_ = next_review_;
  if (const Time next = first_crossing(responses_.marks(), responses_.time()); next != Time::max())
    return next;
  if (responses_.time() >= next_review_) return next_review_;
  if (responses_.astray()) complete();
  const Time last = std::min(horizon, next_review_ + most_reviews * review_steps * mesh.step);
  for (Stop* stop = &responses_.ahead(horizon);; stop = &responses_.after(*stop)) {
    if (stop->mark_count > 0) return first_crossing(stop->marks(), responses_.time_of(*stop));
    if (planned_review_ >= last ||
        (circuit.ramp.end <= planned_review_ && responses_.settled(*stop)))
      return planned_review_;
    planned_review_ += review_steps * mesh.step;
  }
}

const Mark& Solver::mark_of(std::size_t site) {
  const std::span<const Mark> marks = responses_.marks();
  if (marks.size() == quiet_.size()) return marks[site];
  const auto mark = std::ranges::lower_bound(marks, site, {}, &Mark::site);
  if (mark != marks.end() && mark->site == site) return *mark;
  complete();
  return responses_.marks()[site];
}

Time Solver::crossing(const Mark& mark, Time time, double volts, bool rising) const {
  if (rising ? mark.volts <= volts : mark.volts >= volts) return Time::max();
  const bool already = rising ? mark.before >= volts : mark.before <= volts;
  const double share = already ? 0 : (volts - mark.before) / (mark.volts - mark.before);
  return time + Time{static_cast<Time::rep>(share * static_cast<double>(mesh.step.count()))};
}

Time Solver::first_crossing(std::span<const Mark> marks, Time time) const {
  Time first = Time::max();
  for (const Mark& mark : marks) {
    const Quiet& quiet = quiet_[mark.site];
    if (mark.volts < quiet.from) first = std::min(first, crossing(mark, time, quiet.from, false));
    if (mark.volts > quiet.until) first = std::min(first, crossing(mark, time, quiet.until, true));
  }
  return first;
}

// Within the present step.
double Solver::between(double before, double after) const {
  return before + (after - before) * to_seconds(now_ - responses_.time()) / to_seconds(mesh.step);
}

}  // namespace sensorbus::onewire
