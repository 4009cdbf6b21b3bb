// From a design to a shared library, by way of the cache.
#pragma once

#include <functional>
#include <string>

#include "design.h"
#include "skipping.h"

namespace sensorbus::rtl {

/// Told what is being built, if the cache cannot spare that. It may be empty.
using OnCompile = std::function<void(const std::string& what)>;

struct BuildOptions {
  bool trace = false;
  bool coverage = false;
  OnCompile on_compile;
};

struct BuiltDesign {
  std::string library;
  std::string warnings;  ///< Verilator's
  /// The design's `temperature`; or the constant on a port that looks like the temperature
  /// register.
  std::optional<Celsius> fixed_temperature;
  Skipping skipping;
};

/// The cache's key covers the contents of every file that Verilator read, the names in the include
/// folders, all options and the tools. A hit runs no tool.
BuiltDesign build(const Design& design, const BuildOptions& options = {});

}  // namespace sensorbus::rtl
