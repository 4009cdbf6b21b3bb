// What a scenario's [expect] table asks of its result. docs/expectations.md is the reference.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/settings.h>
#include <sensorbus/tlm/core/spelled_number.h>

namespace sensorbus {

struct Bound {
  std::string path;  ///< in result.json
  Origin origin;
  std::optional<SpelledNumber> least;
  std::optional<SpelledNumber> most;
  std::optional<std::string> text;  ///< what a figure that is no number must be
};

struct Expectations {
  std::set<std::string> violations;  ///< rules that must be broken
  std::set<std::string> allowed;     ///< those, and the rules that may be
  std::vector<Bound> bounds;
};

/// `rules` are all that the scenario checks.
Expectations read_expectations(const Setting& table, const std::vector<std::string>& rules);

}  // namespace sensorbus
