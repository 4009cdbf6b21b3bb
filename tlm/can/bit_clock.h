// The bit timing logic of a receiver. It has no tick: it works out when the next bit starts and is
// sampled, and moves those moments by whole quanta when it is shown an edge.
#pragma once

#include <algorithm>
#include <cmath>

#include "bit_timing.h"
#include "frame.h"

namespace sensorbus::can {

class BitClock {
 public:
  BitClock() = default;
  /// The first bit starts at `start`.
  BitClock(const BitTiming& timing, Hertz oscillator, Time start)
      : quantum_(1e9 * timing.prescaler / oscillator.value),
        bit_(quantum_ * timing.quanta()),
        sample_(quantum_ * (timing.quanta() - timing.phase2)),
        sjw_(timing.sjw),
        base_(start) {}

  /// An instrument's clock: fine quanta, and it follows each edge all the way.
  static BitClock ideal(BitRate rate, Fraction sample_point) {
    const int phase2 = static_cast<int>(std::lround(1000 * (1 - sample_point.value)));
    return {{1, 998 - phase2, 1, phase2, 1000}, Hertz{1000 * rate.value}, 0ns};
  }

  /// Of the bit that is to be sampled next. During Phase 2 it has yet to start.
  Time bit_start() const { return at(start_); }
  Time sample_time() const { return at(start_ + sample_); }
  Time bits(double count) const { return Time{std::llround(count * bit_)}; }

  void next_bit(bool sampled) {
    may_synchronise_ = sampled == recessive;
    start_ += bit_;
    if (start_ < 1e6) return;
    // The whole nanoseconds move into `base_`, so that years of bits lose no precision.
    const Time whole{static_cast<Time::rep>(start_)};
    base_ += whole;
    start_ -= static_cast<double>(whole.count());
  }

  /// Passes over the bits of an idle bus, to the first that starts at `time` or later.
  void skip_to(Time time) {
    may_synchronise_ = true;
    if (time <= bit_start()) return;
    const double into = std::fmod(since_start(time), bit_);
    base_ = time;
    start_ = into > 0 ? bit_ - into : 0;
  }

  /// A recessive-to-dominant edge. One counts between two sample points, and only after a
  /// recessive one. A node that is sending dominant ignores a late edge, which is its own.
  void synchronise(Time edge, bool hard, bool sending_dominant) {
    if (!may_synchronise_) return;
    may_synchronise_ = false;
    const double error = std::floor((since_start(edge) + dust) / quantum_);
    if (error > 0 && sending_dominant) return;
    start_ += quantum_ * (hard ? error : std::clamp(error, -sjw_, sjw_));
  }

 private:
  static constexpr double dust = 1e-6;  ///< of rounding, in nanoseconds

  // Rounds up, without the library call that std::ceil is on a plain x86-64.
  Time at(double offset) const {
    const auto whole = static_cast<Time::rep>(offset - dust);
    return base_ + Time{whole + (static_cast<double>(whole) < offset - dust ? 1 : 0)};
  }
  double since_start(Time time) const {
    return static_cast<double>((time - base_).count()) - start_;
  }

  // In nanoseconds.
  double quantum_ = 1;
  double bit_ = 1;
  double sample_ = 1;
  double sjw_ = 1;  ///< in quanta
  Time base_{};
  double start_ = 0;  ///< from `base_`
  bool may_synchronise_ = true;
};

}  // namespace sensorbus::can
