#include "responses.h"

#include <algorithm>
#include <utility>

namespace sensorbus::onewire {
namespace {

// A response may grow to this many bytes even if none are to be kept.
constexpr std::size_t working_memory = 1 << 18;
// These keep the keys of looks and of changes apart from each other, and from voltages.
constexpr double look_key = -1e300;
constexpr double change_key = -2e300;

}  // namespace

Responses::Responses(const Mesh& mesh, std::vector<std::size_t> traced, DecayFinder& finder,
                     double tolerance, std::span<const Quiet> quiet, std::size_t memory)
    : mesh_(mesh),
      quiet_(quiet),
      memory_(memory),
      explorer_(mesh, std::move(traced), finder, tolerance, store_) {}

void Responses::start(const Circuit& circuit, const Decay& decay, Time time) {
  time_ = time - mesh_.step / 2;
  phase_ = 0;
  explorer_.start(decay, time);
  explorer_.adopt(circuit, mesh_.tapped);
  begin(mesh_.tapped);
}

// A change that has been made at this look before needs no state to find its response.
void Responses::change(const Circuit& circuit, std::span<const std::size_t> nodes) {
  phase_ = (phase_ + step_) % review_steps;
  ResponseStore::Entry* link = nullptr;
  if (store_.used() < memory_) {
    key_ = {change_key, key_of(look_)};
    Explorer::describe(circuit, nodes, time_, key_);
    for (const Watch& each : watches_)
      key_.insert(key_.end(), {static_cast<double>(each.site), each.quiet.from, each.quiet.until});
    link = &store_.at(key_);
    if (auto* const known = static_cast<Response*>(link->item)) {
      explorer_.adopt(circuit, nodes);
      explorer_.enter(*known, time_);
      return enter(*known);
    }
  }
  explorer_.reach(step_);
  explorer_.adopt(circuit, nodes);
  if (link == nullptr) return begin(nodes);
  Response& response = explorer_.begin(nodes, quiet_, time_, phase_);
  link->item = &response;
  enter(response);
}

void Responses::begin(std::span<const std::size_t> nodes) {
  if (store_.used() >= memory_) explorer_.forget();
  enter(explorer_.begin(nodes, quiet_, time_, phase_));
}

void Responses::enter(const Response& response) {
  origin_ = time_;
  step_ = 0;
  here_ = response.first;
  look_ = nullptr;
  marks_ = here_->marks();
  watches_.clear();
}

std::span<const double> Responses::look() {
  const std::array<double, 3> key = {look_key, key_of(here_), static_cast<double>(step_)};
  ResponseStore::Entry& entry = store_.at(key);
  if (entry.item == nullptr) entry.item = &explorer_.look(step_);
  look_ = static_cast<Stop*>(entry.item);
  marks_ = look_->marks();
  if (step_ == here_->step) return {};
  return {here_->next->trace(), (step_ - here_->step) * traced().size()};
}

bool Responses::astray() const {
  if (look_ != nullptr) return false;
  if (here_->next != nullptr) return !std::ranges::equal(here_->next->watches(), watches_);
  return step_ > 0 && store_.used() >= std::max(memory_, working_memory);
}

Stop& Responses::following() {
  if (look_ != nullptr) change(explorer_.circuit(), {});
  return here_->next != nullptr ? *here_->next : explore(*here_, watches_);
}

Stop& Responses::ahead(Time horizon) {
  horizon_ = horizon;
  return following();
}

Stop& Responses::explore(Stop& from, std::span<const Watch> watches) {
  const std::uint32_t review = from.step + review_steps - (phase_ + from.step) % review_steps;
  return explorer_.explore(from, watches, review, (horizon_ - origin_) / mesh_.step);
}

Stop* Responses::move_towards(Time time) {
  Stop& next = following();
  if (time_of(next) > time) {
    step_ = static_cast<std::uint32_t>((time - origin_) / mesh_.step);
    time_ = origin_ + step_ * mesh_.step;
    marks_ = {};
    return nullptr;
  }
  here_ = &next;
  step_ = next.step;
  time_ = time_of(next);
  marks_ = next.marks();
  watches_.clear();
  return here_;
}

}  // namespace sensorbus::onewire
