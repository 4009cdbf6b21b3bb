// Carries bytes between a terminal and a simulated DS9097, at the pace of the wall clock.
#pragma once

#include <sensorbus/testbenches/platform/live_bus.h>

#include "terminal.h"

namespace sensorbus::serve {

/// Returns at SIGINT, SIGTERM or SIGHUP. `on_slow` is called once, if the bus cannot keep the pace.
void relay(const Terminal& terminal, onewire::LiveBus& bus, const std::function<void()>& on_slow);

}  // namespace sensorbus::serve
