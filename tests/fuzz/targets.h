// Each parser of ours behind one signature, for libFuzzer and for the test that replays its finds.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace sensorbus::fuzz {

struct Target {
  std::string_view name;  ///< also of its folder in inputs/
  void (*parse)(const std::string& input);
  std::string_view sources;  ///< globs of the files whose string literals make its dictionary
  std::string_view samples;  ///< globs of more inputs to start from

  /// Whether the input was accepted. A refusal must be an InputError; all else escapes as a fault.
  bool accepts(const std::string& input) const;
};

std::span<const Target> targets();

}  // namespace sensorbus::fuzz
