// Knows what every controller did. One signal cannot show an error that a passive or listening node
// sees alone, nor a frame that some nodes got twice and others never.
#pragma once

#include <deque>

#include <sensorbus/models/can/protocol.h>
#include <sensorbus/testbenches/results/can_result.h>
#include <sensorbus/testbenches/scenario/can_scenario.h>

namespace sensorbus::can {

class Scoreboard {
 public:
  Scoreboard(const BusSpec& bus, BusResult& result);

  /// Adds the next node, and returns the probe for its controller. A design is judged by its pin.
  Protocol::Listener& add(Tap& tap);
  /// As for the Observer, but each node is excused until it has got a frame itself.
  void on_disturbance(Time until);
  /// Whether any node saw an error that no fault explains, other than a missing ACK.
  bool saw_errors() const { return saw_errors_; }
  /// After the simulation.
  void finish();

 private:
  struct Watch final : Protocol::Listener {
    Watch(Scoreboard& owner, std::size_t index, Tap& own_tap);

    void on_online() override { online_since = tap.now(); }
    void on_attempt(const Frame& frame) override;
    void on_sent(const Frame& frame) override;
    void on_arbitration_lost(int bit) override;
    void on_received(const Frame& frame) override;
    void on_error(const BusError& error) override;
    void on_state(ErrorState now_state) override;
    std::string id_text() const;

    Scoreboard& board;
    const NodeSpec& spec;
    NodeResult& result;
    Tap& tap;
    std::optional<Time> online_since;
    Frame attempt;
    Time attempt_began{};
    bool attempting = false;
    Time last_success = Time::min();  ///< for a design: when it last pulled its pin low
    std::optional<Time> excused_until;
    std::uint64_t missed_since_fault = 0;  ///< frames, by a design that is still excused
    ErrorState state = ErrorState::active;
    Time off_since{};
  };

  void check_delivery();

  const BusSpec& bus_;
  BusResult& result_;
  std::deque<Watch> watches_;
  const Watch* last_sender_ = nullptr;
  Time last_sent_{};
  Timer delivery_;
  bool has_design_ = false;
  bool saw_errors_ = false;
};

}  // namespace sensorbus::can
