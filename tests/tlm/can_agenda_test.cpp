#include <sensorbus/tlm/can/agenda.h>
#include <sensorbus/tlm/core/random.h>

#include "support/support.h"

namespace sensorbus::can::can_agenda_test {
namespace {

// It fills and drains by turns, so that the rings overflow and wrap.
TEST(CanAgenda, GivesTheOrderOfAHeap) {
  Random random(1, "agenda");
  Agenda agenda;
  std::priority_queue<Agenda::Entry, std::vector<Agenda::Entry>, std::greater<>> heap;
  for (std::uint64_t i = 0; i < 40'000; ++i) {
    if (random.below(4) < (i / 2000 % 2 == 0 ? 3U : 1U)) {
      const Time time(i + random.below(random.below(20) == 0 ? 5000 : 20));
      const int change = static_cast<int>(random.below(3)) - 1;
      const Agenda::Entry entry{time, random.below(3) << 62 | i, nullptr, 0, change};
      agenda.add(entry);
      heap.push(entry);
    } else if (heap.empty()) {
      ASSERT_EQ(agenda.first(), nullptr);
    } else {
      ASSERT_EQ(agenda.take(agenda.first()).order, heap.top().order);
      heap.pop();
    }
  }
}

}  // namespace
}  // namespace sensorbus::can::can_agenda_test
