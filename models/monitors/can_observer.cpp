#include "can_observer.h"

namespace sensorbus {
std::span<const EmbeddedFile> can_net_files();
}

namespace sensorbus::can {

monitors::MonitorNets shipped_monitors(bool with_exchanges) {
  static const auto all = monitors::parse_monitors(can_net_files(), vocabulary());
  monitors::MonitorNets nets;
  for (const monitors::SharedNet& each : all) {
    if (with_exchanges || each->net.name != "can_exchange") nets.push_back(each);
  }
  return nets;
}

Observer::Observer(const monitors::MonitorNets& nets, ViolationLog& log, Options options)
    : options_(std::move(options)),
      monitors_(vocabulary(), nets, log),
      decoder_(
          options_.decoder, [this](const monitors::Event& event) { dispatch(event); },
          [this](const Frame& frame, Time start, Time valid) { on_frame(frame, start, valid); }) {}

void Observer::dispatch(monitors::Event event) {
  // A start is known only at its sample point, and a disturbance may have come in between.
  event.time = latest_ = std::max(latest_, event.time);
  monitors_.observe(event);
}

void Observer::on_disturbance(Time time, Time until) {
  decoder_.advance(time);
  if (!disturbed_until_) dispatch(event(Seen::disturbed, time));
  disturbed_until_ = std::max(until, disturbed_until_.value_or(until));
}

void Observer::on_frame(const Frame& frame, Time start, Time valid) {
  payload_bits_ += 8 * frame.size();
  const Id id = options_.decoder.layout.unwrap(frame.id);
  for (const auto& [request, response] : options_.exchanges) {
    if (frame.size() == 0) break;
    const std::uint64_t device = std::uint64_t{1} << 32 | request.word();  // 0 would mean all
    const std::uint8_t first = frame.data[0];
    if (id == request)
      dispatch(event(first > 0 ? Seen::segment : Seen::last_segment, valid, first, device));
    if (id == response)
      dispatch(event(first > 0 ? Seen::positive : Seen::negative, valid, 0, device));
  }
  if (disturbed_until_ && start > *disturbed_until_) {
    disturbed_until_.reset();
    dispatch(event(Seen::calm, valid));
  }
  options_.frames(frame, start, valid);
}

TrafficStatistics Observer::finish(Time end) {
  decoder_.advance(end);
  TrafficStatistics traffic{.payload_bits = payload_bits_};
  traffic.monitors = monitors_.finish(end);
  for (const monitors::MonitorStatistics& net : traffic.monitors) {
    if (net.name == "can_frame") {
      traffic.frames = net.counts.at("frame");
    } else if (net.name == "can_error") {
      traffic.error_frames = net.counts.at("error_frame");
      traffic.overload_frames = net.counts.at("overload_frame");
    } else if (net.name == "can_intermission") {
      traffic.busy = net.times.at("busy");
    }
  }
  return traffic;
}

}  // namespace sensorbus::can
