#include "steady_line.h"

#include "steady_port.h"

namespace sensorbus::onewire {

SteadyLine::SteadyLine(LineSpec spec) : spec_(std::move(spec)), review_([this] { review(); }) {}

SteadyLine::~SteadyLine() = default;

Tap& SteadyLine::attach(const TapSpec& spec) {
  return *ports_.emplace_back(std::make_unique<Port>(*this, spec));
}

void SteadyLine::plug(std::size_t tap, bool in) {
  Port& port = *ports_.at(tap);
  if (port.plugged == in) return;
  meter();
  port.plugged = in;
  changed(true);
  for (const auto& listener : port.connection_listeners) listener(in);
  for (const auto& listener : port.level_listeners) listener(in);
}

void SteadyLine::switch_to(Drive drive) {
  catch_up();
  high_from_ = Time::max();
  if (drive == drive_) return;
  for (const auto& port : ports_) port->announce_switching();
  drive_ = drive;
  review();
}

void SteadyLine::rest(Time time, Time delay) {
  pass(time);
  high_from_ = time + delay;
  if (watched()) changed(false);
}

void SteadyLine::force_high() {
  pass(std::exchange(high_from_, Time::max()));
  drive_ = Drive::high;
}

void SteadyLine::stir() const {
  for (const Port* port : metered_) port->announce_switching();
}

void SteadyLine::catch_up() {
  const Time time = now();
  pass(time);
  if (changed_ && *changed_ < time) commit();
}

// A low line gives no charge.
void SteadyLine::meter() {
  catch_up();
  for (const Drive drive : {Drive::release, Drive::high}) {
    const Time spent = std::exchange(spent_[static_cast<int>(drive)], 0ns);
    if (spent == 0ns || metered_.empty()) continue;
    const std::vector<double>& level = volts(drive);
    for (Port* port : metered_) {
      if (!port->plugged) continue;
      for (Port::Draw& draw : port->draws)
        draw.given += draw.source.current_at(level[*port->node]) * to_seconds(spent);
    }
  }
}

// The changes of one instant are solved for together.
void SteadyLine::changed(bool switched) {
  changed_ = now();
  switched_ = switched_ || switched;
  if ((switched || watched()) && !std::exchange(reviewing_, true)) review_.start(0ns);
}

void SteadyLine::commit() {
  if (!std::exchange(changed_, std::nullopt)) return;
  for (Solution& level : levels_) level.solved = false;
}

void SteadyLine::review() {
  reviewing_ = false;
  catch_up();
  if (std::exchange(switched_, false)) {
    stir();
    for (std::size_t i = 0; watched() && i < ports_.size(); ++i) ports_[i]->announce_switching();
  }
  commit();
  for (std::size_t i = 0; watched() && i < ports_.size(); ++i) {
    for (Port::Watch& watch : ports_[i]->watches) watch.review();
  }
  if (watched() && !reviewing_ && high_from_ != Time::max()) review_.start(high_from_ - now());
}

const std::vector<SteadyLine::Starved>& SteadyLine::starved() {
  commit();
  volts(Drive::release);
  return starved_;
}

std::array<Source, 2> SteadyLine::feeds(Drive drive) const {
  const TapSpec& master = ports_.front()->spec;
  const Source strong{.siemens = 1 / master.strong_pullup.value,
                      .volts = spec_.supply.value,
                      .most = master.current_limit.value};
  return {Source{1 / spec_.pullup.value, spec_.supply.value},
          drive == Drive::high ? strong : Source{}};
}

void SteadyLine::build() {
  std::vector<Place> places;
  for (const auto& port : ports_) {
    highest_threshold_ = std::max(highest_threshold_, port->spec.high_threshold);
    const bool passive = port->draws.empty() && port->watches.empty() && port->spec.load.value == 0;
    if (passive && port != ports_.front()) continue;
    loaded_.push_back(port.get());
    places.push_back(port->spec.place);
  }
  tree_.emplace(spec_, places);
  for (std::size_t i = 0; i < loaded_.size(); ++i) loaded_[i]->node = tree_->node_of(i);
  for (Solution& level : levels_) level.volts.resize(tree_->size());
}

const std::vector<double>& SteadyLine::volts(Drive drive) {
  if (!tree_) build();
  Solution& level = levels_[static_cast<int>(drive)];
  if (drive == Drive::low || std::exchange(level.solved, true)) return level.volts;
  solve(*tree_, loaded_, drive, level.volts);
  if (drive == Drive::release) find_starved(level.volts);
  return level.volts;
}

void SteadyLine::solve(ResistorTree& tree, const std::vector<Port*>& ports, Drive drive,
                       std::vector<double>& volts) {
  sources_.clear();
  const auto add = [&](std::size_t index, const Source& source) {
    if (source.siemens > 0) sources_.push_back({tree.node_of(index), source});
  };
  for (const Source& feed : feeds(drive)) add(0, feed);
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const Port& port = *ports[i];
    if (!port.plugged) continue;
    if (port.spec.load.value > 0) add(i, Source::drain(port.spec.load, {0}, {1}));
    for (const Port::Draw& draw : port.draws) add(i, draw.source);
  }
  tree.solve(sources_, volts);
}

// No tap is lower than the lowest load, so the others seldom need solving for.
void SteadyLine::find_starved(const std::vector<double>& released) {
  starved_.clear();
  if (std::ranges::min(released) > highest_threshold_.value) return;
  std::vector<Port*> all;
  std::vector<Place> places;
  for (const auto& port : ports_) {
    all.push_back(port.get());
    places.push_back(port->spec.place);
  }
  ResistorTree whole(spec_, places);
  std::vector<double> volts(whole.size());
  solve(whole, all, Drive::release, volts);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Volts voltage{volts[whole.node_of(i)]};
    if (all[i]->plugged && voltage <= all[i]->spec.high_threshold)
      starved_.push_back({i, voltage, all[i]->spec.high_threshold});
  }
}

}  // namespace sensorbus::onewire
