// Watches one CAN signal, simulated or recorded: the decoder, and the monitors that it feeds.
#pragma once

#include <vector>

#include "can_decoder.h"
#include "panel.h"

namespace sensorbus::can {

/// The monitors that every CAN bus gets, and the one for a bus that has message exchanges.
monitors::MonitorNets shipped_monitors(bool with_exchanges = false);

/// The two ids of a message exchange. A request's first byte counts the frames still to come; a
/// response's is 1 for positive and 0 for negative.
struct ExchangeIds {
  Id request;
  Id response;
};

/// The figures that the shipped nets give, under plain names.
struct TrafficStatistics {
  std::uint64_t frames = 0;
  std::uint64_t error_frames = 0;
  std::uint64_t overload_frames = 0;
  std::uint64_t payload_bits = 0;
  Time busy{};
  std::vector<monitors::MonitorStatistics> monitors;
};

class Observer {
 public:
  struct Options {
    Decoder::Options decoder;
    std::vector<ExchangeIds> exchanges;
    Decoder::FrameSink frames = [](const Frame&, Time, Time) {};
  };

  Observer(const monitors::MonitorNets& nets, ViolationLog& log, Options options);
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  /// The first call gives the starting level, and later ones each change.
  void on_level(Time time, bool level) { decoder_.on_level(time, level); }
  /// A fault is put on the bus on purpose. It excuses errors from `time` until a frame that starts
  /// after `until` gets through.
  void on_disturbance(Time time, Time until);
  TrafficStatistics finish(Time end);

  const Decoder& decoder() const { return decoder_; }

 private:
  void dispatch(monitors::Event event);
  void on_frame(const Frame& frame, Time start, Time valid);

  Options options_;
  monitors::Panel monitors_;
  Decoder decoder_;
  Time latest_{};
  std::optional<Time> disturbed_until_;
  std::uint64_t payload_bits_ = 0;
};

}  // namespace sensorbus::can
