#include "period.h"

#include <cstring>

namespace sensorbus::rtl {

std::uint64_t linear_hash(std::string_view state) {
  std::uint64_t sum = 0;
  std::uint64_t weight = 1;
  for (std::size_t i = 0; i + 8 <= state.size(); i += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, &state[i], 8);
    weight *= 0x9E3779B97F4A7C15;
    sum += word * weight;
  }
  return sum;
}

// Knuth, Morris and Pratt's table of borders, from the latest change backwards.
std::size_t period_of_changes(const std::vector<std::uint64_t>& hashes) {
  const std::size_t count = hashes.size() - 1;
  const auto change = [&](std::size_t age) {
    return hashes[count - age] - hashes[count - age - 1];
  };
  std::vector<std::uint32_t> borders(count);
  for (std::size_t age = 1; age < count; ++age) {
    std::uint32_t border = borders[age - 1];
    while (border > 0 && change(age) != change(border)) border = borders[border - 1];
    borders[age] = border + (change(age) == change(border) ? 1 : 0);
  }
  for (std::size_t length = count; 2 * length >= count && length > 0; --length) {
    const std::size_t period = length - borders[length - 1];
    if (2 * period <= length) return period;
  }
  return 0;
}

}  // namespace sensorbus::rtl
