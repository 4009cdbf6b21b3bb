// The wiring of a 1-Wire bus: a main cable, the branches that leave it, and places on them.
#pragma once

#include <array>
#include <cmath>
#include <string_view>
#include <vector>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus::onewire {

/// Resistance and inductance are the loop's: out and back.
struct Cable {
  OhmsPerMetre resistance;
  HenriesPerMetre inductance;
  FaradsPerMetre capacitance;

  double seconds_per_metre() const { return std::sqrt(inductance.value * capacitance.value); }
};

struct CablePreset {
  std::string_view name;
  Cable cable;
};

/// docs/line.md says where the values come from.
constexpr std::array<CablePreset, 4> cable_presets = {{
    {"cat5e", {{0.188}, {520e-9}, {52e-12}}},
    {"ribbon", {{0.43}, {750e-9}, {33e-12}}},
    {"shielded", {{0.158}, {650e-9}, {160e-12}}},
    {"rg58", {{0.05}, {252e-9}, {101e-12}}},
}};

struct Place {
  Metres position{0};      ///< along its cable
  std::size_t branch = 0;  ///< 0 is the main cable, and 1 the first of `LineSpec::branches`
  Metres stub{0};          ///< a piece of the same cable, from there to the pin

  friend bool operator==(const Place&, const Place&) = default;
};

struct Branch {
  Place root;  ///< on the main cable or on an earlier branch
  Metres length{1};
  Cable cable = cable_presets.front().cable;
};

struct LineSpec {
  Metres length{1};
  Cable cable = cable_presets.front().cable;
  Volts supply{5};
  Ohms pullup{4700};
  std::vector<Branch> branches;
  // These change no result, and tests turn them off to show that.
  std::size_t response_memory = 32 << 20;  ///< bytes for responses that may come again
  bool dozing = true;                      ///< whether `Tap::doze` has any effect

  /// The main cable too is a branch, number 0.
  Branch branch(std::size_t index) const {
    return index == 0 ? Branch{{}, length, cable} : branches.at(index - 1);
  }
};

/// Along the wire.
struct Path {
  Metres length;
  Ohms resistance;
  Time flight;
};

/// From a place on the main cable to any other.
Path path_between(const LineSpec& line, const Place& on_main, const Place& other);

}  // namespace sensorbus::onewire
