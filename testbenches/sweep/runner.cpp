#include "runner.h"

#include <deque>

#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>

#include "simulate_point.h"

namespace sensorbus::sweep {
namespace {

class Runner {
 public:
  Runner(const Plan& plan, Inputs& inputs, const StoredPoints& known, JournalWriter& journal,
         const RunOptions& options)
      : plan_(plan),
        inputs_(inputs),
        known_(known),
        journal_(journal),
        options_(options),
        task_(options.shard.index) {
    for (std::uint64_t task = task_; task < plan.tasks(); task += options.shard.count) {
      if (plan.limit ? !search(task).wanted.empty() : !outcome(plan.point_of(task)))
        all_ += plan.limit ? usual_probes(plan.limit->size()) * plan.trials() : 1;
    }
  }

  void run() {
    while (true) {
      while (pool_.running() < options_.jobs && any_ready()) start();
      if (pool_.running() == 0) break;
      options_.on_progress(done_, std::max(all_, done_ + pool_.running()));
      pool_.finish_one();
    }
    options_.on_progress(done_, done_);
  }

 private:
  // A point that crashed or hung in an earlier run gets another try.
  std::optional<Outcome> outcome(const PointId& id) const {
    if (const auto fresh = fresh_.find(id); fresh != fresh_.end()) return fresh->second;
    const std::optional<Outcome> stored = known_.outcome(id);
    return stored && !is_accident(*stored) ? stored : std::nullopt;
  }

  Search search(std::uint64_t cell) const {
    return search_of(plan_, cell, [this](const PointId& id) { return outcome(id); });
  }

  bool any_ready() {
    for (; ready_.empty() && task_ < plan_.tasks(); task_ += options_.shard.count) {
      if (plan_.limit) {
        advance(task_);
      } else if (!outcome(plan_.point_of(task_))) {
        ready_.push_back(plan_.point_of(task_));
      }
    }
    return !ready_.empty();
  }

  void advance(std::uint64_t cell) {
    const std::vector<std::uint64_t> wanted = search(cell).wanted;
    if (wanted.empty()) fresh_.erase(fresh_.lower_bound({cell}), fresh_.lower_bound({cell + 1}));
    for (const std::uint64_t step : wanted) {
      if (pending_.contains({cell, step})) continue;
      for (PointId id{cell, step}; id.trial < plan_.trials(); ++id.trial) {
        if (outcome(id)) continue;
        ready_.push_back(id);
        ++pending_[{cell, step}];
      }
    }
  }

  void start() {
    Point point = inputs_.point(ready_.front());
    ready_.pop_front();
    if (point.outcome == Outcome::invalid) return record(point.id, point.outcome, line_of(point));
    pool_.start(
        [&] {
          simulate_point(point, inputs_, plan_.request.record, options_.timeout, options_.memory);
          return static_cast<char>(point.outcome) + line_of(point);
        },
        [this, point](const Isolated& done) { finish(point, done); });
  }

  void finish(Point point, const Isolated& done) {
    if (done.end == Isolated::End::returned)
      return record(point.id, static_cast<Outcome>(done.value.front()), done.value.substr(1));
    const std::string why = "the simulation " + done.crash;
    if (done.end == Isolated::End::out_of_memory) {
      point.end_with(Outcome::out_of_memory,
                     fmt::format("{}; --memory is {} MiB", why, options_.memory >> 20U));
    } else if (done.end == Isolated::End::out_of_time) {
      point.end_with(Outcome::hung,
                     fmt::format("{}; --timeout is {}", why, to_text(options_.timeout)));
    } else {
      point.end_with(done.end == Isolated::End::hung ? Outcome::hung : Outcome::crashed, why);
    }
    record(point.id, point.outcome, line_of(point));
  }

  void record(const PointId& id, Outcome outcome, const std::string& line) {
    inputs_.files.expect_unchanged();
    journal_.append(line);
    ++done_;
    if (!plan_.limit) return;
    fresh_[id] = outcome;
    if (--pending_[{id.cell, id.step}] > 0) return;
    pending_.erase({id.cell, id.step});
    advance(id.cell);
  }

  const Plan& plan_;
  Inputs& inputs_;
  const StoredPoints& known_;
  JournalWriter& journal_;
  const RunOptions& options_;
  std::uint64_t task_;  ///< the next to begin
  std::deque<PointId> ready_;
  std::map<PointId, Outcome> fresh_;          ///< of the searches that are under way
  std::map<PointId, std::uint64_t> pending_;  ///< how many trials each of their steps awaits
  std::size_t done_ = 0;
  std::size_t all_ = 0;
  IsolatedPool pool_;
};

}  // namespace

void run_points(const Plan& plan, Inputs& inputs, const StoredPoints& known, JournalWriter& journal,
                const RunOptions& options) {
  Runner(plan, inputs, known, journal, options).run();
  journal.finish();
}

}  // namespace sensorbus::sweep
