// A line's way through its responses, each of which is stepped only the first time. A response is
// found again by all bits of its circuit, its thresholds and its first state, so a repeat is exact.
// It ends when the circuit changes, or when someone needs a voltage that it has not marked.
#pragma once

#include "explorer.h"

namespace sensorbus::onewire {

class Responses {
 public:
  /// `quiet` is the owner's, for each site. `memory` is the bytes after which all is forgotten.
  Responses(const Mesh& mesh, std::vector<std::size_t> traced, DecayFinder& finder,
            double tolerance, std::span<const Quiet> quiet, std::size_t memory);

  /// Begins the response of a line in closed form.
  void start(const Circuit& circuit, const Decay& decay, Time time);
  /// After a `look`: begins the next response, with a change at these nodes.
  void change(const Circuit& circuit, std::span<const std::size_t> nodes);
  /// After a change of the quiet of a site that is among `marks`.
  void watch(std::size_t site) { watches_.push_back({site, quiet_[site]}); }

  /// Moves on towards a time. Returns the next stop on the way, or null once it is there.
  Stop* advance(Time time) { return time < time_ + mesh_.step ? nullptr : move_towards(time); }
  /// When the present step began.
  Time time() const { return time_; }
  Time time_of(const Stop& stop) const { return origin_ + stop.step * mesh_.step; }
  /// Of the present step. Every site that is out of its quiet has one.
  std::span<const Mark> marks() const { return marks_; }

  bool looked() const { return look_ != nullptr; }
  /// Once in a step at most: marks every site. Returns the trace since the last stop.
  std::span<const double> look();
  /// Of all nodes, in the present step.
  const WaveState& state() { return explorer_.reach(step_); }

  /// The last stop so far.
  Stop& here() const { return *here_; }
  /// Whether a `look` must come before `ahead` or `advance`: the way on is not the known one.
  bool astray() const;
  /// The first stop to come. A change is likely at the `horizon`.
  Stop& ahead(Time horizon);
  /// The stop after one that has no marks.
  Stop& after(Stop& stop) { return stop.next != nullptr ? *stop.next : explore(stop, {}); }
  /// Whether a closed form will do from this stop on.
  bool settled(Stop& stop) {
    if (!stop.reviewed) explorer_.review(stop);
    return stop.settlement != nullptr;
  }

  const std::vector<std::size_t>& traced() const { return explorer_.traced(); }
  std::uint64_t steps() const { return explorer_.steps(); }

 private:
  Stop* move_towards(Time time);
  Stop& following();
  Stop& explore(Stop& from, std::span<const Watch> watches);
  void begin(std::span<const std::size_t> nodes);
  void enter(const Response& response);

  const Mesh& mesh_;
  std::span<const Quiet> quiet_;
  std::size_t memory_;
  ResponseStore store_;
  Explorer explorer_;
  Time origin_{};            ///< of the present response
  std::uint32_t phase_ = 0;  ///< the steps from the last review to the origin
  std::uint32_t step_ = 0;
  Time time_{};
  Time horizon_{};
  Stop* here_ = nullptr;
  Stop* look_ = nullptr;
  std::span<const Mark> marks_;
  std::vector<Watch> watches_;  ///< since it came to `here_`
  std::vector<double> key_;
};

}  // namespace sensorbus::onewire
