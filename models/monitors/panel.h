// The monitors of one bus. Each gets only the events that it listens for.
#pragma once

#include <memory>
#include <vector>

#include "monitor.h"

namespace sensorbus::monitors {

class Panel {
 public:
  Panel(const Vocabulary& vocabulary, MonitorNets nets, ViolationLog& log)
      : hearing_(vocabulary.types.size()) {
    for (SharedNet& net : nets) {
      Monitor& monitor = *monitors_.emplace_back(std::make_unique<Monitor>(std::move(net), log));
      for (std::size_t type = 0; type < hearing_.size(); ++type) {
        if (monitor.hears(type)) hearing_[type].push_back(&monitor);
      }
    }
  }

  /// Events must come in order of time.
  void observe(const Event& event) {
    for (Monitor* monitor : hearing_[event.type]) monitor->observe(event);
  }

  /// Fires the time-outs up to `end`, and returns the statistics of each net.
  std::vector<MonitorStatistics> finish(Time end) {
    std::vector<MonitorStatistics> all;
    all.reserve(monitors_.size());
    for (const auto& monitor : monitors_) all.push_back(monitor->finish(end));
    return all;
  }

 private:
  std::vector<std::unique_ptr<Monitor>> monitors_;
  std::vector<std::vector<Monitor*>> hearing_;  ///< for each type of event
};

}  // namespace sensorbus::monitors
