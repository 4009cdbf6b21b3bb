#include "line_checks.h"

#include <cmath>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>

namespace sensorbus::onewire {
namespace {

// What no amount of waiting can cure.
void check_levels(const BusSpec& bus, ViolationLog& log) {
  const LineSpec& line = bus.line;
  const auto check = [&](const std::string& name, const TapSpec& tap, const std::string& other,
                         const TapSpec& driver) {
    const double low =
        line.supply.value * driver.pulldown.value / (driver.pulldown.value + line.pullup.value);
    if (line.supply <= tap.high_threshold) {
      rule::report(
          log, rule::levels, 0ns,
          fmt::format("the line can never read high: the supply is {}, and {} needs over {}",
                      to_text(line.supply), name, to_text(tap.high_threshold)));
    } else if (low >= tap.low_threshold.value) {
      rule::report(log, rule::levels, 0ns,
                   fmt::format("the pull-up is too strong: {} pulls the line down to {:.2f} V "
                               "only, and {} needs under {}",
                               other, low, name, to_text(tap.low_threshold)));
    }
  };
  for (const DeviceSpec& device : bus.devices) {
    check(device.name, device.tap, "the master", bus.master.tap);
    check("the master", bus.master.tap, device.name, device.tap);
  }
}

}  // namespace

void check_levels_and_load(const BusSpec& bus, Signalling& link, ViolationLog& log) {
  check_levels(bus, log);
  link.on_overload = [&bus, &log](Amperes current) {
    const FrontEnd& front_end = bus.master.front_end;
    rule::report(log, rule::overload, now(),
                 fmt::format("the bus is overloaded: it still draws {:.1f} mA after {}, and the "
                             "master holds traffic while that is over {}",
                             1e3 * current.value, to_text(front_end.longest_hold_off),
                             to_text(front_end.hold_off.value())));
  };
}

LineChecks::LineChecks(const BusSpec& bus, std::span<Tap* const> taps, MasterLink& link,
                       ViolationLog& log)
    : bus_(bus), master_(*taps.front()), log_(log), contention_([this] {
        rule::report(log_, rule::contention, now(),
                     fmt::format("{} pulls the line low while the master forces it high",
                                 last_to_pull_->name));
      }) {
  taps.front()->on_drive([this](Drive drive) {
    if (drive == Drive::low) on_master_pull();
    if (drive == Drive::release) {
      met_a_zero_ = device_pulled();
      let_go_ = now();
      risen_.reset();
    }
    watch_contention();
  });
  taps.front()->listen([this](bool level) {
    if (level && !risen_) risen_ = now();
  });
  for (std::size_t i = 0; i < bus.devices.size(); ++i) {
    Tap& tap = *taps[i + 1];
    const auto update = [this, &tap, device = &bus.devices[i],
                         pulling = std::make_shared<bool>()](bool) {
      if (*pulling == (tap.pulling() && tap.connected())) return;
      *pulling = !*pulling;
      devices_pulling_ += *pulling ? 1 : -1;
      sender_ = device;
      if (*pulling) last_to_pull_ = device;
      released_ = now();
      watch_contention();
    };
    tap.on_pull(update);
    tap.on_connection(update);
    if (std::holds_alternative<RtlSpec>(bus.devices[i].model))
      watch_for_stray_pulses(tap, bus.devices[i]);
  }
  link.on_sample([this](Pulse pulse) { on_sample(pulse); });
  check_levels_and_load(bus, link, log);
}

void LineChecks::disturb(bool on) {
  disturbances_ += on ? 1 : -1;
  calm_since_ = now();
}

void LineChecks::on_master_pull() {
  if (!master_.level() && devices_pulling_ == 0 && !disturbed_since(slot_start_) &&
      bus_.line.supply > bus_.master.tap.high_threshold) {
    const bool slow = now() - std::max(slot_start_, released_) < 900us;
    rule::report(log_, slow ? rule::recovery_margin : rule::overload, now(),
                 shortfall("began its next pulse") +
                     (slow ? ", so a smaller pull-up or a longer recovery"
                           : ", so the bus draws more than the pull-up gives"));
  }
  sender_ = devices_pulling_ > 0 ? last_to_pull_ : nullptr;
  slot_start_ = now();
}

void LineChecks::on_sample(Pulse pulse) {
  if (disturbed_since(slot_start_)) return;
  const auto report = [&](std::string message) {
    rule::report(log_, rule::sample_margin, now(), std::move(message));
  };
  const TapSpec& tap = bus_.master.tap;
  const double volts = master_.voltage().value;
  if (master_.pulling()) {
    report("the master sampled while it still held the line low; sample must come after read_low");
  } else if (devices_pulling_ > 0) {
    // A presence pulse must bring the line down; a 0 need only keep it there.
    const Volts limit =
        pulse == Pulse::reset || master_.level() ? tap.low_threshold : tap.high_threshold;
    if (pulse == Pulse::read) margins_.note(TapMargins::sampled_zero, volts, limit.value, now());
    if (!master_.level()) return;
    report(
        fmt::format("{} was pulling, but the line was at {:.2f} V when the master sampled; it "
                    "needs under {}",
                    last_to_pull_->name, std::ceil(volts * 100) / 100, to_text(limit)));
  } else if (pulse == Pulse::read && sender_ == nullptr) {
    margins_.note(TapMargins::sampled_one, volts, tap.high_threshold.value, now());
    if (!master_.level()) report(shortfall("sampled"));
  } else if (pulse == Pulse::read && master_.level() && released_ > slot_start_ + 10us) {
    report(fmt::format("{} sent a 0 and let go after {}, but the master sampled at {}",
                       sender_->name, to_short_text(released_ - slot_start_),
                       to_short_text(now() - slot_start_)));
  }
}

// They meet only if the device still pulls when the master's edge has come down the cable.
void LineChecks::watch_contention() {
  const bool contending = master_.driven() == Drive::high && devices_pulling_ > 0;
  if (std::exchange(contending_, contending) == contending) return;
  if (!contending) return contention_.cancel();
  const Path path = path_between(bus_.line, bus_.master.tap.place, last_to_pull_->tap.place);
  contention_.start(path.flight + 100ns);
}

// On the wire, such a pulse looks like a slot of the master's. Our own models make none.
void LineChecks::watch_for_stray_pulses(Tap& tap, const DeviceSpec& device) {
  static constexpr Time latest_answer = 100us;  // a presence pulse is due within 60 us
  // Unset until the line has been low, for a device may greet the bus when it gets power.
  const auto risen = std::make_shared<std::optional<Time>>();
  tap.on_connection([risen](bool) { risen->reset(); });
  tap.listen([risen, fallen = false](bool level) mutable {
    if (std::exchange(fallen, !level) && level) *risen = now();
  });
  tap.on_pull([this, &tap, &device, risen](bool pulling) {
    if (!pulling || !tap.connected() || !tap.level() || !*risen) return;
    if (now() - **risen <= latest_answer) return;
    rule::report(
        log_, rule::stray_pulse, now(),
        fmt::format("{} pulled the idle line low: it had been high for {}, and a slave may "
                    "only answer the master",
                    device.name, to_short_text(now() - **risen)));
  });
}

std::string LineChecks::shortfall(std::string_view when) const {
  return fmt::format("the line was at {:.2f} V when the master {}; it needs {}",
                     std::floor(master_.voltage().value * 100) / 100, when,
                     to_text(bus_.master.tap.high_threshold));
}

}  // namespace sensorbus::onewire
