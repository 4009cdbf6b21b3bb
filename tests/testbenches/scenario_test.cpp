#include "support/bus.h"

namespace sensorbus::onewire::scenario_test {
namespace {

// The bus's keys start on line 3.
std::string error_in(const std::string& toml, const std::string& top_level = "") {
  const std::string error = input_error([&] { bus_scenario(toml, top_level); });
  return error.substr(error.find("test.toml") == std::string::npos ? 0 : error.find("test.toml"));
}

TEST(Scenario, HasDefaults) {
  const BusSpec bus = bus_scenario("length = '30 m'\ndevice.a = {}").onewire.front();
  EXPECT_EQ(bus.line.pullup.value, 4700);
  EXPECT_EQ(bus.master.timing.reset_low, 500us);
  EXPECT_EQ(bus.master.program.steps.size(), 3U);
  ASSERT_EQ(bus.devices.size(), 1U);
  EXPECT_EQ(bus.devices[0].tap.place.position.value, 30);
  EXPECT_EQ(bus.devices[0].rom->family(), 0x28);
  EXPECT_TRUE(bus.devices[0].rom->valid());
}

TEST(Scenario, PlacesAndNamesARow) {
  const BusSpec bus =
      bus_scenario("length = '50 m'\ndevice.r = { count = 3, at = '40 %', spacing = '2 m' }")
          .onewire.front();
  ASSERT_EQ(bus.devices.size(), 3U);
  EXPECT_EQ(bus.devices[2].name, "r.3");
  EXPECT_EQ(bus.devices[2].tap.place.position.value, 24);
}

TEST(Scenario, AGeneratedCodeFollowsTheSeedAndTheNameAlone) {
  const auto last_rom = [](const std::string& toml, const std::string& seed) {
    return bus_scenario(toml, seed).onewire.front().devices.back().rom;
  };
  EXPECT_EQ(last_rom("device.b = {}", "seed = 4"),
            last_rom("device.a = {}\ndevice.b = {}", "seed = 4"));
  EXPECT_NE(last_rom("device.b = {}", "seed = 4"), last_rom("device.b = {}", "seed = 5"));
}

TEST(Scenario, SlotAndRecoveryFollowEachOther) {
  const auto timing = [](const std::string& keys) {
    return bus_scenario("master = {" + keys + "}").onewire.front().master.timing;
  };
  EXPECT_EQ(timing("slot = '61 us'").recovery, 1us);
  EXPECT_EQ(timing("recovery = '25 us'").slot, 85us);
  EXPECT_EQ(timing("write0_low = '100 us'").recovery, 10us);
  EXPECT_EQ(timing("timing = 'an126', sample = '13 us'").reset_low, 480us);
}

TEST(Scenario, BadInputNamesTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"lenght = '3 m'",
       "test.toml:3: unknown key 'lenght' in onewire.bus; did you mean 'length'?"},
      {"length = 3", "test.toml:3: onewire.bus.length: '3' has no unit"},
      {"pullup = '3 V'", "test.toml:3: onewire.bus.pullup: '3 V' is a voltage"},
      {"length = '-3 m'", "test.toml:3: onewire.bus.length: '-3 m' is out of range"},
      {"length = 3 m", "test.toml:3: "},
      {"device.a.rom = '289BCFC800000040'",
       "test.toml:3: onewire.bus.device.a.rom: the ROM code '289BCFC800000040' has a bad CRC"},
      {"device.a.rom = '289BCFC80000003F'\ndevice.b.rom = '28-000000c8cf9b'",
       "test.toml:4: duplicate ROM code: b has 289BCFC80000003F, and so has a"},
      {"device.a = { rom = '289BCFC80000003F', count = 2 }",
       "test.toml:3: onewire.bus.device.a.rom: 2 devices cannot share"},
      {"length = '5 m'\ndevice.a.at = '6 m'",
       "test.toml:4: onewire.bus.device.a.at: '6 m' is beyond the end of the cable"},
      {"device.a = { count = 3, spacing = '1 m' }",
       "test.toml:3: onewire.bus.device.a.spacing: the last device would be at 2 m"},
      {"device.a.design = 'gone.toml'",
       "test.toml:3: onewire.bus.device.a.design: there is no file"},
      {"monitors = ['gone.net']", "test.toml:3: onewire.bus.monitors: there is no file"},
      {"device.a = { type = 'ds2401', temperature = '3 degC' }",
       "test.toml:3: unknown key 'temperature'"},
      {"device.a.type = 'ds18s20'",
       "test.toml:3: onewire.bus.device.a.type: unknown value 'ds18s20'; did you mean 'ds18b20'?"},
      {"master.program = [\n'search',\n'covert']",
       "test.toml:5: onewire.bus.master.program: unknown step 'covert'; did you mean 'convert'?"},
      {"master.program = ['write_bytes CC 444']",
       "test.toml:3: onewire.bus.master.program: '444' is not a byte"},
      {"master.program = []", "test.toml:3: onewire.bus.master.program: the program has no step"},
      {"master.repeat = 'forever'",
       "test.toml:3: onewire.bus.master.repeat: this program never ends"},
      {"master.slot = '60 us'",
       "test.toml:3: onewire.bus.master.slot: a slot of 60 us leaves no time"},
  };
  for (const auto& [toml, message] : cases) EXPECT_THAT(error_in(toml), StartsWith(message));
  EXPECT_THAT(
      error_in("", "severity.onewire.glitsh = 'off'"),
      StartsWith("test.toml:1: unknown rule 'onewire.glitsh'; did you mean 'onewire.glitch'?"));
  EXPECT_THAT(error_in("", "format = 2"), HasSubstr("needs a later sensorbus"));
}

TEST(Scenario, AMisspeltNameInAnAssignmentMakesNothingNew) {
  const auto error = [](const std::string& assignment) {
    Setting root = Setting::parse("[onewire.hall.device.boiler]", "s.toml");
    root.assign(assignment);
    return input_error([&] { read_scenario(root); });
  };
  EXPECT_THAT(error("onewire.hal.length=3 m"),
              HasSubstr("there is no bus 'hal'; did you mean 'hall'?"));
  EXPECT_THAT(error("onewire.hall.device.boilr.at=1 m"), HasSubstr("there is no device 'boilr'"));
  EXPECT_EQ(error("onewire.hall.device.extra.type=ds2401"), "no error");
}

TemperatureCurve degrees_in(const std::string& text, const std::string& file) {
  return TemperatureCurve(Curve::parse_csv(text, file, TemperatureCurve::scale));
}

TEST(TemperatureCurve, JoinsItsPointsWithStraightLines) {
  const TemperatureCurve curve = degrees_in("1,10\n3,30\n3,-5\n4,0\n", "t.csv");
  EXPECT_EQ(curve.at(0s).value, 10);
  EXPECT_EQ(curve.at(1500ms).value, 15);
  EXPECT_EQ(curve.at(3s).value, -5);
  EXPECT_EQ(curve.at(9s).value, 0);
  EXPECT_EQ(curve.range(2s, 4s), (std::pair{Celsius{-5}, Celsius{30}}));
}

TEST(TemperatureCurve, ReadsTablesAsSpreadsheetsSaveThem) {
  for (const char* text :
       {"time,value\n0,20\n2,21.5", "value,time\n20,0\n21.5,2",
        "id,Temp,time_ms,note\n1,20,0,cold\n2,21.5,2000",
        "Boiler log\n\nTime [ms];T (\u00B0C)\n0;20\n;\n2000;21,5\n",
        "\"0 s\",\"20 degC\"\n\"2 s\",\"21,5\"\n", "0\t20\t\n2\t21.5\t\n# end; really\n"}) {
    EXPECT_EQ(degrees_in(text, "t.csv").at(1s).value, 20.75) << text;
  }
}

TEST(Curve, ReadsTheTimesUnitOrSaysWhyNot) {
  const Scale scale{"temperature", Dimension::temperature, "degC", -55, 125};
  for (const std::string heading : {"timeMs", "timems", "uptimeMillis", "Time (mS)"})
    EXPECT_EQ(Curve::parse_csv(heading + ",temp\n0,0\n60000,60", "t.csv", scale).at(6s), 6)
        << heading;
  EXPECT_EQ(Curve::parse_csv("time;temp\n0;0\n0.500;1,5", "t.csv", scale).at(1s), 1.5);
  const std::pair<const char*, const char*> refused[] = {
      {"time (weeks),temp\n0,1", "t.csv:1: the unit of 'time (weeks)' is not clear"},
      {"time (ms);temp\n0;10\n10.000;20,5", "t.csv:3: '10.000' could mean two things"},
      {"time,humidity (%)\n0,40", "t.csv:1: the column 'humidity (%)' does not hold a temperature"},
      {"time,temp\n00:00:00,1", "t.csv:2: '00:00:00' is a date or a clock time"},
      {"time,temp\n2026-01-02,1", "t.csv:2: '2026-01-02' is a date or a clock time"}};
  for (const auto& each : refused) {
    EXPECT_THAT(input_error([&] { Curve::parse_csv(each.first, "t.csv", scale); }),
                HasSubstr(each.second));
  }
}

TEST(Curve, TakesItsUnitFromTheHeading) {
  const Scale scale{"pressure", Dimension::pressure, "Pa", 0, 2e5};
  const auto read = [&](const std::string& heading) {
    return Curve::parse_csv(heading + "\n0,1000\n", "p.csv", scale).at(0s);
  };
  EXPECT_EQ(read("time,pressure"), 1000);
  for (const char* heading :
       {"time,pressure_hPa", "TIME,PRESSURE (HPA)", "time,air pressure [mbar]",
        "time,pressure\ns,hPa", "time,pressure (hPa)\ns,-"})
    EXPECT_EQ(read(heading), 1e5) << heading;
  for (const char* heading : {"time,pressure (psi)", "time,Pressure (H Pa)"})
    EXPECT_THAT(input_error([&] { read(heading); }), HasSubstr("p.csv:1: the unit of"));
}

TEST(TemperatureCurve, SaysWhatIsWrong) {
  const auto error = [](const char* text) {
    return input_error([&] { degrees_in(text, "t.csv"); });
  };
  EXPECT_THAT(error("2,20\n1,20"), StartsWith("t.csv:2: the time goes back"));
  EXPECT_THAT(error("0,20\n1,21,5"), StartsWith("t.csv:2: this row has 3 cells"));
  EXPECT_THAT(error("0,20\n1,n/a"), StartsWith("t.csv:2: 'n/a' has no number"));
  EXPECT_THAT(error("0,200"), StartsWith("t.csv:1: '200' is out of range"));
  EXPECT_THAT(error("time,temp (\u00B0F)\n0,70"), HasSubstr("degrees Celsius"));
  EXPECT_THAT(error("time,a,b\n0,1,2"), HasSubstr("one must be headed"));
  EXPECT_THAT(error("time,value\n"), HasSubstr("no row"));
}

}  // namespace
}  // namespace sensorbus::onewire::scenario_test
