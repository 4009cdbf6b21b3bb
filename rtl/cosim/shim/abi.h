// The C interface between the program and a Verilated design's shared library.
// Times are nanoseconds. The library runs the design's clock and reset itself.
#pragma once

#include <cstddef>
#include <cstdint>

extern "C" {

struct SensorbusRtlOptions {
  double clock_hz;  // 0 for none
  std::int64_t reset_until;
  std::int32_t power_up_seed;  // 0: registers start at zero; else at random
  std::int32_t temperature;
  const char* trace_file;  // null for none; needs a library built for tracing
  std::int64_t trace_from;
  std::int64_t trace_until;
  const char* coverage_file;  // null for none; needs a library built for coverage
};

enum : std::uint32_t { sensorbus_pulls_low = 1, sensorbus_drives_high = 2, sensorbus_stopped = 4 };

// The clock's edges are timed with this many binary places, so that it does not drift by rounding.
constexpr int sensorbus_places = 32;

struct SensorbusRtlMember {
  const char* name;    // such as "TOP.clk"
  std::size_t offset;  // in the state
  std::size_t bytes;
};

struct SensorbusRtlApi {
  void* (*create)(const SensorbusRtlOptions*);
  // Runs the final blocks, once. Returns whether they stopped the design.
  bool (*finish)(void*);
  // As `finish`, and completes the trace and coverage files.
  void (*destroy)(void*);
  void (*set_inputs)(void*, std::int64_t time, bool line, std::int32_t temperature);
  // Runs the events before `until`, but stops after one that changes the outputs. Returns the time
  // of that event, or `until`.
  std::int64_t (*advance)(void*, std::int64_t until);
  std::int64_t (*next_event)(void*);
  std::uint32_t (*outputs)(void*);
  // The time reached, kept up to date during `advance`.
  const volatile std::int64_t* (*progress)(void*);
  // Why the design has stopped: $finish, $stop, an assertion or a fatal error.
  const char* (*stop_reason)(void*);

  // The rest is for skipping cycles, once the reset is over. Edge n comes at n half periods.
  std::uint64_t (*half_period)(void*);
  // Sets the clock to just after edge `before`, and runs `count` more, but stops after one that
  // changes the outputs. Returns how many it ran.
  std::int64_t (*step)(void*, std::int64_t before, std::int64_t count);
  char* (*state)(void*);
  std::size_t state_bytes;            // 0 for a design that must be stepped
  const SensorbusRtlMember* members;  // up to one without a name
};

using SensorbusRtlEntry = const SensorbusRtlApi* (*)();
}
