// A tap on a CableLine, with its loads and comparators.
#pragma once

#include <list>

#include "cable_line.h"
#include "solver.h"

namespace sensorbus::onewire {

class CableLine::Port final : public Tap {
 public:
  struct OwnLoad final : Load {
    OwnLoad(Port& owner, std::optional<std::size_t> number) : port(owner), meter(number) {}
    void set(const Source& wanted) override;
    double coulombs() override;

    Port& port;
    std::optional<std::size_t> meter;
    Source source;
    double earlier = 0;  ///< the charge under solvers that a cut has replaced
  };

  /// The state of a comparator. Like ones at a site share it.
  struct Gauge {
    double low;
    double high;
    bool is_high = true;
    Time fell{};
    bool flipped = false;  ///< and its listeners are being told

    friend bool operator==(const Gauge&, const Gauge&) = default;
  };

  struct OwnComparator final : Comparator {
    OwnComparator(Port& owner, Volts falling, Volts rising)
        : port(owner), own{falling.value, rising.value} {}
    bool level() const override { return gauge->is_high; }
    void enable(bool wanted) override;
    bool active() const { return on && port.plugged; }
    /// Stops sharing its gauge.
    void part();
    void tell(bool level) const {
      for (const Listener& listener : listeners) listener(level);
    }

    Port& port;
    Gauge* gauge = &own;
    std::vector<Listener> listeners;
    Time doze{};            ///< the shortest low that it wants to hear of
    std::size_t index = 0;  ///< at its site
    bool on = false;
    Gauge own;
  };

  Port(CableLine& line, const TapSpec& tap);

  void drive(Drive wanted) override;
  Drive driven() const override { return drive_; }
  void on_drive(std::function<void(Drive)> listener) override;
  void listen(Listener listener) override;
  void attend(Listener listener) override;
  bool doze(Time low) override;
  Time fell() const override { return input_.gauge->fell; }
  bool level() const override { return input_.level(); }
  Volts voltage() const override;
  bool pulled_low() const override { return line_.pulling_ > 0; }
  Amperes supplied() const override;
  Load& add_load(bool metered) override;
  Comparator& add_comparator(Volts low, Volts high, Listener listener) override;
  void on_switching(std::function<void()> listener) override;
  std::function<double()> hold_peaks(const PeakHolder& start) override;
  bool connected() const override { return plugged && site != nullptr; }
  void on_connection(std::function<void(bool)> listener) override;

  /// Whether `add_to` has anything to do, given no drain.
  bool busy() const;
  /// Adds the tap's sources to its node's junction, but for its diode and with this drain.
  void add_to(Circuit& circuit, std::size_t node, const Source& drain) const;
  bool metered() const;
  /// Tells the owner if `connected` has changed.
  void announce_connection();
  bool pulls() const { return drive_ == Drive::low && connected(); }

  const TapSpec spec;
  Site* site = nullptr;   ///< none beyond a cut
  std::size_t index = 0;  ///< at its site
  bool plugged = true;
  std::list<OwnLoad> loads;
  std::list<OwnComparator> comparators;
  Extremes extremes;
  bool measured = false;  ///< its extremes have been asked for
  std::function<void(Time, Volts)> recorder;

 private:
  Source pullup() const;
  Source driver() const;

  CableLine& line_;
  OwnComparator& input_;  ///< it gives `level`
  const bool master_;
  bool may_doze_;
  Drive drive_ = Drive::release;
  bool was_connected_ = true;
  std::vector<std::function<void(Drive)>> drive_listeners_;
  std::vector<std::function<void(bool)>> connection_listeners_;
};

}  // namespace sensorbus::onewire
