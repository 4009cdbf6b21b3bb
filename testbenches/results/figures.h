// Figures of a result, named by their path in its JSON.
#pragma once

#include <string>
#include <vector>

#include "json.h"

namespace sensorbus {

struct Found {
  std::string path;  ///< without a `*`
  Json value;        ///< of a list, its length
  std::string unit;  ///< "" if it is not known
};

struct Lookup {
  std::vector<Found> found;
  std::string why_none;
  bool cut_short = false;  ///< the path needs items that a long run left out, so nothing is found
};

/// An item of a list goes by its number, by its `name` or `device`, or by `last`. A `*` stands for
/// every entry or item that has the rest of the path.
Lookup look_up(const Json& result, const std::string& path);

}  // namespace sensorbus
