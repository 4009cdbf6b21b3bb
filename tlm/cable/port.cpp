#include "port.h"

#include <utility>

#include "peak_holders.h"
#include "site.h"

namespace sensorbus::onewire {

void CableLine::Port::OwnLoad::set(const Source& wanted) {
  if (wanted == source) return;
  Source moved = source;
  moved.volts = wanted.volts;
  port.line_.switched_ |= moved != wanted;
  source = wanted;
  port.line_.changed(port, true);
}

double CableLine::Port::OwnLoad::coulombs() {
  return earlier + port.line_.catch_up().coulombs(meter.value());
}

void CableLine::Port::OwnComparator::enable(bool wanted) {
  if (wanted == on) return;
  on = wanted;
  part();
  // Before the simulation the line is at the supply, and taps may still be added.
  if (on)
    own.is_high = (port.line_.solver_ ? port.voltage() : port.line_.spec_.supply).value > own.high;
  port.line_.changed(port, false);
}

void CableLine::Port::OwnComparator::part() {
  own = *std::exchange(gauge, &own);
  own.flipped = false;
}

CableLine::Port::Port(CableLine& line, const TapSpec& tap)
    : spec(tap),
      line_(line),
      input_(comparators.emplace_back(*this, spec.low_threshold, spec.high_threshold)),
      master_(line.ports_.empty()),
      may_doze_(line.spec_.dozing) {
  input_.on = true;
  input_.own.is_high = line.spec_.supply > spec.high_threshold;
}

void CableLine::Port::drive(Drive wanted) {
  if (wanted == drive_) return;
  Solver& solver = line_.catch_up();
  line_.pulling_ -= pulls() ? 1 : 0;
  drive_ = wanted;
  line_.pulling_ += pulls() ? 1 : 0;
  if (spec.slew && connected()) {
    const double volts = pulls() ? std::max(0.0, voltage().value) : 0;
    solver.circuit.ramp = {site->node(), 1 / spec.pulldown.value, spec.slew->value,
                           now() + from_seconds(volts / spec.slew->value)};
  }
  line_.switched_ = true;
  line_.changed(*this, true);
  for (const auto& listener : drive_listeners_) listener(drive_);
}

void CableLine::Port::on_drive(std::function<void(Drive)> listener) {
  drive_listeners_.push_back(std::move(listener));
}

void CableLine::Port::listen(Listener listener) {
  attend(std::move(listener));
  doze(0ns);
  may_doze_ = false;
}

void CableLine::Port::attend(Listener listener) {
  input_.listeners.push_back(std::move(listener));
}

bool CableLine::Port::doze(Time low) {
  if (!may_doze_) return false;
  input_.doze = low;
  if (site != nullptr) site->on_doze(input_);
  return low > 0ns;
}

Volts CableLine::Port::voltage() const {
  line_.catch_up();
  return {connected() ? site->voltage() : 0};
}

Amperes CableLine::Port::supplied() const {
  const double volts = voltage().value;
  return {pullup().current_at(volts) + (drive_ == Drive::high ? driver().current_at(volts) : 0)};
}

Load& CableLine::Port::add_load(bool metered) {
  return loads.emplace_back(*this, metered ? std::optional(line_.meters_++) : std::nullopt);
}

Comparator& CableLine::Port::add_comparator(Volts low, Volts high, Listener listener) {
  OwnComparator& comparator = comparators.emplace_back(*this, low, high);
  comparator.listeners.push_back(std::move(listener));
  return comparator;
}

void CableLine::Port::on_switching(std::function<void()> listener) {
  line_.switching_listeners_.push_back(std::move(listener));
}

std::function<double()> CableLine::Port::hold_peaks(const PeakHolder& start) {
  return line_.spec_.dozing ? line_.holders_->add(*this, start) : Tap::hold_peaks(start);
}

void CableLine::Port::on_connection(std::function<void(bool)> listener) {
  connection_listeners_.push_back(std::move(listener));
}

Source CableLine::Port::pullup() const {
  return {master_ ? 1 / line_.spec_.pullup.value : 0, line_.spec_.supply.value};
}

Source CableLine::Port::driver() const {
  if (drive_ == Drive::release) return {};
  if (drive_ == Drive::low) return {1 / spec.pulldown.value};
  return {.siemens = 1 / spec.strong_pullup.value,
          .volts = line_.spec_.supply.value,
          .most = spec.current_limit.value};
}

bool CableLine::Port::busy() const {
  return master_ || drive_ != Drive::release ||
         std::any_of(loads.begin(), loads.end(),
                     [](const OwnLoad& load) { return load.meter || load.source.siemens != 0; });
}

bool CableLine::Port::metered() const {
  return std::any_of(loads.begin(), loads.end(),
                     [](const OwnLoad& load) { return load.meter.has_value(); });
}

void CableLine::Port::add_to(Circuit& circuit, std::size_t node, const Source& drain) const {
  for (const OwnLoad& load : loads) {
    if (load.meter) circuit.meters[*load.meter] = {node, plugged ? load.source : Source{}};
  }
  if (!plugged) return;
  Junction& junction = circuit.junctions[node];
  junction.add(pullup());
  junction.add(driver());
  junction.add(drain);
  for (const OwnLoad& load : loads) junction.add(load.source);
}

void CableLine::Port::announce_connection() {
  if (std::exchange(was_connected_, connected()) == connected()) return;
  doze(0ns);
  if (drive_ == Drive::low) line_.pulling_ += connected() ? 1 : -1;
  for (const auto& listener : connection_listeners_) listener(connected());
  if (connected()) return;
  if (recorder) recorder(now(), {0});
  for (OwnComparator& comparator : comparators) {
    comparator.part();
    if (!comparator.on || !comparator.level()) continue;
    comparator.own.is_high = false;
    comparator.own.fell = now();
    comparator.tell(false);
  }
}

}  // namespace sensorbus::onewire
