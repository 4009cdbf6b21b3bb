#include "waves.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace sensorbus::onewire {

Waves::Waves(const Mesh& mesh, std::vector<std::size_t> traced, std::size_t width)
    : mesh_(mesh),
      traced_(std::move(traced)),
      width_(width),
      seconds_(to_seconds(mesh.step)),
      sections_(mesh.nodes.size()),
      siemens_(mesh.nodes.size()),
      work_((mesh.nodes.size() + block_size - 1) / block_size) {
  for (std::size_t i = 1; i < mesh.nodes.size(); ++i) {
    const Mesh::Node& node = mesh.nodes[i];
    const double impedance = std::sqrt(node.henries / node.farads);
    const double steps = std::max(1.0, std::sqrt(node.henries * node.farads) / seconds_ + 1e-9);
    const double siemens = 1 / (impedance + node.ohms / 4);
    sections_[i] = {node.parent, siemens, impedance * siemens, static_cast<std::size_t>(steps),
                    steps - std::floor(steps)};
    siemens_[i] += siemens;
    siemens_[node.parent] += siemens;
    rows_ = std::max(rows_, std::bit_ceil(sections_[i].delay));
  }
  arrange();
}

WaveState Waves::blank() const {
  WaveState::Block block{};
  block.least.fill(-Source::unbounded);
  block.most.fill(Source::unbounded);
  return {.blocks = std::vector<WaveState::Block>(work_.size(), block),
          .pieces = std::vector<Piece>(sections_.size()),
          .quiet = std::vector<Quiet>(sections_.size()),
          .sent = std::vector<WaveState::Ends>(rows_ * work_.size())};
}

template <class State>
auto& Waves::due(State& state, std::size_t node, std::size_t ahead) const {
  const std::size_t delay = sections_[node].delay;
  const std::size_t row = (state.row + ahead - delay) & (rows_ - 1);
  return ahead > delay ? state.blocks[node / block_size].later
                       : state.sent[row * work_.size() + node / block_size];
}

template <class Visit>
void Waves::visit_waves(const Decay& decay, double size, Visit visit) const {
  const double growth = std::exp(seconds_ / decay.tau);  // for each step back in time
  for (std::size_t i = 1; i < sections_.size(); ++i) {
    const Section& section = sections_[i];
    const double loss = 2 * section.through - 1;
    // What leaves for each end, for the rest and for the shape.
    const auto leaving = [&](const Profile& profile, double rate) {
      const double own = rate * mesh_.nodes[i].farads / 2;
      const double near = profile.volts[section.parent];
      const double far = profile.volts[i];
      const double out = near * section.siemens + loss * (profile.amperes[i] + own * near);
      const double back = far * section.siemens + loss * (own * far - profile.amperes[i]);
      return std::pair{section.through * back + (1 - section.through) * out,
                       section.through * out + (1 - section.through) * back};
    };
    const auto [rest_near, rest_far] = leaving(decay.rest, 0);
    const auto [shape_near, shape_far] = leaving(decay.shape, -1 / decay.tau);
    // The farthest row has had only its later share so far.
    double share = section.fraction;
    double moving = size * section.fraction;
    double then = size;
    for (std::size_t ahead = section.delay + 1; ahead > 0; --ahead) {
      visit(i, ahead, share * rest_near + moving * shape_near,
            share * rest_far + moving * shape_far);
      share = 1;
      moving = then * (1 + section.fraction * (growth - 1));
      then *= growth;
    }
  }
}

void Waves::start(const Decay& decay, Time time, WaveState& state) const {
  const std::size_t count = sections_.size();
  // A single node may be far faster than a step.
  const Time half = count > 1 ? mesh_.step / 2 : 0ns;
  const double before = decay.size_at(time - half);
  const double after = decay.size_at(time + half);
  for (std::size_t i = 0; i < count; ++i) {
    WaveState::Block& block = state.blocks[i / block_size];
    block.before[i % block_size] = decay.voltage(i, before);
    block.volts[i % block_size] = decay.voltage(i, after);
    block.charging[i % block_size] = 0;
  }
  // What has arrived already has no effect, but `save` would tell states apart by it.
  std::ranges::fill(state.sent, WaveState::Ends{});
  visit_waves(decay, decay.size_at(time - mesh_.step / 2 + mesh_.step),
              [&](std::size_t node, std::size_t ahead, double near, double far) {
                WaveState::Ends& ends = due(state, node, ahead);
                ends.near[node % block_size] = near;
                ends.far[node % block_size] = far;
              });
}

bool Waves::resembles(const Decay& decay, const WaveState& state, double tolerance) const {
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    const double volts = decay.rest.volts[i] + decay.size * decay.shape.volts[i];
    if (!decay.pieces[i].holds(volts) || std::abs(volts - state.volts(i)) > tolerance) return false;
  }
  double worst = 0;
  visit_waves(decay, decay.size, [&](std::size_t node, std::size_t ahead, double near, double far) {
    const WaveState::Ends& ends = due(state, node, ahead);
    const double ohms = 1 / sections_[node].siemens;
    worst = std::max({worst, std::abs(near - ends.near[node % block_size]) * ohms,
                      std::abs(far - ends.far[node % block_size]) * ohms});
  });
  return worst <= tolerance;
}

void Waves::refresh(const Junction& junction, std::size_t node, WaveState& state) const {
  adopt(junction.piece_at(state.volts(node)), junction.farads, node, state);
}

// The trapezoidal rule, leaning to the new value as far as keeps a fast node from overshooting.
void Waves::adopt(const Piece& piece, double farads, std::size_t node, WaveState& state) const {
  WaveState::Block& block = state.blocks[node / block_size];
  const std::size_t lane = node % block_size;
  const double store = farads / seconds_;
  const double siemens = siemens_[node] + piece.siemens;
  const double lean = std::max(0.5, 1 - store / siemens);
  const double scale = 1 / (store + lean * siemens);
  state.pieces[node] = piece;
  state.watch(node, state.quiet[node]);
  block.amperes[lane] = piece.amperes;
  block.siemens[lane] = siemens;
  block.keep[lane] = store * scale;
  block.carry[lane] = (1 - lean) * scale;
  block.gain[lane] = lean * scale;
}

// The voltage came out beyond the node's piece, so it lies in one of those that follow.
double Waves::cross_knees(const Junction& junction, std::size_t node, double volts,
                          WaveState& state) const {
  const WaveState::Block& block = state.blocks[node / block_size];
  const std::size_t lane = node % block_size;
  const Piece& piece = state.pieces[node];
  const bool rising = volts > piece.most;
  while (rising ? volts > piece.most : volts < piece.least) {
    const double knee = rising ? piece.most : piece.least;
    adopt(junction.piece_at(knee), junction.farads, node, state);
    volts = block.keep[lane] * block.volts[lane] + block.carry[lane] * block.charging[lane] +
            block.gain[lane] * (work_[node / block_size].inflow[lane] + piece.amperes);
    volts = rising ? std::max(volts, knee) : std::min(volts, knee);
  }
  return volts;
}

void Waves::save_setup(const WaveState& state, std::vector<double>& values) const {
  std::size_t at = values.size();
  values.resize(at + 6 * mesh_.tapped.size());
  for (const std::size_t node : mesh_.tapped) {
    const Piece& piece = state.pieces[node];
    const Quiet& quiet = state.quiet[node];
    const std::array own = {piece.siemens, piece.amperes, piece.least,
                            piece.most,    quiet.from,    quiet.until};
    std::memcpy(&values[at], own.data(), sizeof own);
    at += own.size();
  }
}

template <class State, class Visit>
void Waves::visit_lanes(State& state, Visit visit) const {
  for (std::size_t i = 0; i < work_.size(); ++i) {
    auto& block = state.blocks[i];
    for (auto* lanes :
         {&block.volts, &block.before, &block.charging, &block.later.near, &block.later.far})
      visit(*lanes);
    for (std::size_t ago = 0; ago < work_[i].longest_delay; ++ago) {
      auto& ends = state.sent[((state.row - ago) & (rows_ - 1)) * work_.size() + i];
      visit(ends.near);
      visit(ends.far);
    }
  }
}

void Waves::save(const WaveState& state, std::vector<double>& values) const {
  std::size_t at = values.size();
  std::size_t count = 0;
  visit_lanes(state, [&](const Lanes&) { count += block_size; });
  values.resize(at + count);
  visit_lanes(state, [&](const Lanes& lanes) {
    std::memcpy(&values[at], lanes.data(), sizeof lanes);
    at += block_size;
  });
}

void Waves::load(const double* setup, const double* values, const Circuit& circuit,
                 WaveState& state) const {
  for (const std::size_t node : mesh_.tapped) {
    state.quiet[node] = {setup[4], setup[5]};
    adopt({setup[0], setup[1], setup[2], setup[3]}, circuit.junctions[node].farads, node, state);
    state.clear_extremes(node);
    setup += 6;
  }
  visit_lanes(state, [&](Lanes& lanes) {
    std::memcpy(lanes.data(), values, sizeof lanes);
    values += block_size;
  });
}

}  // namespace sensorbus::onewire
