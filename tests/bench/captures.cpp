// The memory that `check` needs for a recording, and for one that is several times as long.
#include <sensorbus/tlm/core/output_folder.h>

#include "harness.h"
#include "support/recording.h"

namespace sensorbus::bench {
namespace {

void compare_lengths(const std::string& what, const Recording& recording, std::uint64_t repeats,
                     const std::string& format, const std::vector<std::string>& options) {
  constexpr int factor = 4;
  const ScratchFolder folder;
  std::vector<Work> sides;
  for (const std::uint64_t count : {repeats, repeats * factor}) {
    const std::string file = folder.file(fmt::format("{}.{}", count, format));
    recording.save(file, count);
    std::vector<std::string> command = {SENSORBUS_PROGRAM, "check", file, "--no-report"};
    command.insert(command.end(), options.begin(), options.end());
    sides.emplace_back([&folder, command] { return execute(command, folder.path()); });
  }
  const std::vector<Cost> costs = measure(sides);
  const double edges = static_cast<double>(recording.edges().size() * repeats) / 1e6;
  show(fmt::format("{}, {}, {:.1f} million edges", what, format, edges), costs[0]);
  show(fmt::format("{}, {}, {:.1f} million edges", what, format, edges * factor), costs[1]);
  show_at_most("times the memory", costs[1].peak_mib / costs[0].peak_mib, 1.05);
}

void check_long_captures() {
  for (const char* format : {"vcd", "sr", "csv"}) {
    // The result lists the first 10,000 readings, so memory is level from there on.
    compare_lengths("1-Wire", Recording::of_reading(), 10'000, format, {"--onewire", "dq"});
    compare_lengths("CAN", Recording::of_can(), 20'000, format,
                    {"--can", "dq", "--bitrate", "125 kbit/s"});
  }
}

const Case captures("captures", "memory against a capture's length", check_long_captures);

}  // namespace
}  // namespace sensorbus::bench
