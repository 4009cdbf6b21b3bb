#include "spice.h"

#include <deque>
#include <map>
#include <sstream>

#include <fmt/core.h>

#include <sensorbus/tlm/cable/cable_line.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/kernel/simulation.h>

namespace sensorbus::onewire {
namespace {

class Netlist {
 public:
  explicit Netlist(const Experiment& experiment) : experiment_(experiment) {
    const LineSpec& line = experiment.line;
    const double fine = std::clamp(line.length.value / 60, 0.3, 2.0);
    grain_ =
        experiment.grain.value_or(Experiment::Grain{{fine}, std::clamp(fine * 4e-9, 3e-9, 6e-9)});
    std::vector<std::map<double, int>> points(line.branches.size() + 1);
    for (const Branch& branch : line.branches)
      points[branch.root.branch][branch.root.position.value];
    for (const TapSpec& tap : experiment.taps) points[tap.place.branch][tap.place.position.value];
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Branch branch = line.branch(i);
      int node = i == 0 ? nodes_++ : points[branch.root.branch][branch.root.position.value];
      double at = 0;
      points[i][branch.length.value];
      for (auto& [position, its_node] : points[i]) {
        its_node = node = ladder(node, branch.cable, position - at);
        at = position;
      }
    }
    for (const TapSpec& tap : experiment.taps) {
      pins_.push_back(ladder(points[tap.place.branch][tap.place.position.value],
                             line.branch(tap.place.branch).cable, tap.place.stub.value));
      add_pin(tap, pins_.back());
    }
    add_master();
    for (std::size_t tap = 0; tap < pins_.size(); ++tap) add_pulls(tap);
  }

  std::string text(bool with_output) const {
    std::string probes;
    for (const int pin : pins_) probes += fmt::format(" v({})", pin);
    return fmt::format(
        "bus\n{0}.control\nset wr_singlescale\nsave{1}\ntran {2} {3} 0 {2}\n{4}quit\n.endc\n.end\n",
        text_, probes, grain_.longest_step, to_seconds(experiment_.end),
        with_output ? "wrdata out.txt" + probes + "\n" : "");
  }

 private:
  void add(char kind, const std::string& rest) {
    text_ += fmt::format("{}{} {}\n", kind, ++elements_, rest);
  }

  int ladder(int node, const Cable& cable, double metres) {
    const int count = static_cast<int>(std::ceil(metres / grain_.section.value));
    for (int i = 0; i < count; ++i) {
      const double each = metres / count;
      const int middle = nodes_++;
      const int next = nodes_++;
      add('R', fmt::format("{} {} {}", node, middle, each * cable.resistance.value));
      add('L', fmt::format("{} {} {}", middle, next, each * cable.inductance.value));
      // A bare ladder rings at its own cut-off, which a cable does not have.
      add('R', fmt::format("{} {} {}", middle, next,
                           8 * std::sqrt(cable.inductance.value / cable.capacitance.value)));
      for (const int end : {node, next})
        add('C', fmt::format("{} 0 {}", end, each * cable.capacitance.value / 2));
      node = next;
    }
    return node;
  }

  void add_pin(const TapSpec& tap, int pin) {
    add('C', fmt::format("{} 0 {}", pin, tap.capacitance.value));
    const Source diode = CableLine::pin_diode;
    add('B', fmt::format("{0} 0 I={1}*min(0,v({0})-({2}))+{3}*min(1,max(0,v({0})))", pin,
                         diode.siemens, diode.volts, tap.load.value));
  }

  void add_master() {
    const double supply = experiment_.line.supply.value;
    add('V', fmt::format("supply 0 {}", supply));
    add('R', fmt::format("supply {} {}", pins_[0], experiment_.line.pullup.value));
    if (!experiment_.active_pullup) return;
    // A comparator with hysteresis, and two ramps of 1 V/us that time the low and the push.
    const ActivePullupSpec& active = *experiment_.active_pullup;
    text_ += fmt::format(
        ".model comparator sw vt={} vh=0.05 ron=1 roff=1e9\nVone one 0 1\n"
        "Sc one above {} 0 comparator on\nRa above 0 1k\nCa above 0 1p\n"
        "Cl low 0 1n\nRl low 0 1meg\nCt ramp 0 1n\nRt ramp 0 1meg\n"
        "Bl 0 low I=1m*(0.999-v(above))+0.1*v(gate0)*(20-v(low))"
        "-0.1*v(low)*v(above)*(1-v(gate0))*max(u2((7-v(low))*5),u2((v(ramp)-3)*5))\n"
        "Bgo go 0 V=v(above)*u2(20*(0.5-v(gate0)))*u2((v(low)-7)*5)\n"
        "Bt 0 ramp I=1m*v(go)-0.1*v(ramp)*(0.999-v(above))\n",
        active.threshold.value - 0.05, pins_[0]);
    add('B', fmt::format("0 {0} I=({1}-v({0}))/{2}*v(go)*(1-tanh(200*(v(ramp)-{3})))/2", pins_[0],
                         supply, active.resistance.value, to_seconds(active.duration) * 1e6));
  }

  void add_pulls(std::size_t index) {
    constexpr double edge = 20e-9;
    std::string gate;
    double from = 0;
    for (const Experiment::Pull& pull : experiment_.pulls) {
      if (pull.tap != index) continue;
      from = to_seconds(pull.from);
      const double until = to_seconds(pull.until);
      gate += fmt::format(" {} 0 {} 1 {} 1 {} 0", from - edge / 2, from + edge / 2,
                          until - edge / 2, until + edge / 2);
    }
    if (gate.empty()) return;
    add('V', fmt::format("gate{} 0 pwl(0 0{})", index, gate));
    const TapSpec& tap = experiment_.taps[index];
    const double supply = experiment_.line.supply.value;
    add('V', tap.slew ? fmt::format("behind{0} 0 pwl(0 {1} {2} {1} {3} 0)", index, supply, from,
                                    from + supply / tap.slew->value)
                      : fmt::format("behind{} 0 0", index));
    add('B', fmt::format("{0} 0 I=v(gate{1})*(v({0})-v(behind{1}))/{2}", pins_[index], index,
                         tap.pulldown.value));
  }

  const Experiment& experiment_;
  Experiment::Grain grain_{};
  std::string text_;
  std::vector<int> pins_;
  int nodes_ = 1;
  int elements_ = 0;
};

std::string solve(const Experiment& experiment, const ScratchFolder& folder, bool with_output) {
  write_file(folder.file("bus.cir"), Netlist(experiment).text(with_output));
  const ProgramOutcome outcome = run_program({"ngspice", "-n", "-b", "bus.cir"}, folder.path());
  if (outcome.status != 0 || outcome.output.find("aborted") != std::string::npos)
    throw ToolError("ngspice failed:\n" + outcome.output);
  return outcome.output;
}

}  // namespace

void run_ngspice(const Experiment& experiment) {
  solve(experiment, ScratchFolder(), false);
}

std::vector<Waveform> ngspice_waveforms(const Experiment& experiment) {
  const ScratchFolder folder;
  const std::string output = solve(experiment, folder, true);
  std::istringstream rows(read_file(folder.file("out.txt")));
  std::vector<Waveform> waveforms(experiment.taps.size());
  for (double time = 0; rows >> time;) {
    for (Waveform& waveform : waveforms) rows >> waveform.points.emplace_back(time, 0).second;
  }
  const auto& points = waveforms[0].points;
  if (points.empty() || from_seconds(points.back().first) != experiment.end)
    throw ToolError("ngspice stopped before the end:\n" + output);
  return waveforms;
}

std::vector<Time> Waveform::crossings(const TapSpec& tap) const {
  std::vector<Time> times;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const auto [earlier, before] = points[i - 1];
    const auto [time, volts] = points[i];
    const bool high = times.size() % 2 == 0;
    const double threshold = (high ? tap.low_threshold : tap.high_threshold).value;
    if (high ? volts < threshold : volts > threshold)
      times.push_back(
          from_seconds(earlier + (threshold - before) / (volts - before) * (time - earlier)));
  }
  return times;
}

Crossings our_crossings(const Experiment& experiment) {
  prepare_simulation();
  CableLine line(experiment.line);
  Crossings crossings(experiment.taps.size());
  std::vector<Tap*> taps;
  for (const TapSpec& spec : experiment.taps) {
    std::vector<Time>& times = crossings[taps.size()];
    taps.emplace_back(&line.attach(spec))->listen([&times](bool) { times.push_back(now() - 1ms); });
  }
  std::optional<ActivePullup> active;
  if (experiment.active_pullup)
    active.emplace(*taps.front(), *experiment.active_pullup, experiment.line.supply);
  std::deque<Timer> timers;
  for (const Experiment::Pull& pull : experiment.pulls) {
    Tap* tap = taps[pull.tap];
    // ngspice starts from the circuit at rest, and we let it come to rest.
    timers.emplace_back([tap] { tap->drive(Drive::low); }).start(1ms + pull.from);
    timers.emplace_back([tap] { tap->drive(Drive::release); }).start(1ms + pull.until);
  }
  run_simulation(1ms + experiment.end);
  return crossings;
}

Time delay_of(const Experiment& experiment, Time crossing) {
  Time cause{};
  for (const Experiment::Pull& pull : experiment.pulls) {
    for (const Time edge : {pull.from, pull.until}) cause = edge <= crossing ? edge : cause;
  }
  return crossing - cause;
}

double share_of_tolerance(const Experiment& experiment, Time ours, Time theirs) {
  return std::abs(to_seconds(ours - theirs)) /
         std::max(0.03 * to_seconds(delay_of(experiment, theirs)), 0.1e-6);
}

}  // namespace sensorbus::onewire
