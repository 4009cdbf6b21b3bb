#include <random>

#include <sensorbus/testbenches/sweep/point.h>

#include "support/support.h"

namespace sensorbus::sweep::sweep_plan_test {
namespace {

std::vector<std::string> values_of(const std::string& values) {
  const Axis axis = Axis::of_vary("a.b=" + values);
  std::vector<std::string> texts;
  for (std::uint64_t i = 0; i < axis.size(); ++i) texts.push_back(axis.at(i).text);
  return texts;
}

TEST(SweepAxis, ReadsListsAndRanges) {
  EXPECT_THAT(values_of("10 m..50 m:20 m"), ElementsAre("10 m", "30 m", "50 m"));
  EXPECT_THAT(values_of("10..45 m:20"), ElementsAre("10 m", "30 m"));
  EXPECT_THAT(values_of("0.1 V..0.3 V:0.1 V"), ElementsAre("0.1 V", "0.2 V", "0.3 V"));
  EXPECT_THAT(values_of("500 ohm..1.5 kohm:0.5 kohm"),
              ElementsAre("500 ohm", "1000 ohm", "1500 ohm"));
  EXPECT_THAT(values_of("-1..1"), ElementsAre("-1", "0", "1"));
  EXPECT_THAT(values_of("[search, read], [reset]"), ElementsAre("[search, read]", "[reset]"));
  EXPECT_THAT(values_of("../1.csv,../2.csv"), ElementsAre("../1.csv", "../2.csv"));
  EXPECT_THAT(values_of("1.csv,../2.csv"), ElementsAre("1.csv", "../2.csv"));
  EXPECT_EQ(Axis::of_vary("a=4k7,1k").at(0).number, 4700);
}

TEST(SweepAxis, RefusesWhatIsEmptyOrUnclear) {
  for (const auto& [values, cause] : {std::pair{"50 m..10 m:1 m", "the range is empty"},
                                      {"1 m..5 m:0 m", "must be above zero"},
                                      {"1 m..5 m", "needs a step"},
                                      {"1 m..5 V:1 m", "not the same kind"},
                                      {"1,,2", "a value is missing"},
                                      {"", "a value is missing"}}) {
    EXPECT_THAT(input_error([text = values] { values_of(text); }), HasSubstr(cause)) << values;
  }
}

TEST(SweepSearch, FindsAnyThresholdInFewProbes) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 300; ++round) {
    const std::uint64_t size = 2 + random() % (round % 2 == 0 ? 20 : 100'000);
    const std::uint64_t threshold = 1 + random() % (size - 1);
    const Search search(size, [&](std::uint64_t step) { return step < threshold; });
    EXPECT_THAT(search.wanted, IsEmpty());
    EXPECT_TRUE(search.tried.contains(threshold - 1) && search.tried.contains(threshold));
    EXPECT_LE(search.tried.size(), usual_probes(size));
  }
}

// Table II of Newcombe (1998), "Two-sided confidence intervals for the single proportion".
TEST(SweepYield, HasWilsonsInterval) {
  for (const auto& [passed, draws, low, high] : {std::tuple{81U, 263U, 0.2553, 0.3662},
                                                 {15U, 148U, 0.0624, 0.1605},
                                                 {0U, 20U, 0.0, 0.1611},
                                                 {1U, 29U, 0.0061, 0.1718}}) {
    const Yield yield{passed, draws};
    EXPECT_NEAR(yield.low(), low, 5e-5);
    EXPECT_NEAR(yield.high(), high, 5e-5);
  }
  EXPECT_TRUE((Yield{381, 381}.reaches(0.99)));
  EXPECT_FALSE((Yield{380, 380}.reaches(0.99)));
  EXPECT_EQ(Yield::draws_to_show(0.99), 381);
}

}  // namespace
}  // namespace sensorbus::sweep::sweep_plan_test
