// One CAN bus, built in SystemC: nodes with their traffic, designs, faults, monitors and judges.
#pragma once

#include <deque>

#include <sensorbus/rtl/cosim/bridge.h>

#include "can_exchange.h"
#include "can_gateway.h"
#include "can_scoreboard.h"

namespace sensorbus::can {

class Bench {
 public:
  static BusResult empty_result(const BusSpec& bus, const SeverityChanges& severities);

  /// `bus` and `result` must outlive the bench, and its RTL must have been built. With `log_file`,
  /// the frames that the first node sees are written there.
  Bench(const BusSpec& bus, std::uint64_t seed, rtl::Bridge& bridge, BusResult& result,
        const std::string& log_file);

  Tap& first_tap() { return *taps_.front(); }
  /// Offers a 1-Wire reading to the gateways.
  void on_reading(const std::string& bus, const onewire::Reading& reading);
  /// Calls `on_end` once the traffic that has an end is over, or has stopped getting anywhere.
  void drain(std::function<void()> on_end);
  /// After the simulation: completes the result.
  void finish();

 private:
  Random random(const std::string& what) const;
  void add_node(const NodeSpec& node, rtl::Bridge& bridge);
  void add_traffic(Firmware& firmware);
  void add_faults();
  void excuse_late_joiners();
  void on_disturbance(Time time, Time until);
  void check_drained();

  const BusSpec& spec_;
  std::uint64_t seed_;
  BusResult& result_;
  Bus bus_;
  std::vector<Tap*> taps_;
  std::optional<CandumpWriter> log_;
  Observer observer_;
  Scoreboard scoreboard_;
  Progress progress_;
  std::deque<Firmware> firmwares_;
  std::deque<Sender> senders_;
  std::deque<Replay> replays_;
  std::deque<Exchange> exchanges_;
  std::deque<Gateway> gateways_;
  std::deque<Fault> faults_;
  std::optional<Timer> alone_;
  Timer drain_;
  std::function<void()> on_end_;
  std::optional<Time> quiet_since_;
};

}  // namespace sensorbus::can
