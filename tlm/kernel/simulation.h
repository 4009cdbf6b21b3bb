// Starting and ending the SystemC kernel.
#pragma once

#include <functional>
#include <optional>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus {

/// Chooses a resolution of 1 ns, at which SystemC's time lasts for centuries rather than months.
/// It must come before any module or timer is made.
void prepare_simulation();

/// Runs until `end_simulation`, or for `duration` if that comes first.
void run_simulation(std::optional<Time> duration = std::nullopt);
void end_simulation();

/// Runs part of a process. SystemC would turn an exception into a report of its own; this ends the
/// simulation instead, and `run_simulation` throws the exception again.
void guarded(const std::function<void()>& work);
/// For one who starts the kernel without `run_simulation`.
void throw_if_simulation_failed();

}  // namespace sensorbus
