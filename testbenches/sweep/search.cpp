#include "search.h"

#include <algorithm>
#include <bit>

namespace sensorbus::sweep {
namespace {

constexpr std::uint64_t scan_gaps = 8;
constexpr std::uint64_t fine_gaps = 64;

}  // namespace

Search::Search(std::uint64_t size,
               const std::function<std::optional<bool>(std::uint64_t)>& passes) {
  const auto probe = [&](std::uint64_t step) {
    const std::optional<bool> verdict = passes(step);
    verdict ? void(tried[step] = *verdict) : wanted.push_back(step);
    return verdict;
  };
  const auto scan = [&](std::uint64_t most_gaps) {
    const std::uint64_t gaps = std::min(most_gaps, size - 1);
    std::optional<bool> before = probe(0);
    for (std::uint64_t gap = 1; gap <= gaps; ++gap) {
      std::uint64_t low = (size - 1) * (gap - 1) / gaps;
      std::uint64_t high = (size - 1) * gap / gaps;
      const std::optional<bool> after = probe(high);
      while (before && after && before != after && high - low > 1) {
        const std::uint64_t middle = (low + high) / 2;
        const std::optional<bool> verdict = probe(middle);
        if (!verdict) break;
        (verdict == before ? low : high) = middle;
      }
      before = after;
    }
  };
  scan(scan_gaps);
  // What passes may be a narrow window in a wide range.
  if (wanted.empty() && std::ranges::none_of(tried, [](const auto& each) { return each.second; }))
    scan(fine_gaps);
}

std::uint64_t usual_probes(std::uint64_t size) {
  return size <= scan_gaps + 1 ? size : scan_gaps + 1 + std::bit_width((size - 2) / scan_gaps);
}

}  // namespace sensorbus::sweep
