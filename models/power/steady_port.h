// A tap on a SteadyLine, with its loads and comparators.
#pragma once

#include <deque>

#include "steady_line.h"

namespace sensorbus::onewire {

class SteadyLine::Port final : public Tap {
 public:
  struct Draw final : Load {
    explicit Draw(SteadyLine& owner) : line(owner) {}
    void set(const Source& wanted) override {
      if (wanted == source) return;
      line.meter();
      line.changed(wanted.siemens != source.siemens || wanted.least != source.least);
      source = wanted;
    }
    double coulombs() override {
      line.meter();
      return given;
    }

    SteadyLine& line;
    Source source;
    double given = 0;
  };

  struct Watch final : Comparator {
    Watch(Port& owner, Volts falling, Volts rising, Listener given)
        : port(owner), low(falling), high(rising), listener(std::move(given)) {}
    bool level() const override { return above; }
    void enable(bool wanted) override {
      if (std::exchange(on, wanted) == wanted) return;
      port.line_.watching_ += on ? 1 : -1;
      if (!on) return;
      above = port.voltage() > high;
      port.line_.changed(false);
    }
    void review() {
      if (on && (above ? port.voltage() < low : port.voltage() > high)) listener(above = !above);
    }

    Port& port;
    Volts low;
    Volts high;
    Listener listener;
    bool on = false;
    bool above = true;
  };

  Port(SteadyLine& line, const TapSpec& tap) : spec(tap), line_(line) {}

  void drive(Drive) override {}
  Drive driven() const override { return Drive::release; }
  void on_drive(std::function<void(Drive)>) override {}
  void listen(Listener listener) override { level_listeners.push_back(std::move(listener)); }
  bool level() const override { return plugged; }
  bool pulled_low() const override { return line_.drive_ == Drive::low; }
  Volts voltage() const override {
    line_.catch_up();
    const std::vector<double>& volts = line_.volts(line_.drive_);
    return {plugged ? volts[node.value()] : 0};
  }
  Amperes supplied() const override {
    line_.commit();
    const double volts = voltage().value;
    const auto [pullup, driver] = line_.feeds(line_.drive_);
    return {pullup.current_at(volts) + driver.current_at(volts)};
  }
  Load& add_load(bool metered) override {
    if (metered && std::count(line_.metered_.begin(), line_.metered_.end(), this) == 0)
      line_.metered_.push_back(this);
    return draws.emplace_back(line_);
  }
  Comparator& add_comparator(Volts low, Volts high, Listener listener) override {
    return watches.emplace_back(*this, low, high, std::move(listener));
  }
  void on_switching(std::function<void()> listener) override {
    switching_listeners.push_back(std::move(listener));
  }
  bool connected() const override { return plugged; }
  void on_connection(std::function<void(bool)> listener) override {
    connection_listeners.push_back(std::move(listener));
  }

  void announce_switching() const {
    for (const auto& listener : switching_listeners) listener();
  }

  const TapSpec spec;
  std::optional<std::size_t> node;  ///< only of a tap that has a load or a comparator
  bool plugged = true;
  std::deque<Draw> draws;
  std::deque<Watch> watches;
  std::vector<Listener> level_listeners;
  std::vector<std::function<void(bool)>> connection_listeners;
  std::vector<std::function<void()>> switching_listeners;

 private:
  SteadyLine& line_;
};

}  // namespace sensorbus::onewire
