// A net read as a monitor: its labels and notes turned into events, rules and statistics.
// docs/monitors.md gives the conventions.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <sensorbus/models/petri/token_player.h>
#include <sensorbus/tlm/core/embedded.h>
#include <sensorbus/tlm/core/violation.h>

#include "event.h"

namespace sensorbus::monitors {

struct Trigger {
  std::size_t type = 0;
  std::optional<std::uint64_t> value;
  std::uint64_t last = 0;  ///< of a range that starts at `value`; or that value again

  bool admits(std::uint64_t seen) const { return !value || (seen >= *value && seen <= last); }

  friend bool operator==(const Trigger&, const Trigger&) = default;
};

/// What a transition's label says: `EVENT|EVENT=VALUE|EVENT=FIRST..LAST / VERB NAME, VERB NAME`.
struct Binding {
  bool accepts(const Event& event) const;

  std::vector<Trigger> triggers;  ///< none: the transition is a time-out
  std::string rule;
  std::string count;
  std::string open;
  std::string extend;
};

struct Rule {
  Severity severity = Severity::error;
  std::string text;
};

class EventKinds;

struct MonitorNet {
  /// Throws an InputError that names the line of any label or note that makes no sense.
  MonitorNet(petri::Net source, const Vocabulary& events);

  std::vector<bool> bound() const;

  petri::Net net;  ///< with its intervals in nanoseconds
  const Vocabulary* vocabulary;
  bool per_device = false;
  std::vector<Binding> bindings;    ///< for each transition
  std::vector<std::string> timers;  ///< for each place: the name of its `time` statistic, or ""
  std::map<std::string, Rule> rules;
  std::shared_ptr<const petri::TokenPlayer> start;  ///< cheaper to copy than to build again
  std::shared_ptr<const EventKinds> kinds;
};

/// Each point of a sweep has the same nets, and to copy them would cost more than a short run.
class SharedNet {
 public:
  SharedNet(MonitorNet net) : net_(std::make_shared<const MonitorNet>(std::move(net))) {}

  operator const MonitorNet&() const { return *net_; }
  const MonitorNet* operator->() const { return net_.get(); }

 private:
  std::shared_ptr<const MonitorNet> net_;
};

using MonitorNets = std::vector<SharedNet>;

MonitorNets parse_monitors(std::span<const EmbeddedFile> files, const Vocabulary& events);

/// Adds a user's monitor to the shipped ones of a bus, or throws an InputError.
void add_monitor(MonitorNets& nets, const std::string& file, const Origin& named_at = {});

}  // namespace sensorbus::monitors
