// Reusing a line's responses, and stepping several nodes at once, must change no bit of a result.
#include <deque>

#include <fmt/core.h>

#include <sensorbus/models/onewire/front_end.h>
#include <sensorbus/tlm/cable/cable_line.h>
#include <sensorbus/tlm/cable/waves.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/support.h"

namespace sensorbus::onewire::reuse_test {
namespace {

// A drawn line, on which drawn slots come again and again, now and then with a twist.
class Traffic {
 public:
  Traffic(int seed, std::size_t memory) : random_(static_cast<std::uint64_t>(seed), "reuse") {
    LineSpec spec{.length = {between(3, 300)}, .pullup = {between(700, 1500)}};
    if (seed % 2 == 0) spec.branches.push_back({{{spec.length.value / 3}}, {between(5, 60)}});
    spec.response_memory = memory;
    cut_ = {{spec.length.value * 0.8}};
    line_.emplace(spec);
    add({.slew = seed % 3 == 0 ? std::optional(VoltsPerSecond{4e6}) : std::nullopt});
    for (std::uint64_t i = 2 + random_.below(10); i > 0; --i) {
      const std::size_t branch = random_.below(spec.branches.size() + 1);
      add({.place = {{between(0, spec.branch(branch).length.value)}, branch, {i % 4 == 0 ? 3. : 0}},
           .high_threshold = {between(2, 3)},
           .load = {i % 3 == 0 ? 40e-6 : 0}});
    }
    if (seed % 4 == 1) active_.emplace(*taps_[0], ActivePullupSpec{}, spec.supply);
    load_ = &taps_[1]->add_load(true);
    comparator_ = &taps_[2]->add_comparator({3.2}, {3.3}, [this](bool up) { note("extra", up); });
    line_->record(2, [this](Time time, Volts volts) { note(to_text(time), volts.value); });
    slot_.start(1ms);
  }

  /// All that anyone saw, and in its last line the steps that it took.
  std::string run() {
    run_simulation(30ms);
    line_->flush();
    return fmt::format("{}{}", seen_, line_->steps());
  }

 private:
  double between(double least, double most) { return least + (most - least) * random_.uniform(); }
  void note(std::string_view what, double value) {
    seen_ += fmt::format("{} {} {:a}\n", now().count(), what, value);
  }
  void note_extremes(std::size_t tap) {
    const Extremes extremes = line_->take_extremes(tap);
    note("lowest", extremes.lowest);
    note("highest", extremes.highest);
  }

  void add(const TapSpec& spec) {
    const std::size_t index = taps_.size();
    Tap* tap = taps_.emplace_back(&line_->attach(spec));
    Timer* release = &releases_.emplace_back([tap] { tap->drive(Drive::release); });
    tap->listen([this, index, tap, release](bool level) {
      note(std::to_string(index), level);
      note_extremes(index);
      if (level || index != sender_) return;
      sender_.reset();
      tap->drive(Drive::low);
      release->start(28us);
    });
  }

  void begin_slot() {
    const std::uint64_t kind = random_.below(4);
    if (kind == 0) sender_ = taps_.size() - 1;
    taps_[0]->drive(Drive::low);
    releases_[0].start(kind == 1 ? 6us : kind == 0 ? 8us : 150us);
    if (random_.below(5) == 0) twist_.start(Time{static_cast<Time::rep>(random_.below(12) * 997)});
    slot_.start(kind < 2 ? 90us : 165us);
  }

  void twist() {
    const std::size_t tap = random_.below(taps_.size());
    switch (random_.below(9)) {
      case 0: return note_extremes(tap);
      case 1: return note("charge", load_->coulombs());
      case 2: return load_->set({1e-3, 3.0 + 0.5 * static_cast<double>(tap % 2), -1, 0});
      case 3: return comparator_->enable(tap % 2 == 0);
      case 4: return line_->plug(2, tap % 2 == 0);
      case 5:
        if (now() > 25ms) line_->cut(cut_, open_ = !open_);
        return;
      default: return note("volts", taps_[tap]->voltage().value);
    }
  }

  Random random_;
  std::optional<CableLine> line_;
  std::vector<Tap*> taps_;
  std::deque<Timer> releases_;
  std::optional<ActivePullup> active_;
  Load* load_ = nullptr;
  Comparator* comparator_ = nullptr;
  std::optional<std::size_t> sender_;
  Place cut_;
  bool open_ = false;
  Timer slot_{[this] { begin_slot(); }};
  Timer twist_{[this] { twist(); }};
  std::string seen_;
};

struct Seen {
  std::string events;
  double steps;
};

Seen seen_with(int seed, std::size_t memory) {
  const std::string text = run_isolated([&] {
    prepare_simulation();
    return Traffic(seed, memory).run();
  });
  const std::size_t last = text.rfind('\n') + 1;
  return {text.substr(0, last), std::stod(text.substr(last))};
}

TEST(Reuse, ChangesNoEdgeVoltageOrCharge) {
  double without = 0;
  double with = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Seen stepped = seen_with(seed, 0);
    const Seen reused = seen_with(seed, LineSpec{}.response_memory);
    EXPECT_GT(stepped.events.size(), 100'000U);
    EXPECT_EQ(first_difference(reused.events, stepped.events), "") << "seed " << seed;
    EXPECT_EQ(first_difference(seen_with(seed, 400'000).events, stepped.events), "")
        << "seed " << seed << ", with a store that fills up";
    without += stepped.steps;
    with += reused.steps;
  }
  EXPECT_LT(with, 0.8 * without);
}

TEST(Reuse, VectorWidthChangesNoVoltage) {
  const LineSpec spec{.length = {200}, .branches = {{{{70}}, {40}}}};
  std::vector<Place> places{{}, {{40}, 1}};
  for (int i = 1; i < 12; ++i) places.push_back({{17.3 * i}, 0, {i % 3 == 0 ? 5. : 0}});
  const Mesh mesh(spec, places, {});
  Circuit circuit = Circuit::bare(mesh);
  for (const std::size_t node : mesh.tapped) {
    circuit.junctions[node].farads += 25e-12;
    circuit.junctions[node].add(CableLine::pin_diode);
  }
  circuit.junctions[0].add({1 / 20.0, 0});
  const auto trace_at = [&](std::size_t width) {
    constexpr std::size_t steps = 400;
    Waves waves(mesh, mesh.tapped, width);
    WaveState state = waves.blank();
    waves.start(Decay::at_rest(std::vector<double>(mesh.nodes.size(), 5), 0ns), 0ns, state);
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      waves.refresh(circuit.junctions[i], i, state);
    std::vector<double> trace(steps * mesh.tapped.size());
    EXPECT_EQ(waves.run(circuit, 0ns, steps, state, trace.data()), steps);
    return trace;
  };
  const std::vector<double> narrow = trace_at(2);
  EXPECT_LT(std::ranges::min(narrow), CableLine::pin_diode.volts);
  for (std::size_t width = 4; width <= Waves::widest(); width *= 2)
    EXPECT_TRUE(trace_at(width) == narrow) << width;
}

}  // namespace
}  // namespace sensorbus::onewire::reuse_test
