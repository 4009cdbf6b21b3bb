#include "relay.h"

#include <csignal>
#include <thread>

namespace sensorbus::serve {
namespace {

using Clock = std::chrono::steady_clock;
using Request = onewire::LiveBus::Request;

constexpr Time slice = 20ms;

volatile std::sig_atomic_t stopping = 0;

// A signal may come twice: `timeout` sends it to the process and then to its group.
void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { stopping = 1; };
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaction(signal, &action, nullptr);
}

}  // namespace

// The two clocks are tied anew at each echo. So a pause of the client's, such as its wait for a
// conversion, is as long on the bus, even when the simulation is slower than real time.
void relay(const Terminal& terminal, onewire::LiveBus& bus, const std::function<void()>& on_slow) {
  catch_signals();
  Clock::time_point wall = Clock::now();
  Time simulated = bus.now();
  const auto due = [&] { return simulated + (Clock::now() - wall); };
  const auto advance = [&](Time until) {
    bus.call(Request::wait, std::clamp(until - bus.now(), 0ns, slice).count());
  };
  bool slow = false;
  while (stopping == 0) {
    const Time behind = due() - bus.now();
    if (behind > 1s && !std::exchange(slow, true)) on_slow();
    // No client waits for a bus that is hours behind. Two seconds outlast any conversion.
    if (behind > 2s) simulated -= behind - 2s;
    const std::string bytes = terminal.receive(behind > slice ? 0ns : slice);
    const Time arrival = due();
    if (bytes.empty()) {
      advance(arrival);
      continue;
    }
    const unsigned baud = terminal.baud();
    while (bus.now() < arrival) advance(arrival);
    const std::string echo = bus.call(Request::serial, baud, bytes);
    std::this_thread::sleep_for(bus.now() - due());
    terminal.send(echo);
    wall = Clock::now();
    simulated = bus.now();
  }
}

}  // namespace sensorbus::serve
