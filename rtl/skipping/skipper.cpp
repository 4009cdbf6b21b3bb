// Moving along known ways, and recording new ones.
#include "skipper.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <utility>

namespace sensorbus::rtl {
namespace {

// Fewer edges than this are quicker stepped again than looked up.
constexpr std::int64_t worth_a_stop = 8;

}  // namespace

Skipper::Skipper(Circuit& circuit, std::int64_t edges)
    : circuit_(circuit), state_(circuit.state()), edges_(edges) {
  on_new_inputs();
}

void Skipper::run_to(std::int64_t edges) {
  const std::uint32_t before = outputs_;
  while (edges_ < edges && outputs_ == before)
    on_a_way() ? follow(edges - edges_) : explore(edges - edges_);
  if (outputs_ != before) start_afresh();
}

std::int64_t Skipper::quiet_edges() const {
  if (circle_.lap > 0) return std::numeric_limits<std::int64_t>::max();
  return on_a_way() ? at_->edges - beyond_ - 1 : 0;
}

void Skipper::follow(std::int64_t most) {
  const std::int64_t laps = circle_.lap > 0 ? most - most % circle_.lap : 0;
  const std::int64_t edges = std::min(most - laps, at_->edges - beyond_);
  edges_ += laps + edges;
  beyond_ += edges;
  credit_ = std::min(credit_ + share_of_skipped * static_cast<double>(laps + edges), most_credit);
  if (beyond_ == at_->edges) arrive(*at_->end);
}

void Skipper::arrive(Landmark& landmark) {
  at_ = &landmark;
  beyond_ = 0;
  outputs_ = landmark.outputs;
  if (!on_a_way()) {
    load(landmark.state);
    circle_ = {};
    pause();
  } else if (circle_.lap == 0 && circle_.start == at_) {
    circle_.lap = edges_ - circle_.started;
  } else if (std::has_single_bit(static_cast<std::uint64_t>(++circle_.ways))) {
    circle_.start = at_;
    circle_.started = edges_;
  }
}

void Skipper::explore(std::int64_t most) {
  const std::int64_t edges = circuit_.step(edges_, std::min(most, left_));
  edges_ += edges;
  beyond_ += edges;
  left_ -= edges;
  credit_ += share_of_stepped * static_cast<double>(edges);
  if (std::exchange(outputs_, circuit_.outputs()) != outputs_) {
    if (!circuit_.stopped()) mark();
  } else if (left_ == 0) {
    on_phase_end();
  }
}

void Skipper::catch_up() {
  if (!on_a_way()) return mark();
  if (const auto stop = at_->stops.find(beyond_); stop != at_->stops.end())
    return load(stop->second->state);
  load(at_->state);
  const std::int64_t rest = at_->period > 0 ? beyond_ % at_->period : beyond_;
  if (rest != beyond_) add_strides(*at_, beyond_ / at_->period);
  if (rest == 0) return;
  circuit_.step(edges_ - rest, rest);
  credit_ -= share_of_skipped * static_cast<double>(rest);
  if (rest >= worth_a_stop && credit_ > 0 && !atlas_.full())
    atlas_.add_stop(*at_, beyond_, remember());
}

void Skipper::on_new_inputs() {
  outputs_ = circuit_.outputs();
  at_ = nullptr;
  mark();
  start_afresh();
}

void Skipper::start_afresh() {
  last_change_ = edges_;
  circle_ = {};
  window_ = 0;
  looked_wider_ = false;
  pause();
}

void Skipper::load(std::string_view from) {
  std::memcpy(state_.data(), from.data(), state_.size());
}

// No variable leaves its range on a proven way, so whole words can be added.
void Skipper::add_strides(const Landmark& landmark, std::int64_t count) {
  for (std::size_t i = 0; i < state_.size(); i += 8) {
    const auto word = [i](std::string_view bytes) {
      std::uint64_t value = 0;
      std::memcpy(&value, &bytes[i], 8);
      return value;
    };
    const std::uint64_t stride = word(landmark.state) - word(landmark.behind->state);
    const std::uint64_t sum = word(state()) + stride * static_cast<std::uint64_t>(count);
    std::memcpy(&state_[i], &sum, 8);
  }
}

Landmark& Skipper::remember() {
  credit_ -= 50 + static_cast<double>(state_.size()) / 8;
  return atlas_.add(state(), outputs_);
}

// Ends the way that is being recorded at the circuit's state, and starts the next there.
void Skipper::mark(bool at_any_price) {
  if (at_ != nullptr && beyond_ == 0) return;
  if (atlas_.full()) {
    atlas_.clear();
    at_ = nullptr;
  }
  Landmark* here = credit_ > 0 || at_any_price ? &remember() : nullptr;
  if (at_ != nullptr && here != nullptr) {
    at_->edges = beyond_;
    at_->end = here;
  }
  at_ = here;
  beyond_ = 0;
  circle_ = {};
}

}  // namespace sensorbus::rtl
