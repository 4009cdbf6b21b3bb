// A progress bar, with the time that is left.
#pragma once

#include <cstddef>

namespace sensorbus::cli {

/// On a terminal only. The first call starts the clock, and the bar goes once all is done.
void show_progress(std::size_t done, std::size_t all);

}  // namespace sensorbus::cli
