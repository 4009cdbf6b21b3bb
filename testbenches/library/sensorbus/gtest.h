// A GoogleTest fixture. A test may start any number of simulations, and fails if the monitors or
// the scoreboard fail one of them.
#pragma once

#include <deque>

#include <gtest/gtest.h>

#include <sensorbus/testbench.h>

namespace sensorbus {

class BusTest : public ::testing::Test {
 public:
  // GoogleTest hides this name, to catch a misspelt SetUp.
  using Setup = ::sensorbus::Setup;

 protected:
  // Not in TearDown, which a derived fixture might replace.
  ~BusTest() override {
    for (Simulation& simulation : simulations_) {
      try {
        if (simulation.finished()) continue;
        const Verdict verdict = simulation.finish();
        if (!verdict.passed()) ADD_FAILURE() << verdict.summary();
      } catch (const std::exception& error) {
        ADD_FAILURE() << error.what();
      }
    }
  }

  /// A test that calls the simulation's `finish` judges its verdict for itself.
  Simulation& start(const Setup& setup, const std::string& bus = "") {
    return simulations_.emplace_back(setup, bus);
  }
  Simulation& start(const std::string& toml, const std::string& bus = "") {
    return start(Setup::from_text(toml), bus);
  }

 private:
  std::deque<Simulation> simulations_;
};

}  // namespace sensorbus
