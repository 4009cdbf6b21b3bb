// What the readers of captures share.
#pragma once

#include <cmath>
#include <vector>

#include <sensorbus/tlm/core/text_stream.h>

#include "capture.h"

namespace sensorbus {

/// Later times leave no room in a Time for the limits that monitors add to them.
constexpr long double latest_ns = 4e18L;

/// Reports only the last value of each instant, and only if it is a change.
class Levels {
 public:
  explicit Levels(const LevelSink& sink) : sink_(sink) {}

  /// Time must not go back.
  void advance(long double ns) {
    const Time time{std::llround(ns)};
    if (time > now_) flush();
    now_ = time;
  }

  /// Whether `value` is one of Verilog's or VHDL's.
  static bool is_value(char value) {
    return value == '0' || value == '1' ||
           std::string_view("xXzZhHlLuUwW-").find(value) != std::string_view::npos;
  }

  void set(char value) {
    const bool low = value == '0' || value == 'l' || value == 'L';
    const bool high = value == '1' || value == 'h' || value == 'H' || value == 'z' || value == 'Z';
    unknown_ = !low && !high;
    if (!unknown_) level_ = high ? 1 : 0;
  }

  CaptureSummary finish() {
    flush();
    return {now_, first_unknown_};
  }

 private:
  void flush() {
    if (level_ != reported_) sink_(now_, level_ == 1);
    reported_ = level_;
    if (unknown_ && level_ >= 0 && !first_unknown_) first_unknown_ = now_;
  }

  const LevelSink& sink_;
  Time now_{};
  int level_ = -1;
  int reported_ = -1;
  bool unknown_ = false;
  std::optional<Time> first_unknown_;
};

CaptureSummary read_vcd(TextStream& text, const std::string& signal, const LevelSink& sink);
CaptureSummary read_csv(TextStream& text, const std::string& signal, const LevelSink& sink);
Time read_sigrok(const std::string& path, const std::string& signal, const LevelSink& sink);

/// The place of `signal` among an analyser's channels. Throws an InputError that lists them.
std::size_t channel_named(const std::vector<std::string>& channels, const std::string& signal,
                          const Origin& origin);
/// Of "24 MHz", "2e+06Hz" or "1000000", in hertz; nothing if it is under 1 Hz or no rate at all.
std::optional<double> parse_sample_rate(std::string_view text);

}  // namespace sensorbus
