// The tasks that send a node's own traffic: scheduled messages, and the replay of a log.
#pragma once

#include <sensorbus/tlm/core/random.h>

#include "can_firmware.h"

namespace sensorbus::can {

/// Releases a message by its schedule.
class Releases {
 public:
  /// Gets the frame, and when it was due. It must lead to one call of `done`.
  using Action = std::function<void(const Frame&, Time due)>;

  Releases(const MessageSpec& message, Firmware& firmware, Progress& progress, Random random,
           Action action);
  Releases(const Releases&) = delete;
  Releases& operator=(const Releases&) = delete;

  void done();
  /// After the simulation: warns if the duration cut a counted series short.
  void finish() const;

 private:
  void plan(Time due);
  void release(Time due);
  Time interval();

  const MessageSpec& message_;
  const Schedule& schedule_;
  Firmware& firmware_;
  Progress& progress_;
  Random random_;
  Action action_;
  std::int64_t planned_ = 0;
  std::int64_t done_ = 0;
  Time last_done_{};
};

class Sender {
 public:
  Sender(const MessageSpec& message, Firmware& firmware, Progress& progress, Random random);

  void finish() const { releases_.finish(); }

 private:
  Releases releases_;
};

class Replay {
 public:
  Replay(const ReplaySpec& spec, const IdLayout& layout, Firmware& firmware, Progress& progress);
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  void finish() const;

 private:
  void plan();

  const ReplaySpec& spec_;
  const IdLayout& layout_;
  Firmware& firmware_;
  Progress& progress_;
  CandumpReader log_;
  std::int64_t planned_ = 0;
  std::int64_t done_ = 0;
};

}  // namespace sensorbus::can
