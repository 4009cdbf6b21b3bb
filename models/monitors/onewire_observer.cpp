#include "onewire_observer.h"

namespace sensorbus {
std::span<const EmbeddedFile> shipped_net_files();
}

namespace sensorbus::onewire {

monitors::MonitorNets shipped_monitors() {
  static const auto nets = monitors::parse_monitors(shipped_net_files(), vocabulary());
  return nets;
}

bool times_pulses(const monitors::MonitorNet& monitor) {
  return monitor.net.name == "onewire_link" || monitor.net.name == "onewire_overdrive";
}

Observer::Observer(monitors::MonitorNets nets, ViolationLog& log, Options options)
    : events_(std::move(options.events)),
      monitors_(vocabulary(), std::move(nets), log),
      unannounced_(std::move(options.ows)),
      ows_([this](const monitors::Event& event) { dispatch(event); }, std::move(options.frames)),
      rom_([this](const monitors::Event& event) { dispatch(event); }, std::move(options.readings),
           ows_, options.speed),
      link_([this](const monitors::Event& event) { dispatch(event); }, rom_, options.joined_late,
            options.sample) {}

void Observer::on_level(Time time, bool level) {
  for (const Rom device : unannounced_) ows_.add(device, time);
  unannounced_.clear();
  link_.on_level(time, level);
}

void Observer::dispatch(const monitors::Event& event) {
  monitors_.observe(event);
  const Seen type{event.type};
  if (!is_edge(type) && type != Seen::bit && type != Seen::payload_bit) events_(event);
}

TrafficStatistics Observer::finish(Time end) {
  link_.finish(end);
  TrafficStatistics traffic{.monitors = monitors_.finish(end)};
  for (const monitors::MonitorStatistics& net : traffic.monitors) {
    if (net.name != "onewire_traffic") continue;
    traffic.resets = net.counts.at("reset");
    traffic.payload_bits = net.counts.at("payload_bit");
    traffic.busy = net.times.at("busy");
    traffic.transactions = net.spans.at("transaction");
    constexpr std::string_view prefix = "command.";
    for (const auto& [name, count] : net.counts) {
      if (name.starts_with(prefix)) traffic.commands[name.substr(prefix.size())] = count;
    }
  }
  return traffic;
}

}  // namespace sensorbus::onewire
