#include <sensorbus/tlm/core/text.h>

#include "support/cli.h"
#include "support/recording.h"

namespace sensorbus::capture_memory_test {
namespace {

const std::vector<std::string> as_onewire = {"--onewire", "dq"};
const std::vector<std::string> as_can = {"--can", "dq", "--bitrate", "125 kbit/s"};

// A process of our own would start at this one's size, so GNU time measures it.
std::uint64_t peak_kib(const Workplace& place, const Recording& recording, std::uint64_t repeats,
                       const std::string& file, const std::vector<std::string>& options) {
  recording.save(place.file(file), repeats);
  // AddressSanitizer would hold on to what is freed, and to where it was allocated.
  const char* forget =
      "quarantine_size_mb=0:thread_local_quarantine_size_kb=0:malloc_context_size=0";
  const char* own = std::getenv("ASAN_OPTIONS");
  std::vector<std::string> command = {
      "env",        fmt::format("ASAN_OPTIONS={}:{}", own != nullptr ? own : "", forget),
      "time",       "-f",
      "%M",         "-o",
      "peak",       SENSORBUS_PROGRAM,
      "check",      file,
      "--no-report"};
  command.insert(command.end(), options.begin(), options.end());
  const ProgramOutcome outcome = run_program(command, place.path());
  EXPECT_EQ(outcome.status, 0) << outcome.output;
  return parse_unsigned(trim(read_file(place.file("peak")))).value();
}

class CaptureMemory : public testing::TestWithParam<const char*> {};

// Over 600,000 edges, 1 MiB would show two bytes kept for each.
TEST_P(CaptureMemory, DoesNotGrowWithOneWireTraffic) {
  const Workplace place;
  const Recording recording = Recording::of_codes(1);
  const std::uint64_t small = peak_kib(place, recording, 200, GetParam(), as_onewire);
  EXPECT_LT(peak_kib(place, recording, 4400, GetParam(), as_onewire), small + 1024);
  EXPECT_EQ(place.result()["onewire"]["dq"]["resets"], 4400);
}

TEST_P(CaptureMemory, DoesNotGrowWithCanTraffic) {
  const Workplace place;
  const std::uint64_t small = peak_kib(place, Recording::of_can(), 2000, GetParam(), as_can);
  EXPECT_LT(peak_kib(place, Recording::of_can(), 40'000, GetParam(), as_can), small + 1024);
  EXPECT_EQ(words(place.output("dq.candump.log"), "\n").size(), 40'000);
}

INSTANTIATE_TEST_SUITE_P(Formats, CaptureMemory, testing::Values("a.vcd", "a.sr", "a.csv"));

TEST(SlowCaptureMemory, ReadingsBeyondTheListedOnesGoOnlyToTheFile) {
  const Workplace place;
  const Recording recording = Recording::of_reading();
  const std::uint64_t small = peak_kib(place, recording, 10'001, "a.sr", as_onewire);
  EXPECT_LT(peak_kib(place, recording, 25'000, "a.sr", as_onewire), small + 1024);
  const nlohmann::json bus = place.result()["onewire"]["dq"];
  ASSERT_EQ(bus["readings"].size(), 10'001);
  EXPECT_EQ(bus["readings_left_out"], 14'999);
  EXPECT_EQ(bus["readings"].back()["value"], 23.125);
  EXPECT_NEAR(bus["readings"].back()["time_s"], 25'000 * 7310e-6, 1e-3);
  EXPECT_EQ(words(place.output("dq.readings.csv"), "\n").size(), 1 + 25'000);
}

}  // namespace
}  // namespace sensorbus::capture_memory_test
