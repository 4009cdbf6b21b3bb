#include "capture.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "readers.h"

namespace sensorbus {
namespace {

// sigrok-cli may write "META samplerate: N" ahead of either kind of text.
bool is_vcd(std::string_view start) {
  start = trim(start);
  while (start.starts_with("META "))
    start = trim(start.substr(std::min(start.find('\n'), start.size())));
  return start.starts_with('$');
}

}  // namespace

CaptureSummary read_capture(const std::string& path, const std::string& signal,
                            const LevelSink& sink) {
  TextStream text(path);
  if (text.magic().starts_with("PK\3\4")) return {read_sigrok(path, signal, sink)};
  if (text.peek().empty()) throw InputError({path}, "this file is empty");
  return is_vcd(text.peek()) ? read_vcd(text, signal, sink) : read_csv(text, signal, sink);
}

std::size_t channel_named(const std::vector<std::string>& channels, const std::string& signal,
                          const Origin& origin) {
  for (const bool exact : {true, false}) {
    const auto matches = [&](const std::string& name) {
      return !name.empty() && (exact ? name == signal : to_lower(name) == to_lower(signal));
    };
    const auto count = std::count_if(channels.begin(), channels.end(), matches);
    if (count == 1)
      return std::find_if(channels.begin(), channels.end(), matches) - channels.begin();
    if (count > 1)
      throw InputError(origin,
                       fmt::format("{} channels are named '{}'; rename one", count, signal));
  }
  std::vector<std::string> names = channels;
  std::erase(names, "");
  throw InputError(origin, fmt::format("there is no signal '{}'; the channels are: {}", signal,
                                       names.empty() ? "none" : join(names, ", ").substr(0, 2000)));
}

std::optional<double> parse_sample_rate(std::string_view text) {
  try {
    const double rate = parse_quantity(std::string(text) + (text.ends_with("Hz") ? "" : "Hz"),
                                       Dimension::frequency);
    if (rate >= 1) return rate;
  } catch (const InputError&) {
  }
  return std::nullopt;
}

}  // namespace sensorbus
