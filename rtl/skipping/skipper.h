// Takes a design through its clock edges, and steps as few of them as it can.
//
// It follows the ways in its atlas where there are any. Elsewhere it steps, records the way, and
// looks for a period in which the state comes back or only counts on. It never steps ahead into the
// unknown, so a design stops or hangs just where it would without this.
#pragma once

#include <optional>
#include <span>

#include "atlas.h"
#include "prover.h"

namespace sensorbus::rtl {

/// A compiled design that has no obstacle.
class Circuit {
 public:
  virtual ~Circuit() = default;

  /// All of it, the inputs too. The size is a multiple of 8.
  virtual std::span<char> state() = 0;
  virtual std::uint32_t outputs() const = 0;
  virtual bool stopped() const = 0;
  /// Steps `count` edges, as if `before` had gone before, or up to one that changes the outputs.
  /// Returns how many it stepped.
  virtual std::int64_t step(std::int64_t before, std::int64_t count) = 0;
  virtual Program program() const = 0;
};

class Skipper {
 public:
  /// The circuit has had `edges` so far.
  Skipper(Circuit& circuit, std::int64_t edges);

  /// Goes on until there have been `edges`, or up to one that changes the outputs. Once the circuit
  /// has stopped, the skipper is of no more use.
  void run_to(std::int64_t edges);
  /// Gives the circuit the state that it has by now.
  void catch_up();
  /// After `catch_up` and a change of the inputs.
  void on_new_inputs();

  std::int64_t edges() const { return edges_; }
  std::uint32_t outputs() const { return outputs_; }
  /// How many of the coming edges are known to change no output.
  std::int64_t quiet_edges() const;

 private:
  enum class Phase { pausing, watching, saving_up, striding };

  // skipper.cpp
  std::string_view state() const { return {state_.data(), state_.size()}; }
  bool on_a_way() const { return at_ != nullptr && at_->edges > 0; }
  void follow(std::int64_t most);
  void arrive(Landmark& landmark);
  void explore(std::int64_t most);
  void load(std::string_view from);
  void add_strides(const Landmark& landmark, std::int64_t count);
  Landmark& remember();
  void mark(bool at_any_price = false);
  void start_afresh();

  // skipper_search.cpp
  void pause();
  void on_phase_end();
  void on_watched();
  void begin_stride();
  void on_stride();
  void leap(std::int64_t strides);
  void widen();
  double proof_price(std::int64_t period) const;

  // The search may cost a small share of the stepping, and half of what it has saved. So a design
  // that never repeats is hardly slowed. Prices are in the time that stepping one edge takes.
  static constexpr double share_of_stepped = 1.0 / 64;
  static constexpr double share_of_skipped = 1.0 / 2;
  static constexpr double most_credit = 4e6;
  double credit_ = 1e5;

  Circuit& circuit_;
  std::span<char> state_;
  std::int64_t edges_;
  std::uint32_t outputs_ = 0;
  std::int64_t last_change_ = 0;  ///< of an input or an output, in edges

  Atlas atlas_;
  /// The last landmark passed, if any. Unless it has a way, the circuit is up to date.
  Landmark* at_ = nullptr;
  std::int64_t beyond_ = 0;  ///< edges since then

  /// Brent's method, which finds ways that lead round in a circle.
  struct Circle {
    const Landmark* start = nullptr;
    std::int64_t started = 0;
    std::int64_t ways = 0;
    std::int64_t lap = 0;  ///< in edges, once it is known
  } circle_;

  Phase phase_ = Phase::pausing;
  std::int64_t left_ = 0;   ///< edges in this phase
  std::size_t window_ = 0;  ///< cycles to watch
  std::vector<std::uint64_t> hashes_;
  std::int64_t period_ = 0;
  std::string stride_start_;
  bool looked_wider_ = false;
  std::optional<Prover> prover_;
};

}  // namespace sensorbus::rtl
