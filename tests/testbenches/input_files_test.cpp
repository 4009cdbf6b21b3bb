// Files as people save them, and the limits on them. docs/input-files.md states both.
#include <fmt/core.h>

#include <sensorbus/models/petri/net_reader.h>
#include <sensorbus/models/petri/net_writer.h>
#include <sensorbus/testbenches/scenario/scenario.h>

#include "support/cli.h"
#include "support/recording.h"
#include "support/saved_forms.h"

namespace sensorbus::input_files_test {
namespace {

std::string repeated(const std::string& form, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(form), i);
  return text;
}

TEST(SavedFiles, AScenarioAndAllThatItNamesGiveTheSameValuesInEachForm) {
  const std::vector<std::pair<std::string, std::string>> texts = {
      {"my bus.toml", R"(duration = "150 ms"
[onewire."Küche"]
length)"
                      "\u00A0"
                      R"(= "100 feet"
pullup = "2k2"
master.program = ["wait 15µs", "convert", "read"]
device.a = { type = "ds18b20", resolution = 9, temperature = "21,5 °C", at = "50 %" }
device.b = { type = "ds18b20", resolution = 9, temperature = 'my data\curve 1.csv' }
[can.b]
bitrate = "500 kbit/s"
dbc = "my data/bus.dbc"
node.logger.replay = "my data/drive.log"
[expect.figures]
"onewire.Küche.readings.a.value" = "21,5 °C"
)"},
      {"my data/curve 1.csv",
       "Kühlraum;\n;\nTime [ms];Temperature\n;°C\n0;-7,5\n\n200;-7,5\n201;30\n"},
      {"my data/bus.dbc",
       "BU_: A\nBO_ 256 M: 2 A\n SG_ T : 0|8@1+ (1,0) [0|1] \"°C\" A\n"
       "BA_ \"GenMsgCycleTime\" BO_ 256 50;\n"},
      {"my data/drive.log", "(1.000000) can0 123#BEEF\n\n(1.010000) can0 124#01\n"}};
  for (std::size_t form = 0; form < saved_forms("").size(); ++form) {
    SCOPED_TRACE(saved_forms("")[form].name);
    const Workplace place;
    for (const auto& [name, text] : texts) place.add(name, saved_forms(text)[form].bytes);
    const ProgramOutcome outcome = place.sensorbus({"run", "my bus.toml", "--no-report"});
    ASSERT_EQ(outcome.status, 0) << outcome.output;
    const nlohmann::json bus = place.result()["onewire"]["Küche"];
    EXPECT_DOUBLE_EQ(bus["devices"][0]["at_m"], 15.24);
    EXPECT_EQ(bus["readings"][0]["value"], 21.5);
    EXPECT_EQ(bus["readings"][1]["value"], -7.5);
    EXPECT_THAT(place.output("b.candump.log"),
                AllOf(HasSubstr("123#BEEF"), HasSubstr("124#01"), HasSubstr("100#")));

    place.add("old.json", saved_forms(place.output("result.json"))[form].bytes);
    EXPECT_EQ(
        place.sensorbus({"run", "my bus.toml", "--no-report", "--baseline", "old.json"}).status, 0);
    EXPECT_EQ(place.result()["comparison"]["only_now"], 0);
  }
}

TEST(SavedFiles, NetsAndCapturesGiveTheSameInEachForm) {
  const Workplace place;
  const std::string tina = "net n\npl {Tür} (2)\n\ntr t [1,5] {Tür} -> b\n";
  const petri::Net net = petri::parse_net(tina, "n.net");
  for (const std::string& text : {tina, to_pnml(net)}) {
    for (const SavedForm& form : saved_forms(text))
      EXPECT_EQ(to_tina(petri::read_net(place.add("a net", form.bytes))), to_tina(net))
          << form.name;
  }
  for (const char* file : {"a.vcd", "a.csv"}) {
    // Long enough to cross the decoder's blocks.
    Recording::of_reading().save(place.file(file), 50);
    for (const SavedForm& form :
         saved_forms(replace_all(read_file(place.file(file)), "dq", "Tür"))) {
      place.add("a capture", form.bytes);
      EXPECT_THAT(place.sensorbus({"check", "a capture", "--onewire", "Tür", "--no-report"}).output,
                  AllOf(HasSubstr("50 readings"), HasSubstr("23.125 degC"), HasSubstr("PASS")))
          << form.name;
    }
  }
  const std::string piped = "gzip <a.csv | gunzip | " + shell_quote(SENSORBUS_PROGRAM) +
                            " check /dev/stdin --onewire dq --no-report";
  EXPECT_THAT(run_program({"sh", "-c", piped}, place.path()).output, HasSubstr("50 readings"));
}

TEST(SavedFiles, NoCharacterOrLineEndIsCutAtTheEndOfABlock) {
  const Files files;
  for (std::size_t length = 65'530; length < 65'540; ++length) {
    const std::string start(length, 'a');
    EXPECT_TRUE(read_text(files.add("f", start + "\r\n€\r\n")) == start + "\n€\n") << length;
    EXPECT_TRUE(read_text(files.add("f", start + "€€€")) == start + "€€€") << length;
  }
  EXPECT_EQ(read_text(files.add("f",
                                "°C\n\xB0"
                                "C \x80 \x81")),
            "°C\n°C € \uFFFD");
}

TEST(SavedFiles, WhatIsUnclearIsNamed) {
  const Files files;
  const auto error = [&](const std::string& value, const std::string& csv = "") {
    files.add("t.csv", csv);
    const std::string file =
        files.add("a.toml", "[onewire.a.device.t]\ntype = 'ds18b20'\ntemperature = " + value);
    return input_error([&] { read_scenario(Setting::load(file)); });
  };
  EXPECT_THAT(error("\"data\\curve.csv\""), HasSubstr("write / instead"));
  EXPECT_THAT(error("\"data\\t.csv\""), HasSubstr("write / instead"));
  EXPECT_THAT(error("“21 °C”"), HasSubstr("straight quotes"));
  EXPECT_THAT(error("'t.csv'", "time,temp\n#REF!,20\n1,21\n"),
              HasSubstr("t.csv:2: '#REF!' has no number"));
  EXPECT_THAT(error("'t.csv'", "time,temp\n0,20\n#N/A,#N/A\n"),
              HasSubstr("t.csv:3: '#N/A' has no number"));
  EXPECT_THAT(error("'t.csv'", "PK\3\4"), HasSubstr("a spreadsheet; save it as text or CSV"));
}

TEST(InputLimits, EachRefusalNamesItsLimit) {
  const Files files;
  const auto scenario = [&](const std::string& text) {
    return input_error([&] { read_scenario(Setting::load(files.add("a.toml", text))); });
  };
  EXPECT_THAT(scenario(std::string(5U << 20, '\n')), HasSubstr("limit of 4 MiB"));
  for (const std::string& deep :
       {"[" + repeated("a.", 100'000) + "a]", "a = " + repeated("[", 100'000),
        "a = " + repeated("{{a.a.a = ", 20) + "1" + repeated("}}", 20)}) {
    EXPECT_THAT(scenario(deep), HasSubstr("limit of 32 levels"));
  }
  EXPECT_THAT(input_error([] { Setting().assign(repeated("a.", 50'000) + "a=1"); }),
              HasSubstr("limit of 32 levels"));
  EXPECT_THAT(scenario(std::string(2000, 'a') + " = 1"), HasSubstr("limit of 1000 bytes"));
  EXPECT_THAT(scenario(repeated("[onewire.b{}]\n", 101)), HasSubstr("at most 100 buses"));
  EXPECT_THAT(scenario(repeated("onewire.a.device.d{} = {{ type = 'ds2401', count = 501 }}\n", 2)),
              HasSubstr("at most 1000 devices"));
  EXPECT_THAT(scenario("can.a.bitrate = '1 Mbit/s'\n" + repeated("[can.a.node.n{}]\n", 257)),
              HasSubstr("at most 256 nodes"));

  const std::string priorities = "pr " + repeated("a{} ", 1001) + "> " + repeated("b{} ", 1000);
  EXPECT_THAT(input_error([&] { petri::parse_net(priorities, "a.net"); }),
              HasSubstr("limit of 1000000 priorities"));
  const Workplace place;
  Recording::of_codes(4097).save(place.file("a.csv"), 1);
  EXPECT_THAT(place.sensorbus({"check", "a.csv", "--onewire", "dq"}).output,
              HasSubstr("limit of 4096 ROM codes"));
  place.add("a.vcd", repeated("$scope module m $end\n", 300));
  EXPECT_THAT(place.sensorbus({"check", "a.vcd", "--onewire", "dq"}).output,
              HasSubstr("a.vcd:257: scopes are nested over the limit of 256"));
}

}  // namespace
}  // namespace sensorbus::input_files_test
