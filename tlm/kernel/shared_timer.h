// A timer for models that come in crowds. Those that are started at one moment with one delay share
// a single SystemC event, and their actions run in the order of their starts.
#pragma once

#include "timer.h"

namespace sensorbus {

class SharedTimer {
 public:
  explicit SharedTimer(std::function<void()> action) : action_(std::move(action)) {}
  ~SharedTimer() { cancel(); }
  SharedTimer(const SharedTimer&) = delete;
  SharedTimer& operator=(const SharedTimer&) = delete;

  /// Replaces any earlier start.
  void start(Time delay);
  void cancel();

 private:
  struct Batch;

  std::function<void()> action_;
  Batch* batch_ = nullptr;
  std::size_t place_ = 0;  ///< in its batch
};

}  // namespace sensorbus
