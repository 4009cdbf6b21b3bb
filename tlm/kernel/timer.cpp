#include "timer.h"

#include <algorithm>

#include <sensorbus/tlm/core/error.h>

#include "sc_time.h"
#include "simulation.h"

namespace sensorbus {
namespace {

sc_dt::uint64 known_ticks = 0;

[[gnu::noinline]] sc_dt::uint64 find_ticks() {
  known_ticks = sc_core::sc_time(1, sc_core::SC_NS).value();
  if (known_ticks == 0)
    throw ToolError("sensorbus needs a SystemC time resolution of 1 ns or finer");
  return known_ticks;
}

sc_dt::uint64 ticks_per_ns() {
  return known_ticks != 0 ? known_ticks : find_ticks();
}

}  // namespace

sc_core::sc_time to_sc(Time time) {
  return sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(time.count()) * ticks_per_ns());
}

Time from_sc(const sc_core::sc_time& time) {
  // Every model asks for the time, and mostly there is no need to divide.
  return Time{
      static_cast<Time::rep>(known_ticks == 1 ? time.value() : time.value() / ticks_per_ns())};
}

Time now() {
  return from_sc(sc_core::sc_get_curr_simcontext()->time_stamp());
}

bool activity_pending_now() {
  return sc_core::sc_pending_activity_at_current_time();
}

Time time_to_next_activity(Time limit) {
  return from_sc(std::min(sc_core::sc_time_to_pending_activity(), to_sc(limit)));
}

struct Timer::Process {
  std::function<void()> action;
  sc_core::sc_event event;
  bool armed = false;
  Time due{};
};

Timer::Timer(std::function<void()> action) : process_(std::make_shared<Process>()) {
  process_->action = std::move(action);
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.dont_initialize();
  options.set_sensitivity(&process_->event);
  // An event that has already triggered cannot be cancelled, hence the second look.
  sc_core::sc_spawn(
      [process = process_] {
        if (!process->armed || process->due != now()) return;
        process->armed = false;
        guarded(process->action);
      },
      sc_core::sc_gen_unique_name("timer"), &options);
}

Timer::~Timer() {
  cancel();
}

void Timer::start(Time delay) {
  process_->event.cancel();
  process_->armed = true;
  process_->due = now() + delay;
  process_->event.notify(to_sc(delay));
}

void Timer::cancel() {
  process_->armed = false;
  process_->event.cancel();
}

}  // namespace sensorbus
