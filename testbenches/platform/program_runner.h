// The firmware that carries out a scenario's program, and hands what it learns to the scoreboard.
#pragma once

#include "scoreboard.h"

namespace sensorbus::onewire {

class ProgramRunner {
 public:
  ProgramRunner(const BusSpec& bus, Scoreboard& scoreboard, BusResult& result);

  void run(MasterDriver& driver);
  void perform(const Step& step, MasterDriver& driver);
  SearchOutcome search(MasterDriver& driver, bool alarm);
  /// Once the result has its statistics: reports what was left untried.
  void finish() const;
  bool ended() const { return ended_; }
  // Where it is, counted from 1.
  std::int64_t pass() const { return passes_ + 1; }
  std::int64_t step() const { return static_cast<std::int64_t>(step_) + 1; }

 private:
  bool reset(MasterDriver& driver);
  void read_rom(MasterDriver& driver);
  /// The devices with an address that measure something.
  std::vector<std::size_t> sensors() const;
  // Without a device, these are for all.
  bool select(MasterDriver& driver, std::optional<std::size_t> device);
  Time ows_wait(std::optional<std::size_t> device) const;
  void convert(MasterDriver& driver, std::optional<std::size_t> device);

  void read(MasterDriver& driver, std::size_t device);
  void read_memory(MasterDriver& driver, std::size_t device);

  const Program& program_;
  const BusSpec& bus_;
  Scoreboard& scoreboard_;
  BusResult& result_;
  std::vector<Rom> addresses_;  ///< from the last search; before one, from the scenario
  std::int64_t passes_ = 0;
  std::size_t step_ = 0;
  bool ended_ = false;
};

}  // namespace sensorbus::onewire
