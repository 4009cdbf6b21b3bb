// The line step by step, by the method of characteristics: each section carries a wave in each
// direction, and each node reflects what arrives. A section's resistance acts at its ends and its
// middle (Dommel, 1969).
#pragma once

#include <array>
#include <cstdint>

#include "decay.h"

namespace sensorbus::onewire {

/// Nodes are kept in blocks, so that a vector instruction steps several at once.
constexpr std::size_t block_size = 8;
using Lanes = std::array<double, block_size>;

/// All that changes from step to step. A voltage is taken to move from `before` to `volts` over the
/// step that follows. Edges so come about a step late, and are known before they are due.
struct WaveState {
  /// A current for each end of the sections that lead to a block's nodes.
  struct alignas(sizeof(Lanes)) Ends {
    Lanes near;
    Lanes far;
  };

  struct alignas(sizeof(Lanes)) Block {
    Lanes volts;
    Lanes before;    ///< a step earlier
    Lanes charging;  ///< the current into its capacitance
    Lanes amperes;   ///< of its piece
    Lanes siemens;   ///< of its piece and its sections
    // The weights of `volts`, `charging` and the inflow in the next voltage.
    Lanes keep;
    Lanes carry;
    Lanes gain;
    Ends later;  ///< the share of the last wave that leaves with the next
    // Beyond these a node leaves its piece or its quiet.
    Lanes least;
    Lanes most;
    // Since they were last cleared.
    Lanes lowest;
    Lanes highest;
  };

  double volts(std::size_t node) const {
    return blocks[node / block_size].volts[node % block_size];
  }
  double before(std::size_t node) const {
    return blocks[node / block_size].before[node % block_size];
  }

  Extremes extremes(std::size_t node) const {
    const Block& block = blocks[node / block_size];
    return {block.lowest[node % block_size], block.highest[node % block_size]};
  }
  void clear_extremes(std::size_t node) {
    blocks[node / block_size].lowest[node % block_size] = Source::unbounded;
    blocks[node / block_size].highest[node % block_size] = -Source::unbounded;
  }
  void watch(std::size_t node, const Quiet& own) {
    quiet[node] = own;
    blocks[node / block_size].least[node % block_size] = std::max(pieces[node].least, own.from);
    blocks[node / block_size].most[node % block_size] = std::min(pieces[node].most, own.until);
  }

  std::vector<Block> blocks;
  std::vector<Piece> pieces;
  std::vector<Quiet> quiet;
  /// A ring of rows, one for each step gone by: what was sent on its way to each end.
  std::vector<Ends> sent;
  std::size_t row = 0;
};

class Waves {
 public:
  /// The most nodes that this processor steps at once: 2, 4 or 8.
  static std::size_t widest();

  /// `run` notes each voltage of the `traced` nodes. The width changes no result.
  Waves(const Mesh& mesh, std::vector<std::size_t> traced, std::size_t width = widest());

  /// A line at 0 V, whose nodes need `refresh`.
  WaveState blank() const;
  /// Sets the voltages and the waves under way to those of a closed form, half a step before
  /// `time`.
  void start(const Decay& decay, Time time, WaveState& state) const;
  /// Whether the state is within so many volts of a closed form, at that form's origin.
  bool resembles(const Decay& decay, const WaveState& state, double tolerance) const;
  /// After a change of the node's junction.
  void refresh(const Junction& junction, std::size_t node, WaveState& state) const;

  /// Together these append all of a state that decides its future, given the circuit.
  void save_setup(const WaveState& state, std::vector<double>& values) const;
  void save(const WaveState& state, std::vector<double>& values) const;
  /// It clears the extremes.
  void load(const double* setup, const double* values, const Circuit& circuit,
            WaveState& state) const;

  /// Takes so many steps after the one that began at `time`, or fewer if a node leaves its quiet.
  /// Returns how many. Each appends the traced voltages to `trace`.
  std::size_t run(const Circuit& circuit, Time time, std::size_t steps, WaveState& state,
                  double* trace);
  /// The nodes that are out of their quiet after that.
  const std::vector<std::size_t>& restless() const { return restless_; }

  const std::vector<std::size_t>& traced() const { return traced_; }

 private:
  using Mask = std::array<std::int64_t, block_size>;
  template <std::size_t Width>
  friend struct WaveKernel;

  struct Section {
    std::size_t parent = 0;
    double siemens = 0;  ///< of each end
    double through = 0;  ///< the share of a wave that its resistance lets pass
    std::size_t delay = 0;
    double fraction = 0;  ///< of a further step
  };

  /// The sections of a block that take equally many steps.
  struct alignas(sizeof(Lanes)) Delay {
    Mask sections;
    std::size_t steps;
  };

  /// What `run` needs for a block besides its state.
  struct alignas(sizeof(Lanes)) Work {
    // From the sections.
    Lanes through;
    Lanes loss;
    Lanes twice;
    Lanes fraction;
    Lanes whole;
    Mask chained;  ///< its parent is the node before it
    WaveState::Ends arriving;
    Lanes inflow;
    Lanes volts;
    Lanes forked;  ///< the parent's voltage, if it is not chained
    std::size_t first_delay;
    std::size_t last_delay;
    std::size_t longest_delay;
  };

  void arrange();
  void adopt(const Piece& piece, double farads, std::size_t node, WaveState& state) const;
  double cross_knees(const Junction& junction, std::size_t node, double volts,
                     WaveState& state) const;
  /// Corrects the nodes that have left their pieces. Returns whether any has left its quiet.
  bool examine(const Circuit& circuit, WaveState& state);
  /// Where the waves of a node's section are that arrive so many steps ahead.
  template <class State>
  auto& due(State& state, std::size_t node, std::size_t ahead) const;
  /// Calls `visit(lanes)` for all that `save` keeps.
  template <class State, class Visit>
  void visit_lanes(State& state, Visit visit) const;
  /// Calls `visit(node, steps ahead, near, far)` for the waves under way in a closed form.
  template <class Visit>
  void visit_waves(const Decay& decay, double size, Visit visit) const;

  const Mesh& mesh_;
  std::vector<std::size_t> traced_;
  std::size_t width_;
  double seconds_;
  std::size_t rows_ = 2;
  std::vector<Section> sections_;
  std::vector<double> siemens_;     ///< of the sections at each node
  std::vector<std::size_t> forks_;  ///< the nodes that are not chained
  std::vector<Delay> delays_;
  std::vector<Work> work_;
  std::vector<std::size_t> restless_;
};

}  // namespace sensorbus::onewire
