#include "bus.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agenda.h"

namespace sensorbus::can {
namespace {

constexpr int drivers = 3;  // their index in `Tap::acting_`
constexpr Time longest_batch = 10ms;

}  // namespace

Time delay_between(const TapSpec& from, const TapSpec& to, bool level) {
  const Time loops =
      level == dominant ? from.to_dominant + to.to_dominant : from.to_recessive + to.to_recessive;
  const Time flight{static_cast<Time::rep>(
      std::floor(5 * std::abs(from.position.value - to.position.value) + 0.5))};
  // The RTL bridge counts on no pin acting within the same nanosecond.
  return std::max(1ns, loops / 2 + flight);
}

Time round_trip(const TapSpec& sender, const TapSpec& other) {
  // The other node's bits start at the sender's dominant edge, and must have settled either way.
  return delay_between(sender, other, dominant) +
         std::max(delay_between(other, sender, dominant), delay_between(other, sender, recessive));
}

Time shortening(const TapSpec& from, const TapSpec& to) {
  return delay_between(from, to, dominant) - delay_between(from, to, recessive);
}

void Tap::drive(bool level) {
  if (std::exchange(driven_, level) == level) return;
  if (on_drive) on_drive(level);
  const Time time = now();
  if (level == dominant) drove_dominant_ = time;
  const std::uint64_t order = std::exchange(bus_.added_, bus_.added_ + routes_.size());
  for (const Route& route : routes_) {
    const Time began = drove_dominant_ + route.to_dominant;
    // A quick recessive edge may swallow a pulse, but cannot overtake it.
    bus_.add(level == dominant ? began : std::max(began, time + route.to_recessive),
             order + route.index, *route.to, drivers, level == dominant ? 1 : -1);
  }
}

void Tap::yield() {
  bus_.horizon_ = std::min(bus_.horizon_, bus_.time_);
}

void Tap::set_alarm(Time time) {
  if (std::exchange(alarm_, time) != time && time != Time::max())
    bus_.add(time, bus_.added_++, *this, 0, 0);
}

Bus::Bus() : agenda_(std::make_unique<Agenda>()), timer_([this] { run(); }) {}

Bus::~Bus() = default;

Tap& Bus::attach(const TapSpec& spec) {
  const auto connect = [this](Tap& from, std::size_t index) {
    Tap& to = taps_[index];
    const Tap::Route route{&to, index, delay_between(from.spec_, to.spec_, dominant),
                           delay_between(from.spec_, to.spec_, recessive)};
    from.routes_.insert(
        std::ranges::upper_bound(from.routes_, route.to_dominant, {}, &Tap::Route::to_dominant),
        route);
  };
  const std::size_t last = taps_.size();
  Tap& tap = taps_.emplace_back(*this, spec);
  for (std::size_t i = 0; i < last; ++i) {
    connect(taps_[i], last);
    connect(tap, i);
  }
  connect(tap, last);
  return tap;
}

void Bus::force(Force force, Time from, Time until, const Tap& source, const Tap* only) {
  for (Tap& tap : taps_) {
    if (only != nullptr && only != &tap) continue;
    const Time delay = delay_between(source.spec_, tap.spec_, dominant);
    add(from + delay, added_++, tap, static_cast<int>(force), 1);
    if (until != Time::max()) add(until + delay, added_++, tap, static_cast<int>(force), -1);
  }
}

inline void Bus::add(Time time, std::uint64_t order, Tap& tap, int cause, int change) {
  if (!running_) {
    const Agenda::Entry* first = agenda_->first();
    if (first == nullptr || time < first->time) timer_.start(time - now());
  }
  // At one moment: alarms, then what begins, then what ends, so that a handover has no gap.
  const std::uint64_t turn = change == 0 ? 0 : change > 0 ? 1 : 2;
  agenda_->add({time, turn << 62 | order, &tap, cause, change});
}

void Bus::run() {
  const Time start = now();
  running_ = true;
  horizon_ = start + time_to_next_activity(longest_batch);
  Agenda& agenda = *agenda_;
  const Agenda::Entry* next = agenda.first();
  for (; next != nullptr && (next->time < horizon_ || next->time <= start); next = agenda.first()) {
    const Agenda::Entry entry = agenda.take(next);
    Tap& tap = *entry.tap;
    time_ = entry.time;
    if (entry.change != 0) {
      change_level(tap, entry.cause, entry.change);
    } else if (tap.alarm_ == entry.time) {
      tap.alarm_ = Time::max();
      tap.on_alarm_();
    }
  }
  running_ = false;
  if (next != nullptr) timer_.start(next->time - start);
}

inline void Bus::change_level(Tap& tap, int cause, int change) {
  tap.acting_[cause] += change;
  const auto acts = [&](Force force) { return tap.acting_[static_cast<int>(force)] > 0; };
  const bool free_level = (tap.acting_[drivers] == 0) != acts(Force::inverted);
  const bool level = !acts(Force::low) && (acts(Force::high) || free_level);
  if (std::exchange(tap.level_, level) == level) return;
  for (const auto& listener : tap.listeners_) listener(level);
}

}  // namespace sensorbus::can
