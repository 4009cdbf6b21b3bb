#include <sensorbus/tlm/core/text.h>

#include "support/nets.h"

namespace sensorbus::petri::analysis_test {
namespace {

struct Analysed {
  using Ask = std::function<void(Questions&, const Net&)>;

  explicit Analysed(const std::string& text, const Ask& ask = {}) : net(parse_net(text, "n.net")) {
    Questions questions;
    if (ask) ask(questions, net);
    analysis = analyse(net, questions);
  }

  std::pair<int, int> size() const { return {analysis.found.states, analysis.found.edges}; }
  std::optional<bool> holds(const char* name) const { return analysis.property(name).holds; }
  std::vector<std::string> dead() const {
    return names_of(net, analysis.dead_transitions.value_or(std::vector<TransitionId>{}));
  }
  // "a@1 (b@2", where the bracket marks the start of a loop.
  std::string witness(const std::string& name) const {
    const Witness found = analysis.property(name).witness.value_or(Witness{});
    std::vector<std::string> steps;
    for (const Firing& firing : found.firings) {
      steps.push_back((steps.size() == found.loop_from ? "(" : "") +
                      net.transitions[firing.transition].name + "@" +
                      testing::PrintToString(firing.time));
    }
    return join(steps, " ");
  }

  Net net;
  Analysis analysis;
};

void with_events(Questions& questions, const Net& net) {
  questions.stimuli = stimuli_by_label(net);
}

TEST(NetAnalysis, TakingATokenRestartsAClockButReadingDoesNot) {
  EXPECT_EQ(Analysed("pl p (1)\ntr tick [1,1] p -> p\ntr timeout [2,2] p -> q").size(),
            std::pair(1, 1));
  EXPECT_THAT(Analysed("pl p (1)\ntr tick [1,1] p?1 ->\ntr timeout [2,2] p -> q").dead(),
              IsEmpty());
}

TEST(NetAnalysis, AnOpenBoundExcludesItsMoment) {
  EXPECT_EQ(Analysed("pl p (1)\ntr a [0,1] p -> q\ntr b ]1,2] p -> r").size(), std::pair(2, 1));
  EXPECT_EQ(Analysed("pl p (1)\ntr a [0,1] p -> q\ntr b [1,2] p -> r").size(), std::pair(3, 2));
}

TEST(NetAnalysis, APriorityHoldsFromWhenItsIntervalOpens) {
  const std::string net = "pl p (1)\npr high > low\ntr high [2,5] p -> q\ntr low ";
  EXPECT_THAT(Analysed(net + "[1,3] p -> r").dead(), IsEmpty());
  EXPECT_THAT(Analysed(net + "[2,3] p -> r").dead(), ElementsAre("low"));
  EXPECT_THAT(Analysed("pl p (1)\npr a > b\npr b > c\ntr a p ->\ntr b q ->\ntr c p ->").dead(),
              ElementsAre("b", "c"));
}

TEST(NetAnalysis, StopwatchesAreRefusedByName) {
  for (const char* net : {"\ntr t p!1 ->", "\ntr t [1,2] p!-1 ->"}) {
    EXPECT_THAT(input_error([&] { const Analysed refused(net); }),
                StartsWith("n.net:2: 't' has a stopwatch arc"));
  }
}

TEST(NetAnalysis, AFindingComesWithTimesThatLetItHappen) {
  // For `slow` to beat `guard`, `start` must wait.
  const Analysed late(
      "pl a (1)\npl c (1)\ntr start [0,9] a -> b\ntr guard [2,2] b -> safe\n"
      "tr slow ]6,7] c -> d\ntr clash [0,0] b d -> bad",
      [](Questions& questions, const Net& net) {
        questions.always.emplace_back("bad = 0 or d", net);
      });
  EXPECT_TRUE(late.analysis.refuted());
  EXPECT_EQ(late.witness("always bad = 0 or d"), "start@4.1 slow@6.1 clash@6.1");
}

TEST(NetAnalysis, PlacesMayOutgrowAnyPacking) {
  std::string net = "pl fuel (300)\ntr burn fuel ->";
  for (int i = 0; i < 40; ++i)
    net += " p" + std::to_string(i) + "*" + std::to_string(1 + i * i * i);
  const Analysed burnt(net + "\ntr undo p0*300 ->");
  EXPECT_EQ(burnt.size(), std::pair(302, 301));
  EXPECT_EQ(burnt.analysis.found.most_tokens.back(), 300 * (1 + 39 * 39 * 39));
}

TEST(NetAnalysis, GrowthIsProvedOnlyWhereItCanRepeat) {
  const auto limit = [](Questions& questions, const Net&) { questions.limits.states = 500; };
  const Analysed open("pl p (1)\ntr a p -> q\ntr b q -> p heap", limit);
  EXPECT_EQ(open.holds("bounded"), false);
  EXPECT_EQ(open.witness("bounded"), "(a@0 b@0");
  EXPECT_EQ(open.analysis.found.states, 500U);
  EXPECT_FALSE(open.analysis.passed());
  EXPECT_EQ(Analysed("tr in [1,1] -> q\ntr out [2,2] q ->", limit).holds("bounded"), false);
  // These fail the sufficient test, and yet are bounded.
  for (const char* bounded : {"tr in q?-1000 -> q", "tr in [1,1] -> q\ntr out [0,0] q*1000 ->",
                              "tr in -> q\ntr out q*1000 ->\npr out > in"}) {
    const Analysed cut(bounded, limit);
    EXPECT_EQ(cut.holds("bounded"), std::nullopt) << bounded;
    EXPECT_THAT(cut.analysis.property("bounded").message, HasSubstr("sufficient test fails"));
    EXPECT_EQ(Analysed(bounded).holds("bounded"), true) << bounded;
  }
}

TEST(NetAnalysis, RunsAreCheckedForRecurrenceAndOrder) {
  const auto ask = [](Questions& questions, const Net& net) {
    questions.recurrent.emplace_back("a", net);
    questions.in_turn.push_back({{"a", net}, {"b", net}, {"c", net}});
  };
  const std::string ring = "pl a (1)\ntr ab a -> b\ntr bc b -> c\ntr ca c -> a\n";
  EXPECT_TRUE(Analysed(ring, ask).analysis.passed());
  const Analysed back(ring + "tr cb c -> b", ask);
  EXPECT_EQ(back.witness("recurrent a"), "ab@0 (bc@0 cb@0");
  EXPECT_EQ(back.witness("in-turn a; b; c"), "ab@0 bc@0 cb@0");
  EXPECT_EQ(Analysed(ring + "tr quit b ->", ask).witness("recurrent a"), "ab@0 quit@0");
}

TEST(NetAnalysis, ALatencyKeepsOpenBoundsAndSaysIfItMayNeverEnd) {
  const auto between = [](const std::string& rest) {
    const Latency found =
        latency_between(parse_net("pl p (1)\ntr a p -> q\ntr b " + rest, "n"), 0, 1, {});
    return (found.times ? to_text(*found.times) : "never") + (found.certain ? "" : "?");
  };
  EXPECT_EQ(between("]1,3[ r ->\ntr m [2,4] q -> r"), "]3,7[");
  EXPECT_EQ(between("[1,5] q ->\ntr lose [2,3] q ->"), "[1,3]?");
  EXPECT_EQ(between("[1,5] q ->\ntr again [2,3] q -> q"), "[1,w[?");
  EXPECT_EQ(between("[1,5] q ->\ntr idle [1,1] ->"), "[1,5]");
  EXPECT_EQ(between("[1,5] q ->\ntr first [4,9] q ->\npr first > b"), "[1,4[?");
  EXPECT_EQ(between("r ->"), "never?");
}

TEST(NetAnalysis, AMonitorThatCanGoDeafHasADeadlock) {
  const std::string net = "pl p (1)\ntr t : e [3,5] p -> p\n";
  EXPECT_THAT(Analysed(net, with_events).analysis.property("no-deadlock").message,
              HasSubstr("missed their intervals"));
  EXPECT_EQ(Analysed(net + "tr late [5,5] p -> p", with_events).holds("no-deadlock"), true);
  EXPECT_THAT(
      Analysed(net + "tr spin [0,0] p -> p", with_events).analysis.property("no-deadlock").message,
      HasSubstr("without end"));
}

TEST(NetAnalysis, AMonitorsTransitionCanBeHiddenByThoseAboveIt) {
  const std::string net = "pl p (1)\ntr a : e [0,3] p -> p\ntr b : e ";
  EXPECT_THAT(Analysed(net + "[4,w[ p -> p\ntr rest : e p -> p", with_events).dead(),
              ElementsAre("rest"));
  EXPECT_THAT(Analysed(net + "[5,w[ p -> p\ntr rest : e p -> p", with_events).dead(), IsEmpty());
}

TEST(NetCondition, HasSumsComparisonsAndLogic) {
  const Net net = parse_net("pl a\npl b\npl {not}\npl 7up", "n");
  const std::pair<const char*, bool> cases[] = {{"a", true},
                                                {"b", false},
                                                {"!b && a", true},
                                                {"a = 2 and not b == 0", false},
                                                {"a != 2", false},
                                                {"2*a - {not} >= 1 + b*5", true},
                                                {"2*a - {not} > 1", false},
                                                {"b and b or a", true},
                                                {"b & (b | a)", false},
                                                {"-a < 7up", true},
                                                {"a <= 1", false}};
  for (const auto& [text, holds] : cases)
    EXPECT_EQ(Condition(text, net).holds({2, 0, 3, 0}), holds) << text;
  for (const char* bad :
       {"", "a +", "a b", "(a", "a * b", "c", "a => 1", "a < 1.5", "0 < a < 2", "a # b"}) {
    EXPECT_THAT(input_error([&] { Condition(bad, net, {"--always"}); }), StartsWith("--always: "))
        << bad;
  }
}

}  // namespace
}  // namespace sensorbus::petri::analysis_test
