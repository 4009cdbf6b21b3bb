// The pulses of a master. Each call waits for them, so it must come from a SystemC thread.
#pragma once

#include <functional>
#include <vector>

#include "signalling.h"

namespace sensorbus::onewire {

enum class Pulse { reset, write0, write1, read };

class MasterLink final : public Signalling {
 public:
  using Probe = std::function<void(Pulse)>;

  MasterLink(Tap& tap, const MasterTiming& initial);

  /// Before the simulation starts.
  void fit(const FrontEnd& front_end, Volts supply);

  ResetOutcome reset() override;
  void write(bool bit, bool then_strong) override;
  bool read(bool then_strong) override;
  void set_strong_pullup(bool on) override;

  /// As an interrupt would: all that is still to come in the present pulse comes later. Returns
  /// whether there is one.
  bool stall(Time duration);

  /// Adds a function to call just before each pulse.
  void on_pulse(Probe probe) { pulse_probes_.push_back(std::move(probe)); }
  /// Adds a function to call at each sample, of a read slot or of the presence pulse.
  void on_sample(Probe probe) { sample_probes_.push_back(std::move(probe)); }

 private:
  void begin(Pulse pulse);
  /// From the start of the pulse.
  void wait_until(Time offset) const;
  bool sample(Pulse pulse) const;
  void end();

  std::optional<ActivePullup> active_pullup_;
  Timer idle_;
  std::vector<Probe> pulse_probes_;
  std::vector<Probe> sample_probes_;
  Time start_{};
  Time stalled_{};
  bool pulsing_ = false;
};

}  // namespace sensorbus::onewire
