// A number with whatever unit the user gave it, for places where the dimension is not known ahead.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "units.h"

namespace sensorbus {

struct SpelledNumber {
  double value = 0;   ///< in the SI unit
  std::string unit;   ///< as it was written; "" for a bare number
  double factor = 1;  ///< of that unit
  std::optional<Dimension> dimension;

  /// Another value in the same unit.
  std::string spell(double other, int digits = 12) const;
};

/// Nothing if the text is no number, or has an unknown unit.
std::optional<SpelledNumber> read_number(std::string_view text);

/// Four digits, for a figure of a result whose unit is "s", "V", "1" (a share) or any other.
std::string figure_text(double value, std::string_view unit);

}  // namespace sensorbus
