// What sets one kind of 1-Wire device apart: its function commands. Resets, slots and ROM commands
// are the same for all. This header is public.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace sensorbus::onewire {

/// What follows a function command. After it, a device ignores the line until the next reset.
struct Reply {
  enum class Kind { none, send, receive, status };

  static Reply none() { return {}; }
  static Reply send(std::span<const std::uint8_t> data) {
    return {Kind::send, {data.begin(), data.end()}};
  }
  static Reply send(std::initializer_list<std::uint8_t> data) { return {Kind::send, data}; }
  /// Each byte goes to `Functions::on_byte`.
  static Reply receive(std::size_t count) {
    return {Kind::receive, std::vector<std::uint8_t>(count)};
  }
  /// Every slot until the next reset is answered with `Functions::status`.
  static Reply status() { return {Kind::status, {}}; }

  Kind kind = Kind::none;
  std::vector<std::uint8_t> bytes;
};

/// The defaults are a device with no function commands.
class Functions {
 public:
  virtual ~Functions() = default;

  virtual Reply on_function(std::uint8_t /*command*/) { return Reply::none(); }
  virtual void on_byte(std::size_t /*index*/, std::uint8_t /*byte*/) {}
  /// What follows the last byte of a reply, such as the data at an address that was received.
  virtual Reply on_reply_end() { return Reply::none(); }
  virtual bool status() const { return true; }
  /// Whether it takes part in an alarm search.
  virtual bool alarm() const { return false; }
  /// Whether it takes 0F for Read ROM too.
  virtual bool answers_ds2400_read_rom() const { return false; }
};

}  // namespace sensorbus::onewire
