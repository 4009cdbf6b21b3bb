#include "bridge.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/onewire/scratchpad.h>

#include "model.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;

const char* or_null(const std::string& text) {
  return text.empty() ? nullptr : text.c_str();
}

}  // namespace

// A tap on either kind of bus.
struct Bridge::Pin {
  std::function<void(std::function<void(bool)>)> listen;
  std::function<bool()> level;
  std::function<void(bool low)> pull;
  std::function<bool()> pulled_low = [] { return false; };
};

class Bridge::Instance {
 public:
  Instance(Pin pin, const Design& design, const InstanceOptions& options, ViolationLog& log)
      : pin_(std::move(pin)),
        options_(options),
        log_(log),
        temperature_(onewire::temperature_code(options.thermometer(0ns))) {
    const double hertz = design.frequency.value * (1 + design.clock_error.value);
    const Time reset_time = std::max<Time>(10us, hertz > 0 ? from_seconds(16.25 / hertz) : 0ns);
    const auto absolute = [](const std::string& file) {
      return file.empty() ? file : fs::absolute(file).string();
    };
    const std::string trace = absolute(options.trace_file);
    const std::string coverage = absolute(options.coverage_file);
    const SensorbusRtlOptions c_options{
        hertz,          reset_time.count(),         options.power_up_seed,       temperature_,
        or_null(trace), options.trace_from.count(), options.trace_until.count(), or_null(coverage)};
    // $readmemh in an initial block names its file relative to the design.
    const fs::path previous = fs::current_path();
    fs::current_path(design.folder());
    model_.emplace(options.library, c_options, design.skip);
    fs::current_path(previous);
    pending_ = 0ns;
    ready_ = design.startup;
    pin_.listen([this](bool) { set_inputs(); });
  }

  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  bool pulls_low() const { return (outputs_ & sensorbus_pulls_low) != 0; }
  /// When the outputs changed, if the simulation has yet to get there.
  std::optional<Time> pending() const { return pending_; }
  Time quiet_until() const { return pending_ ? Time::max() : model_->quiet_until(); }

  void advance(Time until) {
    const Time reached = model_->advance(until);
    if (reached < until) pending_ = std::max(reached, now());
  }

  /// Brings the pins up to date. Returns whether the line may have been affected.
  bool synchronise() {
    if (pending_ == now()) {
      pending_.reset();
      drive();
      return true;
    }
    const std::int16_t temperature = onewire::temperature_code(options_.thermometer(now()));
    if (!pending_ && std::exchange(temperature_, temperature) != temperature) {
      set_inputs();
      return true;
    }
    const bool fighting =
        (outputs_ & sensorbus_drives_high) != 0 && pin_.pulled_low() && now() >= ready_;
    if (fighting && !fighting_) {
      report(rule_drives_high,
             "drives the line high while another device pulls it low; a 1-Wire pin may only pull "
             "low or let go");
    }
    fighting_ = fighting;
    return false;
  }

  void finish() {
    if (model_->finish())
      report(rule_stopped, fmt::format("stopped in a final block with {}", model_->stop_reason()));
  }

 private:
  void set_inputs() {
    model_->set_inputs(now(), pin_.level(), temperature_);
    drive();
  }

  void drive() {
    const std::uint32_t before = std::exchange(outputs_, model_->pins());
    pin_.pull(pulls_low());
    if ((outputs_ & ~before & sensorbus_stopped) != 0) {
      report(rule_stopped, fmt::format("stopped with {}", model_->stop_reason()));
    }
  }

  void report(std::string_view rule, const std::string& what) {
    log_.report({.rule = std::string(rule), .time = now(), .message = options_.name + " " + what});
  }

  Pin pin_;
  InstanceOptions options_;
  ViolationLog& log_;
  std::optional<Model> model_;
  std::int16_t temperature_;
  std::uint32_t outputs_ = 0;
  std::optional<Time> pending_;
  Time ready_{};
  bool fighting_ = false;
};

Bridge::Bridge() : timer_([this] { step(); }) {}

Bridge::~Bridge() = default;

void Bridge::finish() {
  for (const std::unique_ptr<Instance>& instance : instances_) instance->finish();
}

void Bridge::attach(onewire::Tap& tap, const Design& design, const InstanceOptions& options,
                    ViolationLog& log) {
  add({[&tap](auto listener) { tap.listen(std::move(listener)); }, [&tap] { return tap.level(); },
       [&tap](bool low) { tap.drive(low ? onewire::Drive::low : onewire::Drive::release); },
       [&tap] { return tap.pulled_low(); }},
      design, options, log);
}

// The bridge wakes at every event, so a CAN bus never runs ahead of it.
void Bridge::attach(can::Tap& tap, const Design& design, const InstanceOptions& options,
                    ViolationLog& log) {
  add({[&tap](auto listener) { tap.listen(std::move(listener)); }, [&tap] { return tap.level(); },
       [&tap](bool low) { tap.drive(!low); }},
      design, options, log);
}

void Bridge::add(Pin pin, const Design& design, const InstanceOptions& options, ViolationLog& log) {
  instances_.push_back(std::make_unique<Instance>(std::move(pin), design, options, log));
  timer_.start(0ns);
}

void Bridge::step() {
  // The next bus event is known only when everything else at this instant has run.
  bool unsettled = activity_pending_now();
  for (const auto& instance : instances_) unsettled = unsettled || instance->synchronise();
  timer_.start(unsettled ? 0ns : run_ahead(now() + time_to_next_activity(longest_batch)) - now());
}

// Runs the designs in step, so that none gets past a moment at which another changes its pin.
// Returns the time to wake at.
Time Bridge::run_ahead(Time horizon) {
  Time wake = horizon;
  while (true) {
    Instance* first = nullptr;
    Time earliest = Time::max();
    Time second = Time::max();
    for (const auto& instance : instances_) {
      wake = std::min(wake, instance->pending().value_or(wake));
      const Time next = instance->quiet_until();
      second = std::min(second, std::max(earliest, next));
      if (next < earliest) first = instance.get();
      earliest = std::min(earliest, next);
    }
    // A pin takes at least 1 ns to act on any tap, so events of the same nanosecond are safe.
    const Time end = std::min(horizon, wake + 1ns);
    if (earliest < end) {
      first->advance(std::min(end - 1ns, second) + 1ns);
      continue;
    }
    // Those that skip have yet to pass the edges that they know to be quiet.
    for (const auto& instance : instances_) {
      if (!instance->pending()) instance->advance(end);
    }
    return wake;
  }
}

}  // namespace sensorbus::rtl
