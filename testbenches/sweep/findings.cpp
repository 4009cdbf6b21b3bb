#include "findings.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/tlm/core/text.h>

#include "entries.h"

namespace sensorbus::sweep {

Findings::Findings(Survey& survey, Judging how)
    : plan(survey.plan),
      judging(std::move(how)),
      map(plan),
      margins(plan.limit ? Curves::of_probes(plan) : Curves::of_grid(plan)),
      figures(margins),
      cell_figures(Curves::of_grid(plan)) {
  if (plan.limit) {
    for (const char* end : {"most ", "least "})
      units[end + plan.limit->path()] = plan.limit->at(0).si_unit();
  }
  for (std::uint64_t cell = 0; cell < plan.cells(); ++cell) add_cell(survey, cell);
  if (points == 0) map.sheets.clear();
  add_gaps(survey);
  add_warnings();
}

void Findings::add_cell(Survey& survey, std::uint64_t index) {
  const bool by_point = !plan.limit && !plan.request.min_yield;
  GridMap::Tile tile;
  std::set<std::size_t> own_causes;
  survey.for_each_point(index, [&](const Point& point) {
    add_figures(point);
    const bool passes = point.outcome == Outcome::pass;
    const bool was_known = !plan.limit && judging.baseline != nullptr &&
                           compare(entry_of(plan, point)) == Comparison::Change::known_failure;
    ++tile.total;
    tile.passed += passes ? 1 : 0;
    JunitCase item{by_point && cases.size() < most_cases ? label_of(plan, point) : ""};
    if (!passes && (!plan.limit || is_accident(point.outcome))) {
      const std::size_t cause = add_cause(point);
      causes[cause].fails |= is_accident(point.outcome) || (by_point && !was_known);
      if (!tile.cause) tile.cause = cause;
      own_causes.insert(cause);
      item.failure = fmt::format("{}: {}", point.cause, point.message);
      item.details = "reproduce: " + reproduce(judging.program, plan, point);
    }
    if (by_point) judge(std::move(item), was_known && !is_accident(point.outcome));
  });
  const Cell cell = survey.cell(index);
  if (cell.limit) add_limit(index, *cell.limit);
  if (const std::optional<Yield>& yield = cell.yield) {
    cell_figures.add("yield", {index}, yield->share());
    const bool enough = yield->reaches(plan.request.min_yield);
    tile = {yield->passed, yield->draws, enough ? std::nullopt : tile.cause};
    for (const std::size_t cause : own_causes) causes[cause].fails |= !enough && !by_point;
    const std::string text = "the yield is " + text_of(*yield);
    if (!by_point) judge({label_of(plan, index), enough ? "" : text, text}, false);
  }
  if ((cell.limit || cell.yield) && cells.size() < most_kept) cells.push_back(cell);
  map.add(index, tile);
}

void Findings::add_figures(const Point& point) {
  const bool passes = point.outcome == Outcome::pass;
  ++points;
  without_edges += point.has_edges ? 0 : 1;
  ++outcomes[static_cast<int>(point.outcome)];
  warned += passes && point.warnings > 0 ? 1 : 0;
  const auto is_new = [](std::vector<std::string>& names, const std::string& name) {
    return std::ranges::find(names, name) == names.end() && (names.push_back(name), true);
  };
  for (const Assignment& each : point.set) {
    if (is_new(paths, each.path)) units[each.path] = each.value.si_unit();
  }
  for (const Figure& margin : point.margins) {
    if (is_new(margin_names, margin.name)) units[margin.name] = margin.unit;
    margins.add(margin.name, point.id, margin.value);
    const auto before = worst.find(margin.name);
    if (passes && (before == worst.end() || margin.value < before->second.margin))
      worst[margin.name] = {margin.value, label_of(plan, point)};
  }
  for (const Figure& figure : point.figures) {
    if (is_new(figure_names, figure.name)) units[figure.name] = figure.unit;
    figures.add(figure.name, point.id, figure.value);
  }
  if (plan.request.draws > 0 && plan.cells() == 1 && !plan.limit && draws.size() < most_kept)
    draws.push_back({.set = point.set, .outcome = point.outcome});
}

void Findings::add_limit(std::uint64_t cell, const Limit& limit) {
  unbracketed += limit.first_fail ? 0 : 1;
  not_monotonic += limit.monotonic ? 0 : 1;
  if (!limit.passing.empty()) {
    const auto value = [&](std::uint64_t step) {
      return plan.limit.value().at(step).number.value_or(0);
    };
    const auto [first, last] = limit.passing.front();
    if (limit.first_fail.value_or(last) >= last) cell_figures.add("upper", {cell}, value(last));
    if (first > 0) cell_figures.add("lower", {cell}, value(first));
  }
  const std::string text = text_of(plan, limit);
  JunitCase item{label_of(plan, cell), limit.last_pass ? "" : text, text};
  if (limit.failure) {
    item.details +=
        fmt::format("\n{}: {}\nreproduce: {}", limit.failure->cause, limit.failure->message,
                    reproduce(judging.program, plan, *limit.failure));
  }
  using Change = Comparison::Change;
  const Change change =
      judging.baseline != nullptr ? compare(entry_of(plan, cell, limit, "")) : Change::other;
  if (change == Change::limit_shrank) {
    ++shrunk;
    item.failure = "the limit is tighter than in the baseline: it " + text;
  }
  const bool fails = judge(std::move(item), change == Change::known_failure);
  if (limit.failure && !is_accident(limit.failure->outcome))
    causes[add_cause(*limit.failure)].fails |= fails;
}

std::size_t Findings::add_cause(const Point& point) {
  auto cause = std::ranges::find(causes, point.cause, &Cause::name);
  if (cause == causes.end()) {
    cause = causes.insert(cause, {.name = point.cause,
                                  .label = label_of(plan, point),
                                  .message = point.message,
                                  .reproduce = reproduce(judging.program, plan, point)});
  }
  ++cause->count;
  return static_cast<std::size_t>(cause - causes.begin());
}

// Only --allow-known lets the baseline have a say in the verdict.
Comparison::Change Findings::compare(const Json& entry) {
  const Comparison::Change change =
      judging.baseline->add_sweep_entry(entry, units, plan.request.scenarios.size() == 1);
  return judging.allow_known ? change : Comparison::Change::other;
}

// Returns whether it fails the sweep.
bool Findings::judge(JunitCase item, bool is_known) {
  ++judged;
  if (is_known) {
    ++known;
    item = {item.name, "", "it failed in the baseline too; " + item.failure, true};
  }
  const bool fails = !item.failure.empty();
  failed += fails ? 1 : 0;
  if (cases.size() < most_cases) cases.push_back(std::move(item));
  return fails;
}

void Findings::add_gaps(const Survey& survey) {
  for (const auto& [shard, count] : survey.gaps(judging.shards, false)) {
    const std::uint64_t all = (plan.tasks() - shard + judging.shards - 1) / judging.shards;
    const std::string who =
        judging.shards == 1 ? "the sweep" : fmt::format("shard {}/{}", shard, judging.shards);
    gaps.push_back({shard, count == all
                               ? who + " is missing"
                               : fmt::format("{} is unfinished: it lacks {} of its {} {}", who,
                                             count, all, plan.limit ? "searches" : "points")});
  }
}

void Findings::add_warnings() {
  for (const Axis& axis : plan.axes) {
    if (axis.misses_end())
      warnings.push_back(fmt::format("the steps of {} end at {}, short of the range's end",
                                     axis.path(), axis.at(axis.size() - 1).text));
  }
  if (without_edges > 0) {
    warnings.push_back(fmt::format("{} ran at the transaction level, which does not check {}",
                                   counted(without_edges, "point"),
                                   onewire::BusResult::not_checked));
  }
  if (not_monotonic > 0) {
    warnings.push_back(
        fmt::format("passing is not monotonic at {}; the search may have missed further changes, "
                    "which a grid with --vary would show",
                    counted(not_monotonic, "grid point")));
  }
  if (unbracketed > 0) {
    warnings.push_back(fmt::format("nothing in the range failed at {}, so no limit was found there",
                                   counted(unbracketed, "grid point")));
  }
  if (!plan.request.record.empty() && figure_names.empty() && points > 0)
    warnings.push_back(fmt::format("--record found no number at {} in any point's result",
                                   listing(plan.request.record)));
  if (!gaps.empty())
    warnings.emplace_back("points are missing; the same sweep with --resume runs only those");
  if (judging.shard.count > 1) {
    warnings.push_back(fmt::format(
        "this is shard {}/{} alone; `merge` gives the whole sweep's verdict{}", judging.shard.index,
        judging.shard.count, plan.request.draws > 0 && !plan.limit ? " and yields" : ""));
  }
}

std::uint64_t Findings::accidents() const {
  std::uint64_t count = 0;
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    count += is_accident(static_cast<Outcome>(i)) ? outcomes[i] : 0;
  return count;
}

std::string Findings::reason() const {
  std::vector<std::string> parts;
  for (const Gap& gap : gaps) parts.push_back(gap.text);
  if (!parts.empty()) parts = {first_few(parts)};
  const std::string least = figure_text(plan.request.min_yield.value_or(1), "1");
  const auto some = [&](std::uint64_t count, const char* noun) {
    if (count != judged) return fmt::format("{} of {}", count, counted(judged, noun));
    return (count > 1 ? "all " : "") + counted(count, noun);
  };
  if (judged == 0) {
    parts.push_back(counted(points, "point") + " simulated");
  } else if (plan.limit && failed > 0) {
    if (failed > shrunk)
      parts.push_back("no value tried passes at " + some(failed - shrunk, "grid point"));
    if (shrunk > 0) parts.push_back(some(shrunk, "limit") + " shrank");
  } else if (plan.limit) {
    parts.push_back(fmt::format("{} found, in {}", some(judged - known - unbracketed, "limit"),
                                counted(points, "run")));
  } else if (plan.request.min_yield) {
    parts.push_back(fmt::format("a yield of {} is {}shown at {}", least, failed > 0 ? "not " : "",
                                some(failed > 0 ? failed : judged, "grid point")));
  } else {
    parts.push_back(failed > 0 ? some(failed, "point") + " failed"
                               : some(judged - known, "point") + " passed");
  }
  if (known > 0) parts.push_back(fmt::format("{} failed as in the baseline", known));
  if (accidents() > 0) parts.push_back(counted(accidents(), "point") + " crashed or hit a limit");
  return join(parts, "; ");
}

}  // namespace sensorbus::sweep
