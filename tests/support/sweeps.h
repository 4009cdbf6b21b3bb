// What the tests of sweeps share.
#pragma once

#include "cli.h"

namespace sensorbus {

using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A folder with hall.toml, which takes a few milliseconds to run, and passes up to some 65 m.
class SweepPlace : public Workplace {
 public:
  static constexpr const char* hall =
      "[onewire.hall]\nlength = '10 m'\npullup = '4.7 kohm'\nmaster.program = "
      "['read_rom']\ndevice.a.type = 'ds18b20'\n";

  SweepPlace() { add("hall.toml", hall); }

  ProgramOutcome sweep(const Words& arguments, const std::string& scenario = "hall.toml") const {
    return sensorbus(Words{"sweep", scenario, "--no-report"} + arguments);
  }
  /// With the program as $0, and the arguments after it.
  ProgramOutcome shell(const std::string& script, const Words& arguments = {}) const {
    return run_program(Words{"bash", "-c", script, SENSORBUS_PROGRAM} + arguments, path());
  }
  /// One key of each entry of one of the result's lists.
  nlohmann::json column(const std::string& list, const std::string& pointer) const {
    nlohmann::json values = nlohmann::json::array();
    const nlohmann::json all = result();
    for (const nlohmann::json& entry : all[list])
      values.push_back(entry.value(nlohmann::json::json_pointer(pointer), nlohmann::json()));
    return values;
  }
};

}  // namespace sensorbus
