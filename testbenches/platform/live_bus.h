// A simulation in a process of its own, one of whose 1-Wire masters is worked from this process.
// Between calls its time stands still.
#pragma once

#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/testbenches/scenario/scenario.h>
#include <sensorbus/tlm/core/isolation.h>

namespace sensorbus::onewire {

/// The 1-Wire bus of that name; for "", the only one. `how` tells how to choose among several.
BusSpec& choose_bus(Scenario& scenario, const std::string& name, std::string_view how);

class LiveBus {
 public:
  /// Each takes a number, bytes, or both.
  enum class Request : std::uint8_t {
    reset,  ///< the reply is 1 for a presence pulse
    write_bit,
    read_bit,
    write,   ///< the number is 1 for the strong pull-up
    read,    ///< so many bytes
    search,  ///< for alarms if the number is 1; the reply is the codes as text
    wait,    ///< so many nanoseconds
    step,    ///< of a program, as text
    serial,  ///< through a DS9097 at that baud rate; the reply is the echo
    leave,   ///< the run goes on to its own end
    stop,    ///< it ends at once
  };

  /// `simulate` runs in the other process, on the prepared scenario that `bus` is part of.
  LiveBus(BusSpec& bus, const std::function<std::string()>& simulate);
  ~LiveBus();
  LiveBus(const LiveBus&) = delete;
  LiveBus& operator=(const LiveBus&) = delete;

  /// Throws if the simulation has ended or crashed.
  std::string call(Request request, std::int64_t number = 0, std::string_view bytes = {});
  Time now() const { return now_; }
  /// `how` is `leave` or `stop`. Returns what `simulate` did.
  std::string finish(Request how);

 private:
  const std::string& collect();

  int socket_ = -1;
  Time now_{};
  IsolatedPool pool_;
  Isolated done_;
};

}  // namespace sensorbus::onewire
