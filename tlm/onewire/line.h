// The 1-Wire line as its devices see it: each has a tap, drives and draws current through it, and
// is told when the voltage there crosses its thresholds.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "layout.h"
#include "peak_holder.h"

namespace sensorbus::onewire {

enum class Drive { release, low, high };

/// The defaults are the DS18B20's, on external power.
struct TapSpec {
  Place place;
  Volts low_threshold{0.8};
  Volts high_threshold{2.2};
  Ohms pulldown{100};
  Farads capacitance{25e-12};
  Amperes load{0};  ///< drawn whenever the line is high
  /// How fast the voltage behind the pull-down falls. One tap of a line may have it.
  std::optional<VoltsPerSecond> slew;
  // What Drive::high is.
  Ohms strong_pullup{10};
  Amperes current_limit{0.2};
};

/// A voltage behind a resistance, with bounds on the current that it gives the line. The bounds
/// make a diode, a current limit or a constant load of it.
struct Source {
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  double siemens = 0;
  double volts = 0;
  double least = -unbounded;
  double most = unbounded;

  /// A constant current. It fades away from `full` down to `none`.
  static Source drain(Amperes current, Volts none, Volts full) {
    return {current.value / (full.value - none.value), none.value, -current.value, 0};
  }

  double current_at(double line) const { return std::clamp(siemens * (volts - line), least, most); }
  friend bool operator==(const Source&, const Source&) = default;
};

/// A source of its owner's at a tap. It starts switched off.
class Load {
 public:
  virtual ~Load() = default;

  virtual void set(const Source& source) = 0;
  /// What it has given the line so far; negative for what it took. It must be metered.
  virtual double coulombs() = 0;
};

/// A pair of thresholds at a tap.
class Comparator {
 public:
  using Listener = std::function<void(bool level)>;

  virtual ~Comparator() = default;

  virtual bool level() const = 0;
  /// While it is off it costs nothing. It comes on at the line's level, without a call.
  virtual void enable(bool on) = 0;
};

/// The lowest and the highest voltage in a span of time.
struct Extremes {
  double lowest = Source::unbounded;
  double highest = -Source::unbounded;

  void add(double volts) {
    lowest = std::min(lowest, volts);
    highest = std::max(highest, volts);
  }
  void add(const Extremes& more) {
    lowest = std::min(lowest, more.lowest);
    highest = std::max(highest, more.highest);
  }
};

/// What a tap hands out lives as long as the line, and is asked for before the simulation starts.
class Tap {
 public:
  using Listener = Comparator::Listener;

  virtual ~Tap() = default;

  virtual void drive(Drive drive) = 0;
  virtual Drive driven() const = 0;
  /// Adds a function to call at each change of `driven`.
  virtual void on_drive(std::function<void(Drive)> listener) = 0;
  bool pulling() const { return driven() == Drive::low; }
  /// Adds a function to call at each change of `pulling`.
  void on_pull(std::function<void(bool pulling)> listener) {
    on_drive([listener = std::move(listener), last = pulling()](Drive drive) mutable {
      if (std::exchange(last, drive == Drive::low) != (drive == Drive::low)) listener(last);
    });
  }
  /// Adds a function to call at each change of `level`.
  virtual void listen(Listener listener) = 0;
  /// As `listen`, for a function that can do without the edges that `doze` spares it.
  virtual void attend(Listener listener) { listen(std::move(listener)); }
  /// Asks to be spared all edges before the rise that ends a low of at least this length, and
  /// returns whether it will be. A change of `connected` ends that too, and so does a length of 0.
  virtual bool doze(Time /*low*/) { return false; }
  /// When `level` last fell, for one who has dozed.
  virtual Time fell() const { return {}; }
  virtual bool level() const = 0;
  virtual Volts voltage() const = 0;
  /// Whether any tap's pull-down is on. A low level without one is a line still rising.
  virtual bool pulled_low() const = 0;
  /// What Drive::high and, at the first tap, the pull-up give the line now.
  virtual Amperes supplied() const = 0;

  virtual Load& add_load(bool metered = false) = 0;
  /// It starts switched off.
  virtual Comparator& add_comparator(Volts low, Volts high, Listener listener) = 0;
  /// Adds a function to call when the circuit changes anywhere, other than by a source's voltage.
  virtual void on_switching(std::function<void()> listener) = 0;
  /// Tops up a holder at each such change, when the line is at its highest. Returns a function that
  /// gives its voltage.
  virtual std::function<double()> hold_peaks(const PeakHolder& start);

  /// A tap that is unplugged, or beyond a cut, is at 0 V and drives nothing.
  virtual bool connected() const = 0;
  virtual void on_connection(std::function<void(bool connected)> listener) = 0;
};

}  // namespace sensorbus::onewire
