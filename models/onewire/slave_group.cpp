#include "slave_group.h"

#include <sensorbus/tlm/onewire/commands.h>

namespace sensorbus::onewire {

void SlaveGroup::add(Tap& tap, SlaveLink& link, Ows* ows) {
  Slave& slave = slaves_.emplace_back(Slave{slaves_.size(), tap, link, link.logic(), ows});
  by_code_[slave.logic.rom().bits()] = &slave;
  unready_.push_back(&slave);
  slave.logic.on_deselect = [this, &slave] { unready(slave); };
  tap.on_connection([&slave](bool) { slave.logic.deselect(); });
  if (ows != nullptr)
    ows->last_traffic = [this, &tap] { return tap.connected() ? last_edge_ : 0ns; };

  const SlaveTiming& own = link.timing();
  if (slaves_.size() == 1) together_ = own;
  const Time end = std::max(together_.presence_wait + together_.presence_low,
                            own.presence_wait + own.presence_low);
  together_.presence_wait = std::min(together_.presence_wait, own.presence_wait);
  together_.presence_low = end - together_.presence_wait;
  together_.sample = std::max(together_.sample, own.sample);
  if (own.slot_timeout != Time::max()) impatient_.push_back(&slave);
  least_patience_ = std::min(least_patience_, own.slot_timeout);
}

void SlaveGroup::unready(Slave& slave) {
  if (std::exchange(slave.ready, false)) unready_.push_back(&slave);
  drowsy_ = drowsy_ || slave.ows != nullptr;
}

// An OWS that is ready is awake, as it leaves the transaction when it stops.
void SlaveGroup::wake() {
  for (const Slave* slave : unready_) {
    if (!slave->tap.connected()) continue;
    slave->link.note_fall(now());
    if (slave->ows != nullptr) slave->ows->on_fall();
  }
  drowsy_ = false;
}

bool SlaveGroup::on_reset(Time fall, Time rise, std::span<const std::size_t> deaf) {
  for (const std::size_t number : deaf) slaves_[number].logic.deselect();
  std::erase_if(unready_, [&](Slave* slave) {
    if (!slave->tap.connected() || std::ranges::count(deaf, slave->number) > 0) return false;
    slave->ready = slave->link.takes_for_reset(rise);
    if (slave->ready) slave->logic.on_reset();
    if (slave->ows != nullptr) slave->ows->on_long_low(rise - fall, slave->ready);
    return slave->ready;
  });
  addressed_.clear();
  awaited_ = 8;
  matching_ = false;
  return unready_.size() < slaves_.size();
}

void SlaveGroup::on_address() {
  const auto address = [&](Slave& slave) {
    slave.ready = false;
    unready_.push_back(&slave);
    addressed_.push_back(&slave);
  };
  if (matching_) {
    const auto entry = by_code_.find(shift_);
    if (entry == by_code_.end() || !entry->second->ready) return;
    entry->second->logic.on_match();
    return address(*entry->second);
  }
  const auto command = static_cast<std::uint8_t>(shift_ >> 56);
  matching_ = command == code(RomCommand::match);
  if (matching_) {
    awaited_ = 64;
    return;
  }
  for (Slave& slave : slaves_) {
    if (!slave.ready) continue;
    slave.logic.on_rom_command(command);
    address(slave);
  }
}

void SlaveGroup::time_out(Time fall) {
  for (Slave* slave : impatient_) {
    const SlaveTiming& timing = slave->link.timing();
    const Time done = std::max(last_edge_, last_fall_ + timing.sample);
    if (fall - done > timing.slot_timeout) slave->logic.deselect();
  }
}

}  // namespace sensorbus::onewire
