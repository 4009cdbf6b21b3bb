#include "simulation.h"

#include <cstdio>
#include <exception>

#include "sc_time.h"

namespace sensorbus {
namespace {

std::exception_ptr failure;

}  // namespace

void prepare_simulation() {
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_THROW);
}

void run_simulation(std::optional<Time> duration) {
  // Models that run ahead stop at the next event, so the end has to be one.
  sc_core::sc_event end;
  if (duration) end.notify(to_sc(*duration));
  duration ? sc_core::sc_start(to_sc(*duration)) : sc_core::sc_start();
  throw_if_simulation_failed();
}

void throw_if_simulation_failed() {
  if (failure) std::rethrow_exception(failure);
}

void end_simulation() {
  sc_core::sc_pause();
}

void guarded(const std::function<void()>& work) {
  try {
    work();
  } catch (const sc_core::sc_unwind_exception&) {
    throw;
  } catch (const std::exception&) {
    failure = std::current_exception();
    end_simulation();
  }
}

}  // namespace sensorbus

// SystemC's library needs this symbol, even in a program that has a `main` of its own.
extern "C" [[gnu::weak]] int sc_main(int /*argc*/, char** /*argv*/) {
  std::fputs("this program has neither main nor sc_main; for GoogleTest, link sensorbus::gtest\n",
             stderr);
  return 3;
}
