// Guesses the period of a design's counting. A wrong guess costs time, and nothing else.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace sensorbus::rtl {

/// A weighted sum of a state's words. So equal strides change it by equal amounts.
std::uint64_t linear_hash(std::string_view state);

/// The period of the changes between `hashes`, if at least the later half of them has one and
/// shows it twice. Otherwise 0.
std::size_t period_of_changes(const std::vector<std::uint64_t>& hashes);

}  // namespace sensorbus::rtl
