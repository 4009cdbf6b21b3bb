#include <cmath>
#include <set>

#include <fmt/core.h>

#include <sensorbus/tlm/core/random.h>

#include "support/spice.h"
#include "support/support.h"

namespace sensorbus::onewire::ngspice_test {
namespace {

constexpr int layouts = 24;

// Lengths grow from 1 m to 700 m. Shapes and front ends take turns, and the rest is drawn.
Experiment layout(int seed) {
  const int number = seed % layouts;
  enum Shape { straight, stubs, star, tree };
  Random random(static_cast<std::uint64_t>(seed), "layout");
  const auto between = [&](double least, double most) {
    return least + (most - least) * static_cast<double>(random.below(1001)) / 1000;
  };
  const auto shape = static_cast<Shape>(number % 4);
  const double length = std::pow(700, number / (layouts - 1.0));
  Experiment experiment{{.length = {length}}, {TapSpec{}}};
  LineSpec& line = experiment.line;
  if (number % 5 == 4 && length < 100) line.cable = cable_presets[1 + number / 5 % 3].cable;
  if (number / 4 % 2 != number % 2) experiment.active_pullup.emplace();
  if (number % 6 == 3) experiment.taps[0].slew = {between(1e6, 5e6)};
  experiment.taps[0].pulldown = {between(30, 100)};

  double metres = length;
  for (int i = 0; i < (shape == star ? 2 : shape == tree ? 1 : 0); ++i) {
    const Place root{{shape == star ? 0 : length * between(0.2, 0.7)}};
    line.branches.push_back({root, {length * between(0.15, 0.4)}, line.cable});
    metres += line.branches.back().length.value;
    experiment.taps.push_back({.place = {line.branches.back().length, line.branches.size()}});
  }
  for (std::uint64_t i = 2 + random.below(4); i > 0; --i) {
    const double stub = shape == stubs ? between(0.3, std::min(length, 10.0)) : 0;
    experiment.taps.push_back({.place = {{length * between(0.05, 0.95)}, 0, {stub}},
                               .capacitance = {between(20e-12, 250e-12)},
                               .load = {between(0, 50e-6)}});
    metres += stub;
  }
  experiment.taps.push_back({.place = {{length}}});

  line.pullup = {between(1000, std::clamp(250e3 / metres, 1000.0, 4700.0))};
  const double farads = metres * line.cable.capacitance.value + 1.5e-9;
  const Time low = from_seconds(5e-6 + farads * 550);
  const Time high = from_seconds(3e-6 + farads * line.pullup.value * 0.9);
  experiment.pulls = {{0, 100ns, low}, {experiment.taps.size() - 1, low + high, 2 * low + high}};
  experiment.end = 2 * (low + high);
  return experiment;
}

// In these a ripple or a plateau grazes a threshold, where millivolts decide between two times that
// lie far apart. Only there may we disagree, and only while ngspice is within 0.2 V of it.
const std::set<int> grazing = {11, 13, 14, 17, 18, 19, 21, 22, 35, 38, 39, 41, 42, 43, 45, 46, 47};
// Here it is the active pull-up's threshold, which moves the rise at every tap by one round trip.
constexpr int grazing_active_pullup = 33;

// By how many volts ngspice's line misses a threshold when we cross it, or passes one when we do
// not.
double graze_of(const Experiment& experiment, const Waveform& waveform, const TapSpec& tap,
                const std::vector<Time>& ours) {
  double graze = 0;
  std::vector<double> misses(ours.size(), 5);
  for (const auto& [seconds, volts] : waveform.points) {
    const Time time = from_seconds(seconds);
    const std::array<double, 2> beyond = {tap.low_threshold.value - volts,
                                          volts - tap.high_threshold.value};
    bool near = false;
    for (std::size_t i = 0; i < ours.size(); ++i) {
      if (share_of_tolerance(experiment, time, ours[i]) > 1) continue;
      near = true;
      misses[i] = std::min(misses[i], -beyond[i % 2]);
    }
    const auto made = std::upper_bound(ours.begin(), ours.end(), time) - ours.begin();
    if (!near) graze = std::max(graze, beyond[made % 2]);
  }
  for (const double miss : misses) graze = std::max(graze, miss);
  return graze;
}

class Ngspice : public testing::TestWithParam<int> {};

TEST_P(Ngspice, AgreesOnEachThresholdCrossing) {
  const Experiment experiment = layout(GetParam());
  const std::vector<Waveform> waveforms = ngspice_waveforms(experiment);
  isolated([&] {
    const Crossings ours = our_crossings(experiment);
    double worst = 0;
    std::string report;
    std::size_t count = 0;
    double graze = 0;
    std::size_t missed = 0;
    for (std::size_t tap = 0; tap < ours.size(); ++tap) {
      const std::vector<Time> theirs = waveforms[tap].crossings(experiment.taps[tap]);
      ASSERT_GE(theirs.size(), 2U) << "tap " << tap;
      if (!grazing.contains(GetParam())) {
        ASSERT_EQ(ours[tap].size(), theirs.size()) << "tap " << tap;
      }
      graze =
          std::max(graze, graze_of(experiment, waveforms[tap], experiment.taps[tap], ours[tap]));
      for (std::size_t i = 0; i < std::min(ours[tap].size(), theirs.size()); ++i, ++count) {
        const double share = share_of_tolerance(experiment, ours[tap][i], theirs[i]);
        missed += share > 1 ? 1 : 0;
        if (share < worst) continue;
        worst = share;
        report = fmt::format("{} off after {}", to_text(ours[tap][i] - theirs[i]),
                             to_text(delay_of(experiment, theirs[i])));
      }
    }

    fmt::print(
        "seed {}, {:.1f} m: {} of {} crossings out, by a graze of {:.0f} mV; the worst is {}, "
        "{:.0f} % of its tolerance\n",
        GetParam(), experiment.line.length.value, missed, count, 1e3 * graze, report, 100 * worst);
    std::fflush(stdout);
    if (grazing.contains(GetParam())) {
      EXPECT_LE(graze, 0.2);
    } else {
      EXPECT_LE(worst, GetParam() == grazing_active_pullup ? 2 : 1);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(Layout, Ngspice, testing::Range(0, 2 * layouts));

}  // namespace
}  // namespace sensorbus::onewire::ngspice_test
