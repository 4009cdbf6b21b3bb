// The solver in closed form. Each voltage moves one way, so its extremes are the first and the
// last.
#include <algorithm>
#include <utility>

#include "solver.h"

namespace sensorbus::onewire {

void Solver::begin_decay() {
  size_ = decay_.size_at(now_);
  decay_end_.reset();
  std::ranges::fill(due_, Time::min());
}

void Solver::end_decay() {
  if (std::exchange(advanced_, false)) instruments_.add_voltages(decay_, size_);
}

void Solver::advance_decay(Time time) {
  const double size = decay_.size_at(time);
  if (!std::exchange(advanced_, true)) instruments_.add_voltages(decay_, size);
  instruments_.add_decay(decay_, std::exchange(now_, time), time, std::exchange(size_, size), size);
}

Time Solver::plan_decay() {
  if (!decay_end_) {
    double knee = Source::unbounded;
    for (const std::size_t node : mesh.tapped) {
      knee = std::min({knee, decay_.seconds_to(node, decay_.pieces[node].least, false),
                       decay_.seconds_to(node, decay_.pieces[node].most, true)});
    }
    decay_end_ = decay_.time_after(knee + 0.5e-9);  // rounded up
  }
  Time next = *decay_end_;
  const Time time = std::max(now_, decay_.origin);
  for (std::size_t i = 0; i < due_.size(); ++i) {
    if (due_[i] <= time) {
      due_[i] = decay_.time_after(std::min(seconds_to(mesh.tapped[i], quiet_[i].from, false),
                                           seconds_to(mesh.tapped[i], quiet_[i].until, true)));
    }
    next = std::min(next, due_[i]);
  }
  return next;
}

// A node that began beyond a threshold may have left that side since, to the nearest nanosecond.
double Solver::seconds_to(std::size_t node, double volts, bool rising) const {
  const double seconds = decay_.seconds_to(node, volts, rising);
  if (seconds > 0) return seconds;
  const double leaves = decay_.seconds_to(node, volts, !rising);
  return decay_.time_after(leaves) <= std::max(now_, decay_.origin) + 1ns ? Source::unbounded : 0;
}

}  // namespace sensorbus::onewire
