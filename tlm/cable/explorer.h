// Computes the parts of a response that the store lacks. It holds the one state that is really
// stepped, and brings that to wherever in the present response it is needed.
#pragma once

#include "response_store.h"
#include "stop.h"
#include "waves.h"

namespace sensorbus::onewire {

/// Steps between looks at whether a closed form will do.
constexpr std::uint32_t review_steps = 64;

class Explorer {
 public:
  /// A line has settled when it is within `tolerance` volts of a closed form.
  Explorer(const Mesh& mesh, std::vector<std::size_t> traced, DecayFinder& finder, double tolerance,
           ResponseStore& store);

  /// Takes on the junctions at these nodes, and the ramp.
  void adopt(const Circuit& circuit, std::span<const std::size_t> nodes);
  /// Makes this the present response.
  void enter(Response& response, Time origin);
  /// Lets the state be that of a closed form.
  void start(const Decay& decay, Time time) { waves_.start(decay, time, live_.state); }
  /// Brings the state to a step of the present response, up to which its stops must be known.
  const WaveState& reach(std::uint32_t step);
  /// Enters the response that begins with the state as it is, after a change at these nodes.
  /// `phase` is the steps since a review was last due.
  Response& begin(std::span<const std::size_t> nodes, std::span<const Quiet> quiet, Time origin,
                  std::uint32_t phase);
  /// Before `begin`: empties the store.
  void forget();

  /// Finds the stop after the last one known: at `limit`, unless a site leaves its quiet sooner.
  /// The state at the `expected` step is kept, as a change is likely there.
  Stop& explore(Stop& from, std::span<const Watch> watches, std::uint32_t limit,
                std::int64_t expected);
  /// A stop that marks every site, and is no part of the response.
  Stop& look(std::uint32_t step);
  /// Finds out whether a closed form will do from this stop on.
  void review(Stop& stop);
  /// Gives that closed form, but for its origin.
  static void recall(const Settlement& settlement, Decay& decay);

  /// Appends all that tells one circuit from another at these nodes.
  static void describe(const Circuit& circuit, std::span<const std::size_t> nodes, Time origin,
                       std::vector<double>& key);
  const Circuit& circuit() const { return circuit_; }
  const std::vector<std::size_t>& traced() const { return waves_.traced(); }
  std::uint64_t steps() const { return steps_; }

 private:
  /// A state, and where in which response it is.
  struct Live {
    WaveState state;
    const Response* response = nullptr;
    Stop* last = nullptr;
    std::uint32_t step = 0;
  };

  /// Returns whether a site has left its quiet.
  bool run(std::uint32_t until, double* trace);
  void watch(std::span<const Watch> watches);
  void pass(Stop& stop);
  Stop& make_stop(std::span<const std::size_t> nodes, std::span<const Watch> watches,
                  std::uint32_t traced_steps);

  const Mesh& mesh_;
  DecayFinder& finder_;
  double tolerance_;
  ResponseStore& store_;
  Waves waves_;
  Circuit circuit_;  ///< of the present response
  Response* response_ = nullptr;
  Time origin_{};
  Live live_;
  Live kept_;
  Decay fitted_;
  std::vector<double> volts_;
  std::vector<double> key_;
  std::vector<double> trace_;
  std::uint64_t steps_ = 0;
};

/// An address as part of a key.
inline double key_of(const void* address) {
  const std::uintptr_t word = reinterpret_cast<std::uintptr_t>(address) / sizeof(double);
  return static_cast<double>(word);
}

}  // namespace sensorbus::onewire
