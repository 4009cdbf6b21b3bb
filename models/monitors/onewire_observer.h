// Watches one 1-Wire line, simulated or recorded: the decoders, and the monitors that they feed.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/error.h>

#include "onewire_link_decoder.h"
#include "panel.h"

namespace sensorbus::onewire {

/// The monitors that every 1-Wire bus gets. A process parses them once, for its forks too.
monitors::MonitorNets shipped_monitors();

/// Whether it is a shipped monitor that means nothing without the line's own timing.
bool times_pulses(const monitors::MonitorNet& monitor);

/// The figures that the shipped nets give, under plain names.
struct TrafficStatistics {
  std::uint64_t resets = 0;
  std::map<std::string, std::uint64_t> commands;
  std::uint64_t payload_bits = 0;
  Time busy{};
  monitors::Durations transactions;
  std::vector<monitors::MonitorStatistics> monitors;
};

class Observer {
 public:
  struct Options {
    Speed speed = Speed::standard;  ///< at the start
    Time sample =
        15us;  ///< where the master reads a slot, if that is later than the data sheet has it
    bool joined_late = false;  ///< a recording may begin in the middle of a transaction
    /// Gets resets, commands and data, but not the events of each edge and each bit.
    monitors::EventSink events = [](const monitors::Event&) {};
    FunctionDecoder::ReadingSink readings = [](Rom, Time, const Scratchpad&) {};
    std::vector<Rom> ows;  ///< devices that are OWSs before the wire has shown it
    OwsDecoder::FrameSink frames = [](Rom, Time, const OwsFrame&) {};  ///< for each valid one
  };

  Observer(monitors::MonitorNets nets, ViolationLog& log, Options options);
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  /// The first call gives the starting level, and later ones each change.
  void on_level(Time time, bool level);
  /// In place of each change, where pulses are clean.
  void on_pulse(Time fall, Time rise) { link_.on_clean_pulse(fall, rise); }
  TrafficStatistics finish(Time end);

  const std::vector<Rom>& codes() const { return rom_.codes(); }
  const LinkDecoder& link() const { return link_; }

 private:
  void dispatch(const monitors::Event& event);

  monitors::EventSink events_;
  monitors::Panel monitors_;
  std::vector<Rom> unannounced_;  ///< OWSs, until the first level gives a time
  OwsDecoder ows_;
  RomDecoder rom_;
  LinkDecoder link_;
};

}  // namespace sensorbus::onewire
