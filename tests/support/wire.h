// Draws 1-Wire waveforms edge by edge, without our models, and shows them to the monitors.
#pragma once

#include <sensorbus/models/monitors/onewire_observer.h>

#include "support.h"

namespace sensorbus::onewire {

class Wire {
 public:
  /// Low for `low`, then high until `period` has passed.
  Wire& pulse(Time low, Time period) {
    edges_.push_back(end_);
    edges_.push_back(end_ + low);
    return idle(period);
  }
  Wire& idle(Time duration) {
    end_ += duration;
    return *this;
  }
  Wire& sampled_at(Time sample) {
    options_.sample = sample;
    return *this;
  }
  /// Tells the monitors beforehand that this device is an OWS.
  Wire& with_ows(Rom rom) {
    options_.ows.push_back(rom);
    return *this;
  }
  Wire& on_frame(OwsDecoder::FrameSink frames) {
    options_.frames = std::move(frames);
    return *this;
  }
  /// Low from here to the end.
  Wire& stay_low(Time duration) {
    edges_.push_back(end_);
    return idle(duration);
  }
  /// The next pulse starts this long after the last rise.
  Wire& high_for(Time duration) {
    end_ = edges_.back() + duration;
    return *this;
  }

  Wire& reset(Time low, Time wait, Time presence, Time high) {
    return pulse(low, low + wait).pulse(presence, high - wait);
  }
  Wire& reset() { return reset(500us, 30us, 120us, 500us); }
  Wire& unanswered_reset() { return pulse(500us, 1000us); }
  /// Overdrive Skip ROM; slots are at overdrive speed from here on.
  Wire& overdrive() {
    reset().write({0x3C});
    overdrive_ = true;
    return *this;
  }
  Wire& overdrive_reset() { return reset(70us, 3us, 12us, 50us); }

  Wire& write_bit(bool bit) {
    return overdrive_ ? pulse(bit ? 1500ns : 8us, 10us) : pulse(bit ? 6us : 60us, 70us);
  }
  Wire& read_bit(bool bit) {
    return overdrive_ ? pulse(bit ? 1500ns : 4us, 10us) : pulse(bit ? 6us : 30us, 70us);
  }
  Wire& write(const std::vector<std::uint8_t>& bytes) { return bits(bytes, &Wire::write_bit); }
  Wire& read(const std::vector<std::uint8_t>& bytes) { return bits(bytes, &Wire::read_bit); }
  Wire& match(Rom rom) {
    const auto bytes = rom.bytes();
    return reset().write({0x55}).write({bytes.begin(), bytes.end()});
  }

  TrafficStatistics show(ViolationLog& log,
                         const monitors::MonitorNets& nets = shipped_monitors()) const {
    Observer observer(nets, log, options_);
    bool level = true;
    observer.on_level(0ns, level);
    for (const Time edge : edges_) observer.on_level(edge, level = !level);
    return observer.finish(end_);
  }
  ViolationLog judge() const {
    ViolationLog log;
    show(log);
    return log;
  }

 private:
  Wire& bits(const std::vector<std::uint8_t>& bytes, Wire& (Wire::*slot)(bool)) {
    for (const std::uint8_t byte : bytes) {
      for (int i = 0; i < 8; ++i) (this->*slot)((byte >> i & 1) != 0);
    }
    return *this;
  }

  std::vector<Time> edges_;  ///< falls and rises in turn
  Time end_ = 1ms;
  Observer::Options options_;
  bool overdrive_ = false;
};

}  // namespace sensorbus::onewire
