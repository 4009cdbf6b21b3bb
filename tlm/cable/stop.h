// What is kept of a line's response: the steps at which a comparator or the solver has a say.
#pragma once

#include <cstdint>
#include <span>

#include "junction.h"

namespace sensorbus::onewire {

/// A site in one step.
struct Mark {
  std::size_t site;
  double before;
  double volts;
  Extremes extremes;  ///< of the steps since the site's last mark, with this one
};

/// A change of the voltages between which a site needs no mark.
struct Watch {
  std::size_t site;
  Quiet quiet;

  friend bool operator==(const Watch&, const Watch&) = default;
};

/// The closed form that a response has come to.
struct Settlement {
  const double* form;
  double size;
};

/// Its marks, watches and trace follow it in memory, as a line has millions of stops a second.
struct Stop {
  Stop* next = nullptr;
  const Settlement* settlement = nullptr;
  std::uint32_t step = 0;  ///< since the response began
  std::uint32_t mark_count = 0;
  std::uint32_t watch_count = 0;
  std::uint16_t traced_steps = 0;
  bool reviewed = false;

  /// In the order of their sites.
  std::span<Mark> marks() { return {reinterpret_cast<Mark*>(this + 1), mark_count}; }
  /// Those that were made at the stop before. With others, this stop might not be the next.
  std::span<Watch> watches() {
    return {reinterpret_cast<Watch*>(marks().data() + mark_count), watch_count};
  }
  /// A row for each step since the stop before, with the voltage of each traced node.
  double* trace() { return reinterpret_cast<double*>(watches().data() + watch_count); }
};

/// A line's course from one state, while its circuit stays the same.
struct Response {
  const double* setup;  ///< as `Waves::save_setup` has it
  const double* state;  ///< as `Waves::save` has it
  Stop* first;          ///< it marks every site
};

}  // namespace sensorbus::onewire
