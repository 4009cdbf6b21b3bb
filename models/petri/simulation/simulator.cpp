#include "simulator.h"

#include <algorithm>
#include <cmath>

#include <sensorbus/models/petri/firing.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::petri {
namespace {

// Billionths of the net's time unit. With floating point, transitions that should be due together
// would be parted by rounding, and their odds and priorities would be lost.
using Moment = __int128;
constexpr Moment per_tick = 1'000'000'000;
constexpr Moment never = Moment{1} << 126;

Moment moment_of(double ticks) {
  const double whole = std::floor(ticks);
  return static_cast<Moment>(whole) * per_tick + std::llround((ticks - whole) * 1e9);
}
double ticks_of(Moment moment) {
  return static_cast<double>(moment) / 1e9;
}

class Run {
 public:
  Run(const Experiment& experiment, Random& random)
      : experiment_(experiment),
        net_(experiment.net),
        random_(random),
        rule_(net_),
        superiors_(superiors(net_)),
        marking_(initial_marking(net_)),
        clocks_(net_.transitions.size()),
        uses_(net_.places.size()) {
    for (TransitionId t = 0; t < clocks_.size(); ++t) restart(t);
  }

  // Returns why it ended.
  std::string_view play(const FiringLog& log) {
    const Moment end = experiment_.time ? moment_of(*experiment_.time) : never;
    for (;; ++steps_) {
      if (experiment_.until && experiment_.until->holds(marking_)) return "until";
      if (steps_ == experiment_.steps) return "steps";
      if (!experiment_.steps && steps_ == Experiment::step_limit) return "limit";
      Moment next = never;
      for (const Clock& clock : clocks_) next = std::min(next, clock.due);
      if (next == never) return "deadlock";
      now_ = std::min(next, end);
      if (next > end) return "time";
      const TransitionId chosen = choose();
      fire(chosen);
      if (log) log(ticks_of(now_), chosen, marking_);
      if (steps_ % 4096 == 0) throw_if_interrupted();
    }
  }

  std::vector<Measure> measures(std::string_view ended) {
    const double time = ticks_of(now_);
    const auto over = [](double sum, double total) {
      return total > 0 ? std::optional(sum / total) : std::nullopt;
    };
    std::vector<Measure> all = {{"", "", "time", time}, {"", "", "steps", steps_}};
    for (const char* end : {"time", "steps", "until", "deadlock", "limit"}) {
      all.push_back({"ends", "", end, ended == end ? 1 : 0});
    }
    for (TransitionId t = 0; t < clocks_.size(); ++t) {
      const std::string& name = net_.transitions[t].name;
      Clock& clock = clocks_[t];
      stop(clock);
      const auto firings = static_cast<double>(clock.firings);
      all.push_back({"transitions", name, "firings", firings});
      all.push_back({"transitions", name, "throughput", over(firings, time)});
      all.push_back({"transitions", name, "cycle_time", over(time, firings)});
      all.push_back({"transitions", name, "utilisation", over(ticks_of(clock.enabled), time)});
    }
    for (PlaceId p = 0; p < uses_.size(); ++p) {
      const std::string& name = net_.places[p].name;
      const Use& use = account(p);
      all.push_back({"places", name, "entered", use.entered});
      all.push_back({"places", name, "mean_tokens", over(use.token_time, time)});
      all.push_back({"places", name, "utilisation", over(ticks_of(use.marked), time)});
    }
    return all;
  }

 private:
  struct Clock {
    Moment since = 0;
    Moment ready = never;  ///< from when it holds back those of lower priority
    Moment due = never;
    Moment enabled = 0;  ///< in all
    std::uint64_t firings = 0;
  };
  struct Use {
    Moment since = 0;
    Moment marked = 0;
    double token_time = 0;
    double entered = 0;
  };

  void stop(Clock& clock) const {
    if (clock.due != never) clock.enabled += now_ - clock.since;
    clock.ready = clock.due = never;
  }

  void restart(TransitionId t) {
    Clock& clock = clocks_[t];
    stop(clock);
    if (!enables(marking_, net_.transitions[t])) return;
    clock.since = now_;
    if (const std::optional<Distribution>& delay = experiment_.delays[t]) {
      double ticks = -1;
      while (ticks < 0) ticks = delay->draw(random_);
      clock.ready = clock.due = now_ + moment_of(ticks);
      return;
    }
    const Interval& interval = net_.transitions[t].interval;
    clock.ready = now_ + interval.lower * per_tick + (interval.lower_open ? 1 : 0);
    if (!interval.upper) {
      clock.due = clock.ready + moment_of(random_.exponential());
      return;
    }
    const Moment span =
        now_ + *interval.upper * per_tick - (interval.upper_open ? 1 : 0) - clock.ready;
    clock.due = clock.ready + static_cast<Moment>(static_cast<double>(span) * random_.uniform());
  }

  // One that is due gives way to any with priority whose interval has opened, due or not.
  TransitionId choose() {
    const auto ready = [&](TransitionId t) { return clocks_[t].ready <= now_; };
    rivals_.clear();
    for (TransitionId t = 0; t < clocks_.size(); ++t) {
      if (clocks_[t].due > now_) continue;
      rivals_.push_back(t);
      std::copy_if(superiors_[t].begin(), superiors_[t].end(), std::back_inserter(rivals_), ready);
    }
    if (rivals_.size() == 1) return rivals_.front();
    std::sort(rivals_.begin(), rivals_.end());
    rivals_.erase(std::unique(rivals_.begin(), rivals_.end()), rivals_.end());
    std::erase_if(rivals_, [&](TransitionId t) {
      return std::any_of(superiors_[t].begin(), superiors_[t].end(), ready);
    });
    double total = 0;
    for (const TransitionId t : rivals_) total += experiment_.weights[t];
    double lot = random_.uniform() * total;
    for (const TransitionId t : rivals_) {
      if ((lot -= experiment_.weights[t]) < 0) return t;
    }
    return rivals_.back();
  }

  Use& account(PlaceId place) {
    Use& use = uses_[place];
    const Moment held = now_ - std::exchange(use.since, now_);
    if (marking_[place] == 0 || held == 0) return use;
    use.marked += held;
    use.token_time += ticks_of(held) * static_cast<double>(marking_[place]);
    return use;
  }

  void fire(TransitionId transition) {
    ++clocks_[transition].firings;
    for (const Arc& arc : net_.transitions[transition].arcs) {
      account(arc.place).entered +=
          arc.kind == ArcKind::output ? static_cast<double>(arc.weight) : 0;
    }
    for (const TransitionId t : rule_.fire(transition, marking_)) restart(t);
  }

  const Experiment& experiment_;
  const Net& net_;
  Random& random_;
  FiringRule rule_;
  std::vector<std::vector<TransitionId>> superiors_;
  Marking marking_;
  std::vector<Clock> clocks_;
  std::vector<Use> uses_;
  std::vector<TransitionId> rivals_;
  Moment now_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace

Experiment::Experiment(const Net& simulated)
    : net(simulated), delays(net.transitions.size()), weights(net.transitions.size(), 1) {
  refuse_stopwatches(net, "the simulator");
  for (const auto& [name, text, origin] : net.notes) {
    if (const std::vector<std::string> parts = words(name); parts.size() == 2) {
      const std::string hint = suggest(parts[0], {"delay", "weight"});
      const bool known = parts[0] == "delay" || parts[0] == "weight";
      const auto named = [&](const Transition& each) { return each.name == parts[1]; };
      if (!known && hint.starts_with("did") && std::ranges::any_of(net.transitions, named))
        throw InputError(origin, join({"unknown note '", name, "'; ", hint}, ""));
    }
    if (name.starts_with("delay ")) set_delay(std::string(trim(name.substr(6))), text, origin);
    if (name.starts_with("weight ")) set_weight(std::string(trim(name.substr(7))), text, origin);
  }
}

void Experiment::set_delay(const std::string& transition, std::string_view text,
                           const Origin& origin) {
  delays[transition_named(net, transition, origin)] = Distribution::parse_delay(text, origin);
}

void Experiment::set_weight(const std::string& transition, std::string_view text,
                            const Origin& origin) {
  const TransitionId t = transition_named(net, transition, origin);
  weights[t] = parse_amount(text, origin);
  if (weights[t] == 0) throw InputError(origin, "a weight must be over 0");
}

std::vector<Measure> simulate(const Experiment& experiment, Random& random, const FiringLog& log) {
  Run run(experiment, random);
  return run.measures(run.play(log));
}

}  // namespace sensorbus::petri
