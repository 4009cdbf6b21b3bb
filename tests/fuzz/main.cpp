// libFuzzer's way into the table of targets. SENSORBUS_FUZZ names one; without it, all are listed.
#include <cstdint>
#include <cstdlib>

#include <fmt/core.h>

#include "targets.h"

namespace {
const sensorbus::fuzz::Target* chosen = nullptr;
}

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  const char* name = std::getenv("SENSORBUS_FUZZ");
  for (const sensorbus::fuzz::Target& target : sensorbus::fuzz::targets()) {
    if (name == nullptr) {
      fmt::print("{}:{}:{}\n", target.name, target.sources, target.samples);
    } else if (target.name == name) {
      chosen = &target;
    }
  }
  if (chosen == nullptr) std::exit(name == nullptr ? 0 : 2);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->accepts({reinterpret_cast<const char*>(data), size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
