// Each scenario in testbenches/examples/faults says in its comments how it fails and what cures it.
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

#include "support/bus.h"

namespace sensorbus::onewire::field_faults_test {
namespace {

struct FieldFault {
  std::string name;
  std::string rule;     ///< that gives the reason
  std::string message;  ///< part of it
};

std::ostream& operator<<(std::ostream& out, const FieldFault& fault) {
  return out << fault.name;
}

const std::vector<FieldFault> field_faults = {
    {"no_strong_pullup", "scoreboard.wrong_reading",
     "read 85 degC, but the truth is 21.5 degC: on parasite power"},
    {"traffic_during_conversion", "power.brown_out", "lost power: on parasite power"},
    {"stretched_slot", "scoreboard.wrong_reading", "it never received the last Convert"},
    {"too_many_sensors", "onewire.sample_margin", "when the master sampled; it needs 2.2 V"},
    {"short_recovery", "onewire.recovery_margin", "a longer recovery"},
    {"shorted_line", "scoreboard.missing_reading",
     "00 00 00 00 00 00 00 00 00, which is what a low line gives"},
    {"deaf_during_search", "scoreboard.no_presence", "in the middle of a search"},
    {"deaf_while_sending", "scoreboard.no_presence", "as one was sending a 0"},
    {"tuned_to_one_reset", "scoreboard.no_presence", "no reset has been answered"},
    {"tuned_to_one_slot", "scoreboard.missed_device", "1 of 1 device not found"},
    {"answers_once", "scoreboard.no_presence", "only 1 reset had been answered"},
};

std::vector<std::string> comments(const std::string& file, const std::string& start) {
  std::vector<std::string> found;
  for (const std::string& line : split(read_file(source("testbenches/examples/" + file)), "\n")) {
    if (line.starts_with(start)) found.push_back(replace_all(line.substr(start.size()), "'", ""));
  }
  return found;
}

class OneWireFieldFault : public testing::TestWithParam<FieldFault> {};

TEST_P(OneWireFieldFault, FailsForItsReasonAndPassesWhenCured) {
  const std::string file = "faults/" + GetParam().name + ".toml";
  run_program_of(example(file), [&](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains(comments(file, "# Fails: ").at(0)));
    EXPECT_THAT(message_of(bus.log, GetParam().rule), HasSubstr(GetParam().message));
  });
  const std::vector<std::string> cures = comments(file, "# Cure: --set ");
  ASSERT_THAT(cures, Not(IsEmpty()));
  for (const std::string& cure : cures) {
    run_program_of(example(file, {cure}),
                   [&](const BusResult& bus) { EXPECT_THAT(broken(bus.log), IsEmpty()) << cure; });
  }
}

INSTANTIATE_TEST_SUITE_P(Shipped, OneWireFieldFault, testing::ValuesIn(field_faults),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace sensorbus::onewire::field_faults_test
