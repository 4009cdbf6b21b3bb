// One running copy of a built design, with its clock and reset. It knows nothing of buses or of
// SystemC. Its outputs are the same whether it skips cycles or steps them all.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include <sensorbus/rtl/skipping/skipper.h>
#include <sensorbus/tlm/core/units.h>

#include "shim/abi.h"

namespace sensorbus::rtl {

class Model final : private Circuit {
 public:
  /// `library` is from `build`. With `skip`, it skips cycles unless the design has an obstacle.
  Model(const std::string& library, const SensorbusRtlOptions& options, bool skip);
  ~Model() override;
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  /// Runs the events before `until`, but stops after one that changes the outputs. Returns the time
  /// of that event, or `until`.
  Time advance(Time until);
  /// It must have been advanced to `time`.
  void set_inputs(Time time, bool line, std::int32_t temperature);
  /// The outputs change no sooner than this, unless the inputs do.
  Time quiet_until() const;
  /// The last step: runs the final blocks, and returns whether they stopped the design.
  bool finish();

  /// The bits of abi.h.
  std::uint32_t pins() const { return skipper_ ? skipper_->outputs() : outputs(); }
  const char* stop_reason() const { return api_.stop_reason(handle_); }
  bool may_skip() const { return code_ != nullptr; }
  /// How many clock edges a model that may skip has stepped since its reset.
  std::int64_t stepped() const { return stepped_; }

 private:
  std::span<char> state() override;
  std::uint32_t outputs() const override { return api_.outputs(handle_); }
  bool stopped() const override { return outputs() == sensorbus_stopped; }
  std::int64_t step(std::int64_t before, std::int64_t count) override;
  Program program() const override;

  Time step_until(Time until);
  void catch_up();
  std::int64_t edges_before(Time time) const;
  Time time_of(std::uint64_t edge) const;

  const SensorbusRtlApi& api_;
  void* handle_ = nullptr;
  const volatile std::int64_t* progress_ = nullptr;
  std::uint64_t half_period_ = 0;
  Time reset_over_;
  std::shared_ptr<const GeneratedCode> code_;
  std::optional<Skipper> skipper_;  ///< from the end of the reset until the design stops
  std::int64_t stepped_ = 0;
};

}  // namespace sensorbus::rtl
