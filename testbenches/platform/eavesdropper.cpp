#include "eavesdropper.h"

#include <sensorbus/models/monitors/onewire_events.h>

namespace sensorbus::onewire {

void Eavesdropper::on_event(const monitors::Event& event) {
  const Seen seen{event.type};
  if (seen == Seen::reset) device_.reset();
  if (seen == Seen::rom_command) finding_ = listening && event.value != code(RomCommand::match);
  if (seen == Seen::no_presence) scoreboard_.on_unanswered_reset();
  if (seen == Seen::rom_command && listening && event.value == code(RomCommand::search))
    first_search_ = first_search_.value_or(event.time);
  if (seen == Seen::rom && finding_ && scoreboard_.device_with(Rom(event.value)))
    scoreboard_.note_found(Rom(event.value));
  if (seen == Seen::function && listening && event.value == code(Function::read_scratchpad)) {
    const bool alone = event.device == 0 && bus_.devices.size() == 1;
    device_ = alone ? 0 : scoreboard_.device_with(Rom(event.device));
    // Before any Convert, software reads the scratchpad for its settings.
    if (device_ &&
        !(bus_.devices[*device_].measures() && scoreboard_.was_asked_to_convert(*device_)))
      device_.reset();
    asked_ = event.time;
    bytes_ = 0;
  }
  if (seen != Seen::byte || !device_) return;
  scratchpad_.bytes[bytes_++] = static_cast<std::uint8_t>(event.value);
  if (bytes_ < scratchpad_.bytes.size()) return;
  const std::size_t device = *device_;
  device_.reset();
  bus_.devices[device].is_ows() ? scoreboard_.on_frame(device, {scratchpad_.bytes}, asked_)
                                : scoreboard_.on_scratchpad(device, scratchpad_, asked_);
}

void Eavesdropper::finish() {
  if (first_search_) scoreboard_.warn_of_unfound(*first_search_);
}

}  // namespace sensorbus::onewire
