// The 29-bit identifier under DPQ and PP (Zhou, 1998, section 2.2.3): from the top, a priority
// class, a dynamic priority, and the message's own id. The thesis gives no widths; these are ours.
#pragma once

#include <cstdint>

#include "frame.h"

namespace sensorbus::can {

enum class Arbitration : std::uint8_t { fixed, dpq, pp };

/// The most urgent first.
enum class PriorityClass : std::uint8_t { time_critical, high, low, time_available };

struct IdLayout {
  static constexpr int class_bits = 2;
  static constexpr int other_bits = 29 - class_bits;

  Arbitration arbitration = Arbitration::fixed;
  int priority_bits = 9;
  int id_bits = 18;  ///< the lowest; any between them and the priority are 0

  bool dynamic() const { return arbitration != Arbitration::fixed; }
  std::uint32_t lowest_priority() const { return (1U << priority_bits) - 1; }
  std::uint32_t last_id() const { return (1U << id_bits) - 1; }

  Id wrap(Id own, PriorityClass of, std::uint32_t priority) const {
    if (!dynamic()) return own;
    return {static_cast<std::uint32_t>(of) << other_bits |
                priority << (other_bits - priority_bits) | (own.value & last_id()),
            true};
  }

  /// The wire does not carry the format of a message's own id, so it follows from the value.
  Id unwrap(Id wire) const {
    if (!dynamic() || !wire.extended) return wire;
    const std::uint32_t value = wire.value & last_id();
    return {value, value > Id::last_standard};
  }

  /// An own id as software gets it back.
  Id as_received(Id own) const { return dynamic() ? unwrap({own.value, true}) : own; }

  static PriorityClass class_of(Id wire) {
    return static_cast<PriorityClass>(wire.value >> other_bits);
  }
  std::uint32_t priority_of(Id wire) const {
    return wire.value >> (other_bits - priority_bits) & lowest_priority();
  }
};

}  // namespace sensorbus::can
