// Sorts events into kinds, so that those of one kind sensitise the same transitions of a net.
#pragma once

#include "monitor_net.h"

namespace sensorbus::monitors {

class EventKinds {
 public:
  explicit EventKinds(const MonitorNet& monitor);

  /// Whether events of this type can matter to the net. Only those have a kind.
  bool heard(std::size_t type) const { return types_[type].heard; }
  std::size_t kind_of(const Event& event) const {
    const Type& type = types_[event.type];
    std::size_t kind = type.first_kind;
    for (const std::uint64_t value : type.later_kinds) kind += event.value >= value ? 1 : 0;
    return kind;
  }
  std::size_t size() const { return sensitised_.size(); }
  const std::vector<petri::TransitionId>& sensitised(std::size_t kind) const {
    return sensitised_[kind];
  }

 private:
  struct Type {
    bool heard = false;
    std::size_t first_kind = 0;
    std::vector<std::uint64_t> later_kinds;  ///< the least value of each
  };

  std::vector<Type> types_;
  std::vector<std::vector<petri::TransitionId>> sensitised_;
};

}  // namespace sensorbus::monitors
