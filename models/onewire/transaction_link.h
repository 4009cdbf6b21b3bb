// A master at the transaction level. Its pulses take their nominal time, but on a local clock: it
// runs ahead of the kernel, and waits only where an event is due or a device looks at the time.
#pragma once

#include <sensorbus/models/power/steady_line.h>

#include "signalling.h"
#include "slave_group.h"

namespace sensorbus::onewire {

class TransactionLink final : public Signalling {
 public:
  /// `tap` is the line's first, and the slaves are on the others in their order.
  TransactionLink(SteadyLine& line, Tap& tap, const MasterTiming& initial,
                  const FrontEnd& front_end);

  SlaveGroup& slaves() { return slaves_; }

  /// Before an operation: the initiator is this far ahead of the kernel.
  void resume(Time lead);
  /// After it.
  Time lead() const { return local_ - kernel_; }

  ResetOutcome reset() override;
  void write(bool bit, bool then_strong) override;
  bool read(bool then_strong) override;
  void set_strong_pullup(bool on) override;

  /// Gets each low of the line, as it would be on an ideal one.
  std::function<void(Time fall, Time rise)> on_pulse = [](Time, Time) {};
  /// Gets the first tap at which the line does not rise after a reset.
  std::function<void(Time, const SteadyLine::Starved&)> on_starved = [](Time, auto&) {};

 private:
  void pass(Time until) {
    if (until <= local_) return;
    local_ = until;
    if (local_ >= horizon_) synchronise();
  }
  void drive(Drive drive) {
    if (!line_.watched()) return line_.drive_from(local_, drive);
    synchronise();
    line_.switch_to(drive);
  }
  void synchronise();
  void look_ahead();
  void wake_slaves();
  bool slot(Time low, bool bit);
  void announce(Time fall);

  SteadyLine& line_;
  SlaveGroup slaves_;
  Time local_{};
  Time kernel_{};
  Time horizon_{};      ///< the kernel's next event
  bool stuck_ = false;  ///< the line did not rise at the master after the last reset
};

}  // namespace sensorbus::onewire
