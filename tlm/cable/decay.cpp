#include "decay.h"

#include <algorithm>
#include <utility>

namespace sensorbus::onewire {
namespace {

// Of all modes that are kept together: some 2 MB.
constexpr std::size_t most_mode_nodes = 50'000;

}  // namespace

Decay Decay::at_rest(const std::vector<double>& volts, Time time) {
  const std::vector<double> zeros(volts.size());
  return {time, 1, 0, {volts, zeros}, {zeros, zeros}, std::vector<Piece>(volts.size())};
}

DecayFinder::DecayFinder(const Mesh& mesh)
    : mesh_(mesh),
      currents_(mesh.nodes.size()),
      admittances_(mesh.nodes.size()),
      passive_(2 * mesh.tapped.size()),
      amperes_(mesh.tapped.size()) {}

void DecayFinder::fit(const Circuit& circuit, std::span<const double> volts, Decay& decay) {
  if (volts.size() == 1) return fit_single(circuit.junctions[0].farads, volts[0], decay);
  analyse(circuit, decay.pieces);
  decay.rest = rest_;
  decay.shape = mode_->shape;
  decay.tau = mode_->tau > 0 ? mode_->tau : 1;
  double along = 0;
  for (std::size_t i = 0; i < volts.size(); ++i)
    along += mode_->weights[i] * (volts[i] - rest_.volts[i]);
  decay.size = mode_->tau > 0 ? along / mode_->whole : 0;
}

void DecayFinder::fit_single(double farads, double volts, Decay& decay) const {
  const Piece& piece = decay.pieces[0];
  const double tau = farads / std::max(piece.siemens, 1e-12);
  decay.rest.volts[0] = piece.amperes / piece.siemens;
  decay.shape.volts[0] = 1;
  decay.tau = tau > 0 ? tau : 1;
  decay.size = tau > 0 ? farads * (volts - decay.rest.volts[0]) / farads : 0;
}

void DecayFinder::analyse(const Circuit& circuit, const std::vector<Piece>& pieces) {
  bool other_mode = mode_ == nullptr;
  bool other_rest = false;
  const auto update = [](double& kept, double value) {
    return std::exchange(kept, value) != value;
  };
  for (std::size_t i = 0; i < mesh_.tapped.size(); ++i) {
    const std::size_t node = mesh_.tapped[i];
    other_mode |= update(passive_[2 * i], pieces[node].siemens);
    other_mode |= update(passive_[2 * i + 1], circuit.junctions[node].farads);
    other_rest |= update(amperes_[i], pieces[node].amperes);
  }
  if (other_mode || other_rest) {
    for (std::size_t i = 0; i < pieces.size(); ++i) currents_[i] = pieces[i].amperes;
    solve(pieces, 0, rest_);
  }
  if (!other_mode) return;
  auto known = modes_.find(passive_);
  if (known == modes_.end()) {
    if (modes_.size() * pieces.size() > most_mode_nodes) modes_.clear();
    known = modes_.emplace(passive_, find_mode(circuit, pieces)).first;
  }
  mode_ = &known->second;
}

DecayFinder::Mode DecayFinder::find_mode(const Circuit& circuit, const std::vector<Piece>& pieces) {
  const std::size_t count = mesh_.nodes.size();
  std::vector<double> farads(count);
  for (std::size_t i = 0; i < count; ++i) farads[i] = circuit.junctions[i].farads;
  for (std::size_t i = 1; i < count; ++i) {
    farads[i] += mesh_.nodes[i].farads / 2;
    farads[mesh_.nodes[i].parent] += mesh_.nodes[i].farads / 2;
  }
  Mode mode;
  find_shape(farads, pieces, mode);
  for (std::size_t i = 0; i < count; ++i)
    mode.whole += mode.weights.emplace_back(farads[i] * mode.shape.volts[i]) * mode.shape.volts[i];
  return mode;
}

// Inverse iteration: the capacitors' own discharge currents must give back the same voltages.
void DecayFinder::find_shape(const std::vector<double>& farads, const std::vector<Piece>& pieces,
                             Mode& mode) {
  const std::size_t count = mesh_.nodes.size();
  Profile& shape = mode.shape;
  double& tau = mode.tau;
  shape.volts.assign(count, 1);
  shape.amperes.assign(count, 0);
  tau = farads.front() / std::max(pieces.front().siemens, 1e-12);
  double longest = 0;
  for (const Mesh::Node& node : mesh_.nodes)
    longest = std::max(longest, std::sqrt(node.henries * node.farads));
  Profile next;
  for (int round = 0; round < 12; ++round) {
    for (std::size_t i = 0; i < count; ++i) currents_[i] = farads[i] * shape.volts[i];
    solve(pieces, round == 0 ? 0 : -1 / tau, next);
    const double last_tau =
        std::exchange(tau, *std::max_element(next.volts.begin(), next.volts.end()));
    if (!(tau > 4 * longest) || !std::isfinite(tau)) break;  // too fast for sections as lumps
    double change = std::abs(1 - last_tau / tau);
    for (std::size_t i = 0; i < count; ++i) {
      change = std::max(change, std::abs(next.volts[i] / tau - shape.volts[i]));
      shape.volts[i] = next.volts[i] / tau;
      shape.amperes[i] = next.amperes[i] / tau;
    }
    if (change < 1e-4) return;
  }
  tau = 0;
  shape.volts.assign(count, 0);
  shape.amperes.assign(count, 0);
}

void DecayFinder::solve(const std::vector<Piece>& pieces, double rate, Profile& profile) {
  const std::size_t count = mesh_.nodes.size();
  const auto ohms = [&](std::size_t i) {
    return mesh_.nodes[i].ohms + rate * mesh_.nodes[i].henries;
  };
  for (std::size_t i = 0; i < count; ++i) admittances_[i] = pieces[i].siemens;
  // From the leaves in, each subtree becomes a Norton source as its parent sees it.
  for (std::size_t i = count - 1; i > 0; --i) {
    const double share = 1 / (1 + ohms(i) * admittances_[i]);
    admittances_[mesh_.nodes[i].parent] += admittances_[i] *= share;
    currents_[mesh_.nodes[i].parent] += currents_[i] *= share;
  }
  profile.volts.resize(count);
  profile.amperes.resize(count);
  profile.volts[0] = currents_[0] / admittances_[0];
  for (std::size_t i = 1; i < count; ++i) {
    const double above = profile.volts[mesh_.nodes[i].parent];
    profile.amperes[i] = admittances_[i] * above - currents_[i];
    profile.volts[i] = above - ohms(i) * profile.amperes[i];
  }
}

}  // namespace sensorbus::onewire
