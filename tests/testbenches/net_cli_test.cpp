#include <filesystem>

#include <sensorbus/tlm/core/text.h>

#include "support/cli.h"

namespace sensorbus::net_cli_test {
namespace {

using nlohmann::json;

struct PublicNet {
  const char* file;
  int states;
  int edges;
};

void expect_counts(const std::vector<PublicNet>& nets, const std::vector<std::string>& options) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is unset";
  for (const auto& [file, states, edges] : nets) {
    const Workplace place;
    std::vector<std::string> arguments = {"net", "analyze", corpus("nets/") + file};
    arguments.insert(arguments.end(), options.begin(), options.end());
    ASSERT_EQ(place.sensorbus(arguments).status, 0) << file;
    EXPECT_EQ(place.result()["states"], states) << file;
    EXPECT_EQ(place.result()["edges"], edges) << file;
    EXPECT_EQ(place.result()["bounded"], true) << file;
  }
}

TEST(NetCommand, PublicNetsHaveTheirKnownCounts) {
  expect_counts({{"tina/jdeds.net", 26, 42},
                 {"tina/wodes.net", 2554, 6080},
                 {"tina/train3.net", 3101, 7762},
                 {"tina/transport_timed.net", 95, 198},
                 {"tina/transport_timed.ndr", 95, 198},
                 {"romeo/abitpro.xml", 16, 22},
                 {"romeo/train2.xml", 123, 218},
                 {"romeo/train3.xml", 3101, 7754},
                 {"pnml/Philosophers-PT-000005.pnml", 243, 945},
                 {"pnml/BridgeAndVehicles-PT-V04P05N02.pnml", 2874, 7160},
                 {"pnml/FMS-PT-00002.pnml", 3444, 16311},
                 {"pnml/SatelliteMemory-PT-X00100Y0003.pnml", 76358, 209484}},
                {});
}

TEST(SlowNetCommand, LargePublicNetsHaveTheirKnownCounts) {
  expect_counts({{"tina/plant.net", 2696558, 7359339},
                 {"pnml/Kanban-PT-00005.pnml", 2546432, 24460016},
                 {"pnml/Peterson-PT-3.pnml", 3407946, 13631784}},
                {"--count-only"});
}

TEST(NetCommand, EveryShippedMonitorIsProvedSound) {
  int proved = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(source("models/monitors/nets"))) {
    if (entry.path().extension() != ".net") continue;
    const Workplace place;
    const ProgramOutcome outcome =
        place.sensorbus({"net", "analyze", "--monitor", "--count-only", entry.path()});
    ASSERT_LT(outcome.status, 2) << outcome.output;
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    const json result = place.result();
    EXPECT_EQ(result["bounded"], true) << entry;
    EXPECT_EQ(result["deadlocks"], 0) << entry;
    EXPECT_EQ(result["dead_transitions"], json::array()) << entry;
    ++proved;
  }
  EXPECT_GE(proved, 6);
}

TEST(NetCommand, AnUnsoundMonitorFailsWithTheEventsThatShowIt) {
  const std::pair<const char*, const char*> cases[] = {
      {"tr a : reset p -> q\ntr b : presence [0,60] q -> p", "a on reset at 0 us"},
      {"tr a : reset p -> p heap", "pile up without end in heap"},
      {"tr a : {bit=0} p -> p\ntr b : {bit=1} p -> p\ntr c : bit p -> p", "c can never fire"},
      {"tr a : {byte=00..7F} p -> p\ntr b : {byte=80..FF} p -> p\ntr c : byte p -> p",
       "c can never fire"}};
  const Workplace place;
  for (const auto& [text, finding] : cases) {
    const ProgramOutcome outcome = place.sensorbus(
        {"net", "analyze", "--monitor", place.add("m.net", std::string("pl p (1)\n") + text)});
    EXPECT_EQ(outcome.status, 1) << text;
    EXPECT_THAT(outcome.output, HasSubstr(finding));
  }
  place.add("m.net",
            "pl p (1)\ntr a : {rom=289BCFC80000003F} p -> p\ntr b : rom p -> p\n"
            "tr c : {byte=00..7F} p -> p\ntr d : {byte=81..FF} p -> p\ntr e : byte p -> p");
  EXPECT_EQ(place.sensorbus({"net", "analyze", "--monitor", "m.net"}).status, 0);
}

TEST(NetCommand, OnlyWhatIsRequiredDecidesTheVerdict) {
  const Workplace place;
  place.add("n.net", "pl p (1)\ntr t [2,3] p -> q");
  EXPECT_THAT(place.sensorbus({"net", "analyze", "n.net", "--graph"}).output, StartsWith("DONE"));
  EXPECT_EQ(place.result()["deadlocks"], 1);
  EXPECT_THAT(place.output("graph.dot"),
              AllOf(HasSubstr("0 -> 1 [label=\"t\"]"), HasSubstr("color=red")));
  EXPECT_EQ(
      place.sensorbus({"net", "analyze", "--require", "safe,bounded", "--reachable", "q", "n.net"})
          .status,
      0);

  const ProgramOutcome failed =
      place.sensorbus({"net", "analyze", "n.net", "--require", "no-deadlock", "--json"});
  EXPECT_EQ(failed.status, 1);
  const json result = json::parse(failed.output);
  EXPECT_EQ(result["verdict"], "fail");
  EXPECT_EQ(result["properties"][2]["witness"]["firings"],
            json::parse(R"([{"transition": "t", "time": 2}])"));
  EXPECT_THAT(place.output("junit.xml"), HasSubstr("failures=\"1\""));
}

TEST(NetCommand, ALimitGivesAPartialResultThatClaimsNothing) {
  const Workplace place;
  place.add("wide.net", "pl a (3000)\npl b (3000)\ntr s a ->\ntr t b ->\ntr last a?-1 b?-1 -> a");
  for (const auto& [option, value, stop] : {std::tuple("--max-states", "1000", "max_states"),
                                            std::tuple("--max-memory", "2MB", "max_memory")}) {
    const ProgramOutcome outcome =
        place.sensorbus({"net", "analyze", "wide.net", option, value, "--always", "a <= 3000"});
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.output, AllOf(StartsWith("PARTIAL"), HasSubstr(option)));
    const json result = place.result();
    EXPECT_EQ(result["verdict"], "fail");
    EXPECT_EQ(result["stop"], stop);
    EXPECT_GE(result["states"], 1000);
    for (const char* key : {"bounded", "home_states", "live_transitions", "dead_transitions"}) {
      EXPECT_TRUE(result[key].is_null()) << key;
    }
  }
  EXPECT_EQ(place.sensorbus({"net", "analyze", "wide.net", "--always", "a > 2990"}).status, 1);
  EXPECT_EQ(place.result()["stop"], "settled");

  EXPECT_EQ(place.sensorbus({"net", "analyze", place.add("open.net", "tr t -> heap")}).status, 3);
  EXPECT_EQ(place.result()["bounded"], false);
}

TEST(NetCommand, ASimulationDependsOnItsSeedAndNotOnItsJobs) {
  const Workplace place;
  place.add("n.net", "pl p (1)\ntr {=a,b} [1,1] p -> q\ntr back [0,4] q -> p");
  const auto figures = [&](const char* seed, const char* jobs) {
    EXPECT_EQ(place
                  .sensorbus({"net", "simulate", "n.net", "--replications", "9", "--log", "--seed",
                              seed, "--jobs", jobs})
                  .status,
              0);
    return place.result()["transitions"]["back"]["cycle_time"];
  };
  const json one = figures("1", "1");
  EXPECT_EQ(figures("1", "4"), one);
  EXPECT_NE(figures("2", "1"), one);
  EXPECT_NEAR(one["mean"], 3, 0.03);
  EXPECT_GT(one["half_width"], 0);
  EXPECT_THAT(place.output("firings.csv"),
              StartsWith("step,time,transition,marking\n1,1,\"'=a,b\",q\n"));
}

TEST(NetCommand, ConvertWritesEachFormatAndSparesItsInput) {
  const Workplace place;
  place.add("n.net", "pl p (1)\ntr t ]2,3] p q?-1 -> q");
  EXPECT_EQ(place.sensorbus({"net", "convert", "n.net"}).status, 0);
  EXPECT_THAT(place.output("n.dot"), HasSubstr("arrowhead=odot"));
  EXPECT_EQ(place.sensorbus({"net", "convert", "sensorbus-out/n.pnml", "--to", "net"}).status, 0);
  EXPECT_EQ(place.output("n.net"), "net n\npl p (1)\npl q\ntr t ]2,3] p q?-1 -> q\n");
  EXPECT_THAT(place.sensorbus({"net", "convert", "n.net", "--out", "."}).output,
              HasSubstr("would be overwritten"));
}

TEST(NetCommand, BadInputNamesItsPlaceAndCause) {
  const Workplace place;
  place.add("n.net", "pl ready (1)\ntr go ready ->");
  place.add("empty.net", "# nothing\n");
  const std::pair<const char*, const char*> cases[] = {
      {"analyse n.net", "did you mean 'analyze'?"},
      {"analyze gone.net", "cannot open 'gone.net'"},
      {"analyze empty.net", "empty.net: there is no place"},
      {"analyze n.net --always redy",
       "--always redy: there is no place 'redy'; did you mean 'ready'?"},
      {"analyze n.net --require alive", "did you mean 'live'?"},
      {"analyze n.net --require live --count-only", "--require live: this needs the graph"},
      {"analyze n.net --between go stop", "there is no transition 'stop'"},
      {"analyze n.net --between go", "--between"},
      {"analyze n.net --max-states 0", "--max-states 0: a whole number"},
      {"analyze n.net --max-memory 500", "such as 500MB"},
      {"analyze n.net --monitor", "n.net:2: 'go' would never fire"},
      {"simulate n.net --delay go", "TRANSITION=VALUE"},
      {"simulate n.net --time 1 --time 2", "only once"},
      {"simulate n.net --confidence 0.95", "such as 90"},
      {"convert n.net --to svg", "unknown format 'svg'"},
      {"arduino n.net", "--pins FILE is needed"},
      {"onewire --duration 15", "has no unit"},
      {"onewire --state-space --seed 3", "--seed: this does not go"}};
  for (const auto& [line, cause] : cases) {
    const ProgramOutcome outcome = place.sensorbus(words(std::string("net ") + line));
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.output, HasSubstr(cause));
  }
}

TEST(NetCommand, SaysWhatItWouldOtherwiseIgnore) {
  const Workplace work;
  work.add("n.net",
           "pl on (1)\ntr t : reset [5,5] on -> off\nnt time_unit 1 {1 ms}\nnt {dealy t} 1 5\n");
  work.add("pins.toml", "time_unit = '1 s'\n[outputs]\non = 13\n");
  EXPECT_THAT(work.sensorbus({"net", "arduino", "n.net", "--pins", "pins.toml"}).output,
              AllOf(HasSubstr("ignores the label of t"), HasSubstr("time_unit is 1 ms")));
  EXPECT_THAT(work.sensorbus({"net", "simulate", "n.net", "--steps", "1"}).output,
              HasSubstr("unknown note 'dealy t'; did you mean 'delay'?"));
}

}  // namespace
}  // namespace sensorbus::net_cli_test
