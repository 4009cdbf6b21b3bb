#include "can_check.h"

#include <utility>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/can_rules.h>
#include <sensorbus/tlm/can/candump.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/trace/capture.h>

namespace sensorbus::can {
namespace {

// The commonest slips are a wrong rate and a wrong polarity, and the pulses show both.
class PulseSurvey {
 public:
  explicit PulseSurvey(BitRate rate) : rate_(rate) {}

  void on_level(Time time, bool level) {
    if (level == dominant) on_fall(time);
    if (edges_ > 1) shortest_ = std::min(shortest_, time - last_);
    if (edges_++ > 0) longest_[level ? 0 : 1] = std::max(longest_[level ? 0 : 1], time - last_);
    last_ = time;
  }

  std::string hint() const {
    if (edges_ < 10) return "";
    if (longest_[0] > 2 * longest_[1]) {
      return "it rests low, so it may be CAN_H or inverted; record the transceiver's RX pin";
    }
    const double seen = 1 / to_seconds(std::max(shortest_, 1ns));
    if (std::abs(std::log(seen / rate_.value)) < 0.2) return near_miss();
    return fmt::format("its shortest pulse lasts {}, which suggests about {:.3g} kbit/s",
                       to_short_text(shortest_), seen / 1000);
  }

  /// Only if the error is more than a controller bears, and than coarse sampling explains.
  std::string near_miss() const {
    if (pairs_ < 10) return "";
    const double mean = sum_ / pairs_;
    const double doubt = std::sqrt(std::max(squares_ / pairs_ - mean * mean, 0.0) / pairs_);
    if (std::abs(mean - 1) < std::max(0.015, 4 * doubt)) return "";
    return fmt::format("its bits are {:.1f} % {}, which suggests about {:.3g} kbit/s",
                       100 * std::abs(mean - 1), mean > 1 ? "longer" : "shorter",
                       rate_.value / mean / 1000);
  }

 private:
  // Falls two bits apart show the rate, whatever a transceiver does to the width of a pulse. A
  // frame's last fall is left out: it is the ACK, which comes late from a far node.
  void on_fall(Time time) {
    const double bits = to_seconds(time - std::exchange(fell_, time)) * rate_.value;
    const double ratio = std::exchange(bits_before_, bits) / 2;
    if (ratio < 0.75 || ratio > 1.25 || bits > 8.5) return;
    ++pairs_;
    sum_ += ratio;
    squares_ += ratio * ratio;
  }

  BitRate rate_;
  Time fell_ = -1s;
  double bits_before_ = 0;  // between the last two falls
  double pairs_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  std::uint64_t edges_ = 0;
  Time last_{};
  Time shortest_ = Time::max();
  std::array<Time, 2> longest_{};  // low, high
};

}  // namespace

Result check_capture(const std::string& file, const std::string& signal,
                     const CheckOptions& options) {
  namespace common = sensorbus::rule;
  Result result{.command = "check", .input = file};
  BusResult& bus = result.can.emplace_back(
      BusResult{signal, common::log_of(rule::of_check, options.severities), options.bitrate});
  std::optional<CandumpWriter> log;
  if (!options.log_file.empty()) log.emplace(options.log_file);
  const auto on_frame = [&](const Frame& frame, Time, Time valid) {
    bus.count_id(frame.id);
    if (log) log->write(valid, frame);
  };
  Observer observer(
      options.monitors, bus.log,
      {{BitClock::ideal(options.bitrate, options.sample_point), {}, true}, {}, on_frame});
  PulseSurvey pulses(options.bitrate);
  const CaptureSummary capture = read_capture(file, signal, [&](Time time, bool level) {
    throw_if_interrupted();
    pulses.on_level(time, level);
    observer.on_level(time, level);
  });
  result.simulated = capture.end;
  bus.traffic = observer.finish(capture.end);
  if (log) log->finish();

  if (bus.traffic.frames > 0) {
    if (observer.decoder().skipped()) {
      rule::report(bus.log, common::skipped_pulses, 0ns,
                   "the recording starts inside a frame, which could not be checked");
    }
    if (const std::string hint = pulses.near_miss(); !hint.empty()) {
      rule::report(
          bus.log, rule::wrong_bitrate, 0ns,
          fmt::format("this signal does not run at {}: {}", to_text(options.bitrate), hint));
    }
  } else if (const std::string hint = pulses.hint(); !hint.empty()) {
    rule::report(bus.log, rule::wrong_signal, 0ns,
                 fmt::format("this signal does not look like CAN at {}: {}",
                             to_text(options.bitrate), hint));
  } else {
    rule::report(bus.log, common::no_traffic, capture.end,
                 "there is no valid CAN frame on this signal");
  }
  common::report_unknown_level(bus.log, capture.first_unknown);
  return result;
}

}  // namespace sensorbus::can
