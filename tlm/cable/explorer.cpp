#include "explorer.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace sensorbus::onewire {
namespace {

// Calls `visit(address, bytes)` for each part of a closed form but its origin and its size.
template <class Visit>
void visit_form(Decay& decay, Visit visit) {
  visit(&decay.tau, sizeof decay.tau);
  for (auto* values :
       {&decay.rest.volts, &decay.rest.amperes, &decay.shape.volts, &decay.shape.amperes})
    visit(values->data(), std::span(*values).size_bytes());
  visit(decay.pieces.data(), std::span(decay.pieces).size_bytes());
}

}  // namespace

Explorer::Explorer(const Mesh& mesh, std::vector<std::size_t> traced, DecayFinder& finder,
                   double tolerance, ResponseStore& store)
    : mesh_(mesh),
      finder_(finder),
      tolerance_(tolerance),
      store_(store),
      waves_(mesh, std::move(traced)),
      circuit_(Circuit::bare(mesh)),
      live_{waves_.blank()},
      fitted_(Decay::at_rest(std::vector<double>(mesh.nodes.size()), 0ns)),
      volts_(mesh.nodes.size()),
      trace_(review_steps * waves_.traced().size()) {
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
    waves_.refresh(circuit_.junctions[i], i, live_.state);
}

void Explorer::describe(const Circuit& circuit, std::span<const std::size_t> nodes, Time origin,
                        std::vector<double>& key) {
  std::size_t size = 5;
  for (const std::size_t node : nodes) size += 3 + 4 * circuit.junctions[node].sources.size();
  key.resize(key.size() + size);
  double* to = key.data() + key.size() - size;
  const auto add = [&to](auto... values) { ((*to++ = static_cast<double>(values)), ...); };
  const Ramp ramp = circuit.ramp.end > origin ? circuit.ramp : Ramp{.end = origin};
  add(nodes.size(), (ramp.end - origin).count(), ramp.node, ramp.siemens, ramp.volts_per_second);
  for (const std::size_t node : nodes) {
    const Junction& junction = circuit.junctions[node];
    add(node, junction.farads, junction.sources.size());
    for (const Source& source : junction.sources)
      add(source.siemens, source.volts, source.least, source.most);
  }
}

void Explorer::adopt(const Circuit& circuit, std::span<const std::size_t> nodes) {
  for (const std::size_t node : nodes) circuit_.junctions[node] = circuit.junctions[node];
  circuit_.ramp = circuit.ramp;
}

void Explorer::enter(Response& response, Time origin) {
  response_ = &response;
  origin_ = origin;
}

void Explorer::forget() {
  store_.clear();
  kept_.response = nullptr;
}

Response& Explorer::begin(std::span<const std::size_t> nodes, std::span<const Quiet> quiet,
                          Time origin, std::uint32_t phase) {
  WaveState& state = live_.state;
  for (const std::size_t node : nodes) waves_.refresh(circuit_.junctions[node], node, state);
  for (std::size_t site = 0; site < quiet.size(); ++site) {
    state.watch(mesh_.tapped[site], quiet[site]);
    state.clear_extremes(mesh_.tapped[site]);
  }
  live_.step = 0;

  // Many responses have the same setup, which is therefore kept once.
  key_.clear();
  waves_.save_setup(state, key_);
  describe(circuit_, mesh_.tapped, origin, key_);
  const double* const setup = store_.at(key_).key();
  key_.clear();
  waves_.save(state, key_);
  key_.insert(key_.end(), {key_of(setup), static_cast<double>(phase)});
  ResponseStore::Entry& entry = store_.at(key_);
  if (entry.item == nullptr)
    entry.item = store_.keep(Response{setup, entry.key(), &make_stop(mesh_.tapped, {}, 0)});

  Response& response = *static_cast<Response*>(entry.item);
  live_.response = &response;
  live_.last = response.first;
  enter(response, origin);
  return response;
}

const WaveState& Explorer::reach(std::uint32_t step) {
  const auto reached = [&](const Live& live) {
    return live.response == response_ && live.step <= step ? std::int64_t{live.step} : -1;
  };
  if (reached(kept_) > reached(live_)) {
    live_ = kept_;
  } else if (reached(live_) < 0) {
    waves_.load(response_->setup, response_->state, circuit_, live_.state);
    live_.response = response_;
    live_.last = response_->first;
    live_.step = 0;
  }
  while (live_.step < step) {
    Stop& next = *live_.last->next;
    watch(next.watches());
    run(std::min(next.step, step), trace_.data());
    if (live_.step == next.step) pass(next);
  }
  return live_.state;
}

bool Explorer::run(std::uint32_t until, double* trace) {
  const Time time = origin_ + live_.step * mesh_.step;
  const std::size_t steps = waves_.run(circuit_, time, until - live_.step, live_.state, trace);
  live_.step += static_cast<std::uint32_t>(steps);
  steps_ += steps;
  return !waves_.restless().empty();
}

void Explorer::watch(std::span<const Watch> watches) {
  for (const Watch& each : watches) live_.state.watch(mesh_.tapped[each.site], each.quiet);
}

void Explorer::pass(Stop& stop) {
  for (const Mark& mark : stop.marks()) live_.state.clear_extremes(mesh_.tapped[mark.site]);
  live_.last = &stop;
}

Stop& Explorer::explore(Stop& from, std::span<const Watch> watches, std::uint32_t limit,
                        std::int64_t expected) {
  reach(from.step);
  watch(watches);
  bool ended = false;
  if (expected >= from.step && expected < limit) {
    ended = expected > from.step && run(static_cast<std::uint32_t>(expected), trace_.data());
    if (!ended) kept_ = live_;
  }
  if (!ended) run(limit, trace_.data() + (live_.step - from.step) * traced().size());
  Stop& stop = make_stop(waves_.restless(), watches, live_.step - from.step);
  from.next = &stop;
  pass(stop);
  return stop;
}

Stop& Explorer::look(std::uint32_t step) {
  reach(step);
  return make_stop(mesh_.tapped, {}, 0);
}

Stop& Explorer::make_stop(std::span<const std::size_t> nodes, std::span<const Watch> watches,
                          std::uint32_t traced_steps) {
  const std::span<const double> trace(trace_.data(), traced_steps * traced().size());
  void* const room = store_.allocate(sizeof(Stop) + nodes.size() * sizeof(Mark) +
                                     watches.size_bytes() + trace.size_bytes());
  Stop& stop = *new (room) Stop{.step = live_.step,
                                .mark_count = static_cast<std::uint32_t>(nodes.size()),
                                .watch_count = static_cast<std::uint32_t>(watches.size()),
                                .traced_steps = static_cast<std::uint16_t>(traced_steps)};
  const WaveState& state = live_.state;
  Mark* mark = stop.marks().data();
  for (const std::size_t node : nodes) {
    new (mark++)
        Mark{mesh_.site_of_node[node], state.before(node), state.volts(node), state.extremes(node)};
  }
  std::uninitialized_copy(watches.begin(), watches.end(), stop.watches().data());
  std::ranges::copy(trace, stop.trace());
  return stop;
}

void Explorer::review(Stop& stop) {
  const WaveState& state = reach(stop.step);
  for (std::size_t i = 0; i < volts_.size(); ++i) volts_[i] = state.volts(i);
  for (const std::size_t node : mesh_.tapped) fitted_.pieces[node] = state.pieces[node];
  finder_.fit(circuit_, volts_, fitted_);
  stop.reviewed = true;
  if (volts_.size() > 1 && !waves_.resembles(fitted_, state, tolerance_)) return;
  key_.clear();
  visit_form(fitted_, [&](const void* part, std::size_t bytes) {
    const std::size_t at = key_.size();
    key_.resize(at + bytes / sizeof(double));
    std::memcpy(key_.data() + at, part, bytes);
  });
  stop.settlement = store_.keep(Settlement{store_.at(key_).key(), fitted_.size});
}

void Explorer::recall(const Settlement& settlement, Decay& decay) {
  decay.size = settlement.size;
  const double* from = settlement.form;
  visit_form(decay, [&](void* part, std::size_t bytes) {
    std::memcpy(part, from, bytes);
    from += bytes / sizeof(double);
  });
}

}  // namespace sensorbus::onewire
