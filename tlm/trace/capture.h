// Streams one digital signal out of a recorded waveform, in constant memory. docs/input-files.md
// lists the forms.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus {

/// Called with the signal's first known level, and then with each change.
using LevelSink = std::function<void(Time, bool level)>;

struct CaptureSummary {
  Time end{};
  std::optional<Time> first_unknown;  ///< when a level that had been known first was not
};

/// Reads a VCD, a sigrok session file or a logic analyser's CSV, whichever `path` holds. A released
/// line (z) reads high, and an unknown one (x) keeps its level.
/// In a VCD, `signal` is a name or the end of a dotted path, perhaps with a bit as in `gpio[3]`.
CaptureSummary read_capture(const std::string& path, const std::string& signal,
                            const LevelSink& sink);

}  // namespace sensorbus
