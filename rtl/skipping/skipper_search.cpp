// The search for a period: pause, watch for a window of cycles, step one stride, and prove the
// rest.
#include <algorithm>
#include <utility>

#include <sensorbus/tlm/core/error.h>

#include "period.h"
#include "skipper.h"

namespace sensorbus::rtl {
namespace {

// Synchronisers and filters take some cycles to settle after a change.
constexpr std::int64_t pause_edges = 64;
constexpr std::size_t narrowest_window = 8;
constexpr std::size_t widest_window = 1 << 17;
// A shorter leap saves less than its proof costs, and would hide the period of a prescaler.
constexpr std::int64_t shortest_leap = 512;

std::size_t window_for(std::int64_t period) {
  return std::clamp(static_cast<std::size_t>(period + period / 2), narrowest_window, widest_window);
}

}  // namespace

double Skipper::proof_price(std::int64_t period) const {
  return 100 * static_cast<double>(period) + static_cast<double>(state_.size());
}

void Skipper::pause() {
  window_ = std::max(window_, narrowest_window);
  phase_ = Phase::pausing;
  left_ = pause_edges;
}

void Skipper::widen() {
  window_ = window_ < widest_window ? std::min(4 * window_, widest_window) : 0;
  pause();
}

void Skipper::on_phase_end() {
  const double hash_price = 4 + static_cast<double>(state_.size()) / 32;
  switch (phase_) {
    case Phase::pausing:
      if (const double lack = hash_price * static_cast<double>(window_) - credit_; lack > 0) {
        left_ = static_cast<std::int64_t>(lack / share_of_stepped) + pause_edges;
        return;
      }
      hashes_.clear();
      phase_ = Phase::watching;
      [[fallthrough]];
    case Phase::watching:
      hashes_.push_back(linear_hash(state()));
      credit_ -= hash_price;
      left_ = 2;
      if (hashes_.size() > window_) on_watched();
      return;
    case Phase::saving_up: return begin_stride();
    case Phase::striding: return on_stride();
  }
}

void Skipper::on_watched() {
  const std::size_t cycles = period_of_changes(hashes_);
  if (cycles == 0) return widen();
  period_ = 2 * static_cast<std::int64_t>(cycles);
  if (hashes_.back() == hashes_[window_ - cycles]) return begin_stride();
  // A dear proof must wait until the calm has lasted long enough to promise that it will pay.
  const auto calm = static_cast<double>(edges_ - last_change_);
  const double price = proof_price(period_);
  const double wait = std::max((price - credit_) / share_of_stepped, price - calm - shortest_leap);
  if (wait < 1) return begin_stride();
  if (wait > 4 * calm + 1e5) return widen();
  phase_ = Phase::saving_up;
  left_ = static_cast<std::int64_t>(wait);
}

void Skipper::begin_stride() {
  stride_start_ = state();
  phase_ = Phase::striding;
  left_ = period_;
}

void Skipper::on_stride() {
  if (stride_start_ == state()) {
    mark(true);
    if (on_a_way()) return;
    at_->edges = period_;
    at_->end = at_;
    return;
  }
  if (!prover_) prover_.emplace(circuit_.program());
  credit_ -= proof_price(period_);
  const std::int64_t strides =
      prover_->strides(stride_start_, state(), period_, shortest_leap / period_);
  if (strides == 0) return widen();
  mark(true);
  if (!on_a_way()) leap(strides);

  // Leap after leap may be a long prescaler's, whose own period takes a wider window to see.
  const std::int64_t lap = at_->edges + 4 * (period_ + pause_edges);
  const double enough = std::min(credit_, static_cast<double>(edges_ - last_change_));
  const bool wider = 2 * proof_price(lap) < enough && !std::exchange(looked_wider_, true);
  window_ = window_for(wider ? lap : period_);
}

void Skipper::leap(std::int64_t strides) {
  Landmark& start = *at_;
  start.period = period_;
  start.behind = &atlas_.add(stride_start_, outputs_);
  // The compiled design steps the last stride too, which would show a proof that went too far.
  add_strides(start, strides - 1);
  circuit_.step(edges_, period_);
  start.end = &remember();
  load(start.state);
  add_strides(start, strides);
  if (state() != start.end->state || circuit_.outputs() != outputs_) {
    throw ToolError(
        "the design did not count as was proved, which is a bug in sensorbus; put "
        "cycles = \"step\" in the design file");
  }
  start.edges = strides * period_;
}

}  // namespace sensorbus::rtl
