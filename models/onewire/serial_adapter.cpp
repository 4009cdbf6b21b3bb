#include "serial_adapter.h"

#include <sensorbus/tlm/kernel/timer.h>

namespace sensorbus::onewire {

SerialAdapter::SerialAdapter(MasterDriver& driver, Tap& tap) : driver_(driver), tap_(tap) {
  tap.on_pull([frame = frame_](bool) { frame->start = frame->start.value_or(now()); });
  tap.listen([frame = frame_](bool level) {
    if (frame->start && now() - *frame->start < 1s) frame->edges.emplace_back(now(), level);
  });
}

// The master makes each pulse as the kind that it is most like, so that the line's checks apply.
void SerialAdapter::pulse(Time low, Time high, Time bit) {
  driver_.set_timing({.write1_low = low,
                      .write0_low = low,
                      .read_low = low,
                      .sample = low + bit / 2,
                      .slot = low + high,
                      .recovery = high,
                      .reset_low = low,
                      .presence_sample = std::min<Time>(70us, high),
                      .reset_high = high});
  if (low >= 240us) {
    driver_.reset();
  } else if (low > 15us) {
    driver_.write_bit(false);
  } else {
    driver_.read_bit();
  }
}

std::uint8_t SerialAdapter::exchange(std::uint8_t byte, unsigned baud) {
  constexpr int frame_bits = 10;
  const Time bit = from_seconds(1.0 / baud);
  const unsigned sent = 1U << 9U | unsigned{byte} << 1U;
  const auto is_high = [&](int index) { return (sent >> index & 1U) != 0; };
  *frame_ = {};
  bool level = tap_.level();
  for (int fall = 0, next = 0; fall < frame_bits; fall = next) {
    while (!is_high(next)) ++next;
    const int rise = next;
    while (next < frame_bits && is_high(next)) ++next;
    pulse((rise - fall) * bit, (next - rise) * bit, bit);
  }
  unsigned heard = 0;
  auto edge = frame_->edges.begin();
  for (int index = 0; index < 8; ++index) {
    const Time middle = frame_->start.value_or(now()) + bit * (2 * index + 3) / 2;
    for (; edge != frame_->edges.end() && edge->first <= middle; ++edge) level = edge->second;
    heard |= level ? 1U << index : 0;
  }
  return static_cast<std::uint8_t>(heard);
}

}  // namespace sensorbus::onewire
