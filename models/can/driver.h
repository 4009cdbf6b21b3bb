// What firmware would be: CAN operations as reads and writes of the controller's registers.
#pragma once

#include <vector>

#include <sensorbus/tlm/can/bit_timing.h>
#include <sensorbus/tlm/can/registers.h>
#include <sensorbus/tlm/core/register_port.h>

#include "transmit_queue.h"

namespace sensorbus::can {

/// It passes a frame of the same format whose id equals `id` in the bits of `mask`.
struct Filter {
  Id id;
  std::uint32_t mask = Id::last_extended;
};

struct Configuration {
  BitTiming timing;
  bool listen_only = false;
  bool one_shot = false;
  bool fifo = false;
  bool manual_recovery = false;
  int overloads = 0;
  std::vector<Filter> filters;  ///< with none, every frame passes
};

class Driver {
 public:
  struct Report {
    std::uint32_t tag;
    reg::Outcome outcome;
  };

  explicit Driver(RegisterPort& port) : port_(port) {}

  void start(const Configuration& configuration);
  /// Queues a frame. A report says what became of it.
  void send(const Request& request);
  void recover() { command(reg::Command::recover); }

  /// The bits of `reg::status`.
  std::uint32_t status() { return port_.read(reg::status); }
  /// Each takes the oldest; the status says whether there is one.
  Frame take_frame();
  Report take_report();

 private:
  void command(reg::Command command) {
    port_.write(reg::command, static_cast<std::uint32_t>(command));
  }

  RegisterPort& port_;
};

}  // namespace sensorbus::can
