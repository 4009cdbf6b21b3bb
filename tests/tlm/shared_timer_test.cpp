#include <sensorbus/tlm/kernel/shared_timer.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/support.h"

namespace sensorbus::shared_timer_test {
namespace {

TEST(SharedTimer, RunsEachActionOnceInTheOrderOfTheStarts) {
  isolated([] {
    prepare_simulation();
    std::string calls;
    const auto note = [&](char name) { calls += name + std::to_string(now().count()) + " "; };
    SharedTimer cancelled([&] { note('x'); });
    SharedTimer moved([&] { note('m'); });
    SharedTimer late([&] { note('l'); });
    SharedTimer first([&] {
      note('f');
      cancelled.cancel();
      late.start(0ns);
    });
    SharedTimer second([&] { note('s'); });
    moved.start(3ns);
    for (SharedTimer* timer : {&first, &cancelled, &late, &second}) timer->start(5ns);
    moved.start(7ns);
    run_simulation(1us);
    EXPECT_EQ(calls, "f5 s5 l5 m7 ");
  });
}

}  // namespace
}  // namespace sensorbus::shared_timer_test
