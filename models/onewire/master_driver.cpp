#include "master_driver.h"

#include <set>

#include <sensorbus/tlm/onewire/commands.h>

namespace sensorbus::onewire {
namespace {

using reg::Operation;

Presence presence_in(std::uint32_t status) {
  if ((status & reg::shorted) != 0) return Presence::shorted;
  return (status & reg::presence) != 0 ? Presence::present : Presence::absent;
}

}  // namespace

std::uint32_t MasterDriver::perform(Operation operation, bool then_strong) {
  port_.write(reg::command,
              static_cast<std::uint32_t>(operation) | (then_strong ? reg::then_strong_pullup : 0));
  return port_.read(reg::wait);
}

void MasterDriver::send(std::uint8_t byte, bool then_strong) {
  port_.write(reg::data, byte);
  perform(Operation::write_byte, then_strong);
}

void MasterDriver::receive(std::span<std::uint8_t> bytes) {
  for (std::uint8_t& byte : bytes) {
    perform(Operation::read_byte);
    byte = static_cast<std::uint8_t>(port_.read(reg::data));
  }
}

Presence MasterDriver::reset() {
  const std::uint32_t status = perform(Operation::reset);
  port_.catch_up();
  return presence_in(status);
}

void MasterDriver::write_bit(bool bit) {
  port_.write(reg::data, bit ? 1 : 0);
  perform(Operation::write_bit);
  port_.catch_up();
}

bool MasterDriver::read_bit() {
  perform(Operation::read_bit);
  port_.catch_up();
  return port_.read(reg::data) != 0;
}

void MasterDriver::write(std::span<const std::uint8_t> bytes, bool then_strong) {
  for (const std::uint8_t& byte : bytes) send(byte, then_strong && &byte == &bytes.back());
  port_.catch_up();
}

std::vector<std::uint8_t> MasterDriver::read(std::size_t count) {
  std::vector<std::uint8_t> bytes(count);
  receive(bytes);
  port_.catch_up();
  return bytes;
}

void MasterDriver::match(Rom rom) {
  send(code(RomCommand::match));
  write(rom.bytes());
}

Rom MasterDriver::read_rom() {
  write({code(RomCommand::read)});
  std::uint64_t bits = 0;
  for (const std::uint64_t byte : read(8)) bits = bits >> 8 | byte << 56;
  return Rom(bits);
}

Scratchpad MasterDriver::read_scratchpad() {
  send(code(Function::read_scratchpad));
  Scratchpad scratchpad;
  receive(scratchpad.bytes);
  port_.catch_up();
  return scratchpad;
}

SearchOutcome MasterDriver::search(bool alarm) {
  SearchOutcome outcome;
  std::set<Rom> seen;
  for (Operation pass = alarm ? Operation::alarm_first : Operation::search_first;;
       pass = alarm ? Operation::alarm_next : Operation::search_next) {
    const std::uint32_t status = perform(pass);
    port_.catch_up();
    outcome.presence = presence_in(status);
    outcome.broke_off = (status & reg::search_error) != 0;
    if ((status & reg::found) == 0) return outcome;
    const std::uint64_t low = port_.read(reg::rom_low);
    const Rom rom(std::uint64_t{port_.read(reg::rom_high)} << 32 | low);
    // On a faulty bus the walk can go round in circles.
    outcome.broke_off = !seen.insert(rom).second;
    if (outcome.broke_off) return outcome;
    outcome.found.push_back(rom);
    if ((status & reg::last_device) != 0) return outcome;
  }
}

void MasterDriver::set_strong_pullup(bool on) {
  port_.write(reg::strong_pullup, on ? 1 : 0);
}

void MasterDriver::set_timing(const MasterTiming& timing) {
  std::uint64_t address = reg::timing;
  for (const TimingField& field : timing_fields) {
    port_.write(address, static_cast<std::uint32_t>((timing.*field.member).count()));
    address += 4;
  }
}

}  // namespace sensorbus::onewire
