#include "survey.h"

#include <sensorbus/tlm/core/process.h>

namespace sensorbus::sweep {

OutcomeOf Survey::outcomes(bool need_verdicts) const {
  return [this, need_verdicts](const PointId& id) {
    const std::optional<Outcome> outcome = stored_.outcome(id);
    return outcome && need_verdicts && is_accident(*outcome) ? std::nullopt : outcome;
  };
}

void Survey::for_each_point(std::uint64_t cell, const std::function<void(const Point&)>& visit) {
  const auto visit_step = [&](std::uint64_t step) {
    for (PointId id{cell, step}; id.trial < plan.trials(); ++id.trial) {
      throw_if_interrupted();
      if (!is_ours(plan.task_of(id))) continue;
      if (const std::optional<Point> point = stored_.load(id)) visit(*point);
    }
  };
  if (!plan.limit) return visit_step(0);
  const Search search = search_of(plan, cell, outcomes());
  for (const auto& [step, passes] : search.tried) visit_step(step);
}

Cell Survey::cell(std::uint64_t index) {
  Cell cell{index};
  if (plan.limit && is_ours(index)) {
    const Search search = search_of(plan, index, outcomes());
    if (search.wanted.empty()) cell.limit = limit_of(index, search);
  } else if (!plan.limit && plan.request.draws > 0 && shard_.count == 1) {
    cell.yield = yield_at(plan, {index}, outcomes());
  }
  return cell;
}

Limit Survey::limit_of(std::uint64_t cell, const Search& search) {
  Limit limit;
  std::optional<bool> before;
  int changes = 0;
  for (const auto& [step, passes] : search.tried) {
    changes += before && before != passes ? 1 : 0;
    if (passes && before != true) limit.passing.emplace_back(step, step);
    if (passes) limit.passing.back().second = step;
    before = passes;
  }
  limit.monotonic = changes <= 1;
  if (limit.passing.empty()) {
    limit.first_fail = 0;
  } else if (const auto [first, last] = limit.passing.front();
             last < search.tried.rbegin()->first) {
    limit.last_pass = last;
    limit.first_fail = last + 1;
  } else if (first > 0) {
    limit.last_pass = first;
    limit.first_fail = first - 1;
  } else {
    limit.last_pass = last;
    return limit;
  }
  for (PointId id{cell, *limit.first_fail}; !limit.failure && id.trial < plan.trials();
       ++id.trial) {
    if (stored_.outcome(id) != Outcome::pass) limit.failure = stored_.load(id);
  }
  return limit;
}

std::map<std::uint64_t, std::uint64_t> Survey::gaps(std::uint64_t count, bool need_verdicts) const {
  std::map<std::uint64_t, std::uint64_t> gaps;
  const OutcomeOf outcome = outcomes(need_verdicts);
  for (std::uint64_t task = shard_.index; task < plan.tasks(); task += shard_.count) {
    const bool done = plan.limit ? search_of(plan, task, outcome).wanted.empty()
                                 : outcome(plan.point_of(task)).has_value();
    if (!done) ++gaps[task % count];
  }
  return gaps;
}

}  // namespace sensorbus::sweep
