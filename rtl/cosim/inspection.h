// A built design's code, read and searched for obstacles once. The simulations that are forked
// after a build inherit the outcome.
#pragma once

#include <map>
#include <memory>

#include <sensorbus/rtl/skipping/obstacle.h>
#include <sensorbus/tlm/core/input_file.h>

#include "build_cache.h"

namespace sensorbus::rtl {

struct Inspection {
  explicit Inspection(const std::string& library) : code(read_file(code_file_of(library))) {}

  GeneratedCode code;
  std::optional<std::string> obstacle = find_obstacle(code);
};

/// A library's name in the cache stands for its contents, so what is kept never goes stale.
inline std::shared_ptr<const Inspection> inspect(const std::string& library) {
  constexpr std::size_t most_kept = 8;
  static thread_local std::map<std::string, std::shared_ptr<const Inspection>> kept;
  if (const auto known = kept.find(library); known != kept.end()) return known->second;
  if (kept.size() == most_kept) kept.clear();
  return kept[library] = std::make_shared<const Inspection>(library);
}

}  // namespace sensorbus::rtl
