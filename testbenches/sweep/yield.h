// The share of random draws that pass, with the 95 % score interval of Wilson (1927). Unlike the
// normal approximation, that still has a width when every draw passes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace sensorbus::sweep {

struct Yield {
  static constexpr double confidence = 0.95;
  static constexpr double z = 1.959963984540054;

  std::uint64_t passed = 0;
  std::uint64_t draws = 0;

  double share() const { return static_cast<double>(passed) / static_cast<double>(draws); }
  double low() const { return passed == 0 ? 0 : bound(-1); }
  double high() const { return passed == draws ? 1 : bound(1); }
  /// With no least yield, every draw must pass.
  bool reaches(std::optional<double> least) const {
    return least ? low() >= *least : passed == draws;
  }
  static std::uint64_t draws_to_show(double least) {
    return static_cast<std::uint64_t>(std::ceil(z * z * least / (1 - least)));
  }

 private:
  double bound(int side) const {
    const auto n = static_cast<double>(draws);
    const double spread = z * std::sqrt(n * share() * (1 - share()) + z * z / 4);
    return (n * share() + z * z / 2 + side * spread) / (n + z * z);
  }
};

}  // namespace sensorbus::sweep
