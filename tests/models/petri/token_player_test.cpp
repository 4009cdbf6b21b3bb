#include "support/nets.h"

namespace sensorbus::petri::token_player_test {
namespace {

// A transition with a label waits for the event of that name.
class Game {
 public:
  explicit Game(const std::string& text)
      : net_(parse_net(text, "n.net")), stimuli_(stimuli_by_label(net_)), player_(net_, stimuli_) {}

  Game& event(const std::string& label, Ticks time) {
    for (const Stimulus& stimulus : stimuli_) {
      if (stimulus.name == label) player_.signal(stimulus.sensitised, time);
    }
    return *this;
  }
  std::vector<std::string> until(Ticks time) {
    player_.advance(time);
    return player_.firings;
  }

 private:
  Net net_;
  std::vector<Stimulus> stimuli_;
  RecordedPlayer player_;
};

TEST(TokenPlayer, ABoundTransitionFiresOnlyInsideItsInterval) {
  EXPECT_THAT(Game("pl p (1)\ntr t : e [3,5] p -> p")
                  .event("e", 2)
                  .event("e", 3)
                  .event("e", 8)
                  .event("e", 14)
                  .until(99),
              ElementsAre("3 t", "8 t"));
  EXPECT_THAT(Game("pl p (1)\ntr t : e ]3,5[ p -> p").event("e", 3).event("e", 5).until(99),
              IsEmpty());
}

TEST(TokenPlayer, AnUnboundTransitionIsForcedAtItsUpperBound) {
  EXPECT_THAT(Game("pl p (1)\ntr t [2,4] p -> p").until(13), ElementsAre("4 t", "8 t", "12 t"));
}

TEST(TokenPlayer, AnEventAtTheBoundBeatsTheTimeOut) {
  const std::string net = "pl p (1)\ntr late [5,5] p ->\ntr ok : e p ->";
  EXPECT_THAT(Game(net).event("e", 5).until(9), ElementsAre("5 ok"));
  EXPECT_THAT(Game(net).event("e", 6).until(9), ElementsAre("5 late"));
}

TEST(TokenPlayer, TakingATokenRestartsAClockButReadingDoesNot) {
  EXPECT_THAT(Game("pl p (1)\ntr dog [5,5] p ->\ntr kick : e p -> p").event("e", 3).until(20),
              ElementsAre("3 kick", "8 dog"));
  EXPECT_THAT(Game("pl p (1)\ntr dog [5,5] p ->\ntr look : e p?1 ->").event("e", 3).until(20),
              ElementsAre("3 look", "5 dog"));
}

TEST(TokenPlayer, PrioritiesInhibitorsAndWeightsDecide) {
  EXPECT_THAT(Game("pl p (1)\ntr a : e p ->\ntr b : e p ->\npr b > a").event("e", 1).until(2),
              ElementsAre("1 b"));
  EXPECT_THAT(Game("tr a : e q?-2 -> q\ntr b : f q*2 ->")
                  .event("e", 1)
                  .event("f", 2)
                  .event("e", 3)
                  .event("e", 4)
                  .event("f", 5)
                  .until(6),
              ElementsAre("1 a", "3 a", "5 b"));
}

TEST(TokenPlayer, ALoopThatTakesNoTimeIsRefused) {
  EXPECT_THAT(input_error([] { Game("pl p (1)\ntr t [0,0] p -> p").until(1); }),
              StartsWith("n.net:2:"));
}

}  // namespace
}  // namespace sensorbus::petri::token_player_test
