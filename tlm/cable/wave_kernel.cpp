// The steps of `Waves`, for as many nodes at once as the processor can take. Each node's arithmetic
// is the same at every width, to the last bit.
#include <algorithm>
#include <utility>

#include "waves.h"

namespace sensorbus::onewire {

template <std::size_t Width>
struct Vectors {
  using Real [[gnu::vector_size(8 * Width), gnu::may_alias]] = double;
  using Bits [[gnu::vector_size(8 * Width), gnu::may_alias]] = std::int64_t;
};

template <std::size_t Width>
struct WaveKernel {
  using Real = typename Vectors<Width>::Real;
  using Bits = typename Vectors<Width>::Bits;
  using Work = Waves::Work;

  [[gnu::always_inline]] static Real& at(Lanes& lanes, std::size_t lane) {
    return reinterpret_cast<Real&>(lanes[lane]);
  }
  template <class Values>
  [[gnu::always_inline]] static const Bits& bits(const Values& lanes, std::size_t lane) {
    return reinterpret_cast<const Bits&>(lanes[lane]);
  }
  /// Lanes `From` and on, of two vectors side by side.
  template <std::size_t From, std::size_t... Lane>
  [[gnu::always_inline]] static void shift(const Bits& first, const Bits& second, Bits& result,
                                           std::index_sequence<Lane...>) {
    result = __builtin_shufflevector(first, second, (From + Lane)...);
  }

  /// Takes what arrives from the ring, and gives each node that of its own section and of a chained
  /// child's.
  [[gnu::always_inline]] static void gather(std::span<Work> works, const Waves::Delay* delays,
                                            const WaveState::Ends* sent, std::size_t row,
                                            std::size_t last_row) {
    Bits children{};
    for (std::size_t block = works.size(); block-- > 0;) {
      Work& work = works[block];
#pragma GCC unroll 4
      for (std::size_t part = 1; part <= block_size / Width; ++part) {
        const std::size_t lane = block_size - part * Width;
        Bits near{};
        Bits far{};
        for (std::size_t i = work.first_delay; i < work.last_delay; ++i) {
          const WaveState::Ends& ends =
              sent[((row - delays[i].steps) & last_row) * works.size() + block];
          near |= bits(ends.near, lane) & bits(delays[i].sections, lane);
          far |= bits(ends.far, lane) & bits(delays[i].sections, lane);
        }
        const Bits chained = near & bits(work.chained, lane);
        shift<1>(chained, children, children, std::make_index_sequence<Width>());
        at(work.arriving.near, lane) = Real(near);
        at(work.arriving.far, lane) = Real(far);
        at(work.inflow, lane) = Real(far) + Real(children);
        children = chained;
      }
    }
  }

  /// Finds the voltages, if each node stays in its piece. Returns whether any is out of bounds.
  [[gnu::always_inline]] static bool solve(std::span<Work> works, WaveState::Block* nodes) {
    Bits signs{};
    for (Work& work : works) {
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < block_size; lane += Width) {
        const Real volts =
            at(nodes->keep, lane) * at(nodes->volts, lane) +
            at(nodes->carry, lane) * at(nodes->charging, lane) +
            at(nodes->gain, lane) * (at(work.inflow, lane) + at(nodes->amperes, lane));
        at(work.volts, lane) = volts;
        signs |= Bits(volts - at(nodes->least, lane)) | Bits(at(nodes->most, lane) - volts);
      }
      ++nodes;
    }
    std::int64_t any = 0;
    for (std::size_t lane = 0; lane < Width; ++lane) any |= signs[lane];
    return any < 0;
  }

  /// Accepts the voltages, and sends the waves that they reflect.
  [[gnu::always_inline]] static void scatter(std::span<Work> works, WaveState::Block* nodes,
                                             WaveState::Ends* sent) {
    Bits parents{};
    for (Work& work : works) {
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < block_size; lane += Width) {
        const Real volts = at(work.volts, lane);
        at(nodes->charging, lane) =
            at(work.inflow, lane) + at(nodes->amperes, lane) - at(nodes->siemens, lane) * volts;
        at(nodes->before, lane) = at(nodes->volts, lane);
        at(nodes->volts, lane) = volts;
        Real& lowest = at(nodes->lowest, lane);
        Real& highest = at(nodes->highest, lane);
        lowest = volts < lowest ? volts : lowest;
        highest = volts > highest ? volts : highest;

        shift<Width - 1>(parents, Bits(volts), parents, std::make_index_sequence<Width>());
        const Real parent = Real((parents & bits(work.chained, lane)) | bits(work.forked, lane));
        parents = Bits(volts);
        const Real twice = at(work.twice, lane);
        const Real loss = at(work.loss, lane);
        const Real through = at(work.through, lane);
        const Real out = twice * parent - loss * at(work.arriving.near, lane);
        const Real back = twice * volts - loss * at(work.arriving.far, lane);
        const Real passing = through * (back - out);
        const Real to_near = out + passing;
        const Real to_far = back - passing;
        const Real whole = at(work.whole, lane);
        const Real fraction = at(work.fraction, lane);
        at(sent->near, lane) = at(nodes->later.near, lane) + whole * to_near;
        at(sent->far, lane) = at(nodes->later.far, lane) + whole * to_far;
        at(nodes->later.near, lane) = fraction * to_near;
        at(nodes->later.far, lane) = fraction * to_far;
      }
      ++nodes;
      ++sent;
    }
  }

  [[gnu::always_inline]] static std::size_t run(Waves& waves, const Circuit& circuit, Time time,
                                                std::size_t steps, WaveState& state,
                                                double* trace) {
    const std::span<Work> works = waves.work_;
    const std::span<const std::size_t> forks = waves.forks_;
    const std::span<const std::size_t> traced = waves.traced_;
    const Waves::Delay* const delays = waves.delays_.data();
    WaveState::Block* const nodes = state.blocks.data();
    WaveState::Ends* const sent = state.sent.data();
    const std::size_t last_row = waves.rows_ - 1;
    const Ramp ramp = circuit.ramp;
    const Time step = waves.mesh_.step;
    const auto of = [works](std::size_t node, Lanes Work::*lanes) -> double& {
      return (works[node / block_size].*lanes)[node % block_size];
    };
    for (std::size_t taken = 1, row = state.row;; ++taken) {
      time += step;
      row = (row + 1) & last_row;
      gather(works, delays, sent, row, last_row);
      for (const std::size_t fork : forks) {
        of(waves.sections_[fork].parent, &Work::inflow) +=
            works[fork / block_size].arriving.near[fork % block_size];
      }
      if (ramp.end > time)
        of(ramp.node, &Work::inflow) +=
            ramp.siemens * ramp.volts_per_second * to_seconds(ramp.end - time);
      const bool crossed = solve(works, nodes) && waves.examine(circuit, state);
      for (const std::size_t fork : forks)
        of(fork, &Work::forked) = of(waves.sections_[fork].parent, &Work::volts);
      scatter(works, nodes, sent + row * works.size());
      for (const std::size_t node : traced) *trace++ = of(node, &Work::volts);
      if (crossed || taken == steps) {
        state.row = row;
        return taken;
      }
    }
  }
};

namespace {

#ifdef __x86_64__
template <class... Arguments>
[[gnu::target("avx512f")]] std::size_t run_eight(Arguments&... arguments) {
  return WaveKernel<8>::run(arguments...);
}

template <class... Arguments>
[[gnu::target("avx2")]] std::size_t run_four(Arguments&... arguments) {
  return WaveKernel<4>::run(arguments...);
}
#endif

}  // namespace

std::size_t Waves::widest() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return 8;
  if (__builtin_cpu_supports("avx2")) return 4;
#endif
  return 2;
}

void Waves::arrange() {
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    Work& work = work_[i / block_size];
    const std::size_t lane = i % block_size;
    if (lane == 0) work.first_delay = work.last_delay = delays_.size();
    if (i == 0) continue;
    const Section& section = sections_[i];
    work.through[lane] = section.through;
    work.loss[lane] = 2 * section.through - 1;
    work.twice[lane] = 2 * section.through * section.siemens;
    work.fraction[lane] = section.fraction;
    work.whole[lane] = 1 - section.fraction;
    work.chained[lane] = section.parent + 1 == i ? -1 : 0;
    if (section.parent + 1 != i) forks_.push_back(i);
    std::size_t like = work.first_delay;
    while (like < work.last_delay && delays_[like].steps != section.delay) ++like;
    if (like == work.last_delay) delays_.push_back({{}, section.delay});
    delays_[like].sections[lane] = -1;
    work.last_delay = delays_.size();
    work.longest_delay = std::max(work.longest_delay, section.delay);
  }
}

bool Waves::examine(const Circuit& circuit, WaveState& state) {
  for (std::size_t i = 0; i < work_.size(); ++i) {
    const WaveState::Block& block = state.blocks[i];
    for (std::size_t lane = 0; lane < block_size; ++lane) {
      double& volts = work_[i].volts[lane];
      if (!(volts < block.least[lane] || volts > block.most[lane])) [[likely]]
        continue;
      const std::size_t node = i * block_size + lane;
      if (!state.pieces[node].holds(volts))
        volts = cross_knees(circuit.junctions[node], node, volts, state);
      if (!state.quiet[node].holds(volts)) restless_.push_back(node);
    }
  }
  return !restless_.empty();
}

std::size_t Waves::run(const Circuit& circuit, Time time, std::size_t steps, WaveState& state,
                       double* trace) {
  restless_.clear();
#ifdef __x86_64__
  if (width_ == 8) return run_eight(*this, circuit, time, steps, state, trace);
  if (width_ == 4) return run_four(*this, circuit, time, steps, state, trace);
#endif
  return WaveKernel<2>::run(*this, circuit, time, steps, state, trace);
}

}  // namespace sensorbus::onewire
