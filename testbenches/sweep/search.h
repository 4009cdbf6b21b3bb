// The search for a limit: a scan of the range, then bisection wherever the verdict changes. Which
// values it tries depends on their verdicts alone, and not on the order in which those arrive.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace sensorbus::sweep {

struct Search {
  /// `passes` gives the verdict at one of the `size` steps, if that is known yet.
  Search(std::uint64_t size, const std::function<std::optional<bool>(std::uint64_t)>& passes);

  std::map<std::uint64_t, bool> tried;
  std::vector<std::uint64_t> wanted;  ///< none once the search is over
};

/// How many steps a search with one change tries.
std::uint64_t usual_probes(std::uint64_t size);

}  // namespace sensorbus::sweep
