#include <sensorbus/models/power/resistor_tree.h>
#include <sensorbus/tlm/core/random.h>

#include "support/support.h"

namespace sensorbus::onewire::resistor_tree_test {
namespace {

constexpr Cable one_ohm_a_metre{{1}, {5e-7}, {5e-11}};

TEST(ResistorTree, FollowsOhmsLawAlongBranchesAndStubs) {
  const LineSpec line{.length = {100},
                      .cable = one_ohm_a_metre,
                      .branches = {{.root = {{40}}, .length = {50}, .cable = one_ohm_a_metre}}};
  ResistorTree tree(line, std::vector<Place>{{{10}}, {{100}}, {{20}, 1, {5}}, {{0}}});
  std::vector<double> volts(tree.size());
  tree.solve(
      std::vector<ResistorTree::Attached>{{tree.node_of(0), {0.1, 5}},
                                          {tree.node_of(1), Source::drain({0.01}, {0}, {1})},
                                          {tree.node_of(2), Source::drain({0.02}, {0}, {1})}},
      volts);
  EXPECT_NEAR(volts[tree.node_of(0)], 5 - 0.03 * 10, 1e-9);
  EXPECT_NEAR(volts[tree.node_of(3)], 5 - 0.03 * 10, 1e-9);
  EXPECT_NEAR(volts[tree.node_of(1)], 5 - 0.03 * 40 - 0.01 * 60, 1e-9);
  EXPECT_NEAR(volts[tree.node_of(2)], 5 - 0.03 * 40 - 0.02 * 25, 1e-9);
}

// Diodes, current limits and constant loads together send Newton's method round in circles.
TEST(ResistorTree, CurrentsAddUpAmongManyKnees) {
  Random random(1, "knees");
  for (int round = 0; round < 500; ++round) {
    std::vector<Place> places(2 + random.below(30));
    for (std::size_t i = 0; i < places.size(); ++i) places[i].position.value = 3.0 * i;
    ResistorTree tree({.length = {100}, .cable = one_ohm_a_metre}, places);
    std::vector<ResistorTree::Attached> sources = {
        {0, {1e-3, 5}}, {0, {0.1, 5, -Source::unbounded, 0.1 * random.uniform()}}};
    for (std::size_t i = 1; i < places.size(); ++i) {
      sources.push_back({tree.node_of(i), random.below(2) == 0
                                              ? Source::drain({2e-3}, {1}, {1.5})
                                              : Source{0.2, 5 * random.uniform(), -0.012, 0}});
    }
    std::vector<double> volts(tree.size(), 5 * random.uniform());
    tree.solve(sources, volts);
    double amperes = 0;
    for (const auto& [node, source] : sources) {
      if (node > 0) {
        ASSERT_NEAR(volts[node - 1] - volts[node], 3 * amperes, 1e-7);
      }
      amperes += source.current_at(volts[node]);
    }
    ASSERT_NEAR(amperes, 0, 1e-8);
  }
}

}  // namespace
}  // namespace sensorbus::onewire::resistor_tree_test
