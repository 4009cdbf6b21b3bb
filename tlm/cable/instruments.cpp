#include "instruments.h"

#include <algorithm>
#include <utility>

namespace sensorbus::onewire {

Instruments::Instruments(const Mesh& mesh, const Circuit& circuit,
                         std::span<const std::size_t> traced, std::size_t meters)
    : mesh_(mesh),
      circuit_(circuit),
      columns_(traced.size()),
      column_of_(mesh.nodes.size()),
      extremes_(mesh.tapped.size()),
      coulombs_(meters) {
  for (std::size_t i = 0; i < traced.size(); ++i) column_of_[traced[i]] = i;
}

void Instruments::add_steps(std::span<const double> rows, Time last) {
  if (rows.empty()) return;
  meter(rows);
  if (traces_.empty()) return;
  Time time = last - static_cast<int>(rows.size() / columns_ - 1) * mesh_.step;
  for (std::size_t row = 0; row < rows.size(); row += columns_) {
    time += mesh_.step;
    for (Trace& each : traces_)
      report(each, time, rows[row + column_of_[mesh_.tapped[each.site]]], resolution_);
  }
}

void Instruments::meter(std::span<const double> rows) {
  const double seconds = to_seconds(mesh_.step);
  double last_start = 0;
  for (std::size_t i = 0; i < coulombs_.size(); ++i) {
    const Meter meter = circuit_.meters[i];
    double coulombs = coulombs_[i];
    // Like devices side by side have had the same charge all along.
    if (std::exchange(last_start, coulombs) == coulombs && i > 0 &&
        meter == circuit_.meters[i - 1]) {
      coulombs_[i] = coulombs_[i - 1];
      continue;
    }
    for (std::size_t at = column_of_[meter.node]; at < rows.size(); at += columns_)
      coulombs += seconds * meter.source.current_at(rows[at]);
    coulombs_[i] = coulombs;
  }
}

void Instruments::add_voltages(const Decay& decay, double size) {
  for (std::size_t i = 0; i < extremes_.size(); ++i)
    extremes_[i].add(decay.voltage(mesh_.tapped[i], size));
}

void Instruments::add_decay(const Decay& decay, Time from, Time until, double first, double last) {
  if (!coulombs_.empty()) {
    // A source is linear within the piece, so the mean voltage gives the mean current.
    const double seconds = to_seconds(until - from);
    const double mean = decay.mean_size(first, seconds);
    for (std::size_t i = 0; i < coulombs_.size(); ++i) {
      const Meter& meter = circuit_.meters[i];
      coulombs_[i] += seconds * meter.source.current_at(decay.voltage(meter.node, mean));
    }
  }
  for (Trace& each : traces_) {
    const std::size_t node = mesh_.tapped[each.site];
    const double start = decay.voltage(node, first);
    const double end = decay.voltage(node, last);
    const int count = static_cast<int>(std::abs(end - start) / resolution_) + 1;
    for (int i = 1; i <= count; ++i) {
      // The last point is drawn where the line is all but there.
      const double volts = start + (end - start) * std::min<double>(i, count - 0.1) / count;
      const Time when = decay.time_after(decay.seconds_to(node, volts, end > start));
      report(each, std::clamp(when, from, until), i == count ? end : volts, resolution_ / 10);
    }
  }
}

Extremes Instruments::take_extremes(std::size_t site, double volts) {
  Extremes extremes = std::exchange(extremes_[site], {volts, volts});
  extremes.add(volts);
  return extremes;
}

void Instruments::report_to(Recorder recorder, double resolution) {
  recorder_ = std::move(recorder);
  resolution_ = resolution;
}

void Instruments::record(std::size_t site, Time time, double volts) {
  report(traces_.emplace_back(Trace{site}), time, volts, resolution_);
}

void Instruments::report(Trace& trace, Time time, double volts, double resolution) {
  if (std::abs(volts - trace.last) < resolution) return;
  trace.last = volts;
  recorder_(trace.site, time, volts);
}

}  // namespace sensorbus::onewire
