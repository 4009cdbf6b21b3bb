#include <filesystem>

#include <sensorbus/tlm/core/input_file.h>

#include "support/support.h"
#include "targets.h"

namespace sensorbus::fuzz::replay_test {
namespace {

// An input whose name starts with "good" must be accepted, and any other refused.
TEST(Fuzz, EachKeptInputIsAcceptedOrRefused) {
  for (const Target& target : targets()) {
    int good = 0;
    const std::string folder = source("tests/fuzz/inputs/" + std::string(target.name));
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      const bool is_good = entry.path().filename().string().starts_with("good");
      good += is_good ? 1 : 0;
      SCOPED_TRACE(entry.path());
      EXPECT_EQ(target.accepts(read_file(entry.path())), is_good);
    }
    EXPECT_GT(good, 0) << target.name;
  }
}

}  // namespace
}  // namespace sensorbus::fuzz::replay_test
