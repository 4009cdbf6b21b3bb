#include "entries.h"

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::sweep {
namespace {

Json json_of(const Value& value) {
  if (!value.number)
    return value.text == "true" || value.text == "false" ? Json(value.text == "true")
                                                         : Json(value.text);
  const bool whole = *value.number == std::round(*value.number) && std::abs(*value.number) < 1e15;
  return whole ? Json(static_cast<std::int64_t>(*value.number)) : Json(*value.number);
}

Json json_of(const std::vector<Figure>& figures) {
  Json json = Json::object();
  for (const Figure& figure : figures) json[figure.name] = figure.value;
  return json;
}

Json start_of(const Plan& plan, std::uint64_t cell, const std::vector<Assignment>& set,
              const std::string& label, bool passed) {
  Json json;
  json["scenario"] = plan.request.scenarios[plan.scenario_of(cell)];
  Json& values = json["set"] = Json::object();
  for (const Assignment& each : set) values[each.path] = json_of(each.value);
  json["label"] = label;
  json["verdict"] = passed ? "pass" : "fail";
  return json;
}

}  // namespace

std::string reproduce(const std::string& program, const Plan& plan, const Point& point) {
  std::string text =
      fmt::format("{} run {}", shell_quote(program),
                  shell_quote(plan.request.scenarios[plan.scenario_of(point.id.cell)]));
  std::vector<std::string> assignments = plan.request.set;
  for (const Assignment& each : point.set) assignments.push_back(each.text());
  for (const std::string& assignment : assignments) {
    if (!assignment.starts_with("seed=")) text += " --set " + shell_quote(assignment);
  }
  return text + fmt::format(" --seed {}{}", point.seed, point.has_edges ? " --waves" : "");
}

std::string label_of(const Plan& plan, const Point& point) {
  const std::string label = plan.label(point.id.cell, point.set);
  return plan.request.seeds > 1 ? fmt::format("{}, seed {}", label, point.seed) : label;
}

std::string label_of(const Plan& plan, std::uint64_t cell) {
  return plan.label(cell, plan.assignments(cell));
}

std::string text_of(const Plan& plan, const Limit& limit) {
  const Axis& axis = plan.limit.value();
  const auto at = [&](std::uint64_t step) { return axis.at(step).text; };
  if (!limit.last_pass)
    return fmt::format("fails at every value tried from {} to {}", at(0), at(axis.size() - 1));
  if (!limit.first_fail)
    return fmt::format("passes at every value tried up to {}, so the limit lies beyond",
                       at(*limit.last_pass));
  if (limit.monotonic) {
    return fmt::format("passes {} to {}, fails at {}",
                       limit.first_fail > limit.last_pass ? "up" : "down", at(*limit.last_pass),
                       at(*limit.first_fail));
  }
  std::vector<std::string> runs;
  runs.reserve(limit.passing.size());
  for (const auto& [first, last] : limit.passing)
    runs.push_back(first == last ? "at " + at(first)
                                 : fmt::format("from {} to {}", at(first), at(last)));
  return fmt::format("not monotonic: passes {}; fails at {}", listing(runs, "and"),
                     at(*limit.first_fail));
}

std::string text_of(const Yield& yield) {
  return fmt::format("{} ({} of {}); from {:.2f} to {:.2f} % at 95 % confidence",
                     figure_text(yield.share(), "1"), yield.passed, yield.draws,
                     std::floor(1e4 * yield.low()) / 100, std::ceil(1e4 * yield.high()) / 100);
}

Json entry_of(const Plan& plan, const Point& point) {
  Json json = start_of(plan, point.id.cell, point.set, label_of(plan, point),
                       point.outcome == Outcome::pass);
  json["seed"] = point.seed;
  json["outcome"] = outcome_names[static_cast<int>(point.outcome)];
  if (point.outcome != Outcome::pass) {
    json["cause"] = point.cause;
    json["message"] = point.message;
    json["errors"] = point.errors;
  }
  json["warnings"] = point.warnings;
  json["margins"] = json_of(point.margins);
  if (!plan.request.record.empty()) json["figures"] = json_of(point.figures);
  if (plan.request.draws > 0) json["draw"] = point.id.trial / plan.request.seeds;
  if (plan.limit) json["probe"] = true;
  return json;
}

Json entry_of(const Plan& plan, std::uint64_t cell, const Limit& limit,
              const std::string& program) {
  const Axis& axis = plan.limit.value();
  const auto at = [&](std::optional<std::uint64_t> step) {
    return step ? json_of(axis.at(*step)) : Json();
  };
  Json json = start_of(plan, cell, plan.assignments(cell), label_of(plan, cell),
                       limit.last_pass.has_value());
  json.update({{"path", axis.path()},
               {"last_pass", at(limit.last_pass)},
               {"first_fail", at(limit.first_fail)},
               {"side", !limit.last_pass || !limit.first_fail
                            ? Json()
                            : Json(limit.first_fail > limit.last_pass ? "upper" : "lower")},
               {"monotonic", limit.monotonic},
               {"passing", Json::array()},
               {"text", text_of(plan, limit)}});
  for (const auto& [first, last] : limit.passing)
    json["passing"].push_back({{"from", at(first)}, {"to", at(last)}});
  if (limit.failure) {
    json.update({{"cause", limit.failure->cause},
                 {"message", limit.failure->message},
                 {"reproduce", reproduce(program, plan, *limit.failure)}});
  }
  return json;
}

Json entry_of(const Plan& plan, std::uint64_t cell, const Yield& yield) {
  Json json = start_of(plan, cell, plan.assignments(cell), label_of(plan, cell),
                       yield.reaches(plan.request.min_yield));
  json.update({{"draws", yield.draws},
               {"passed", yield.passed},
               {"yield", yield.share()},
               {"low", yield.low()},
               {"high", yield.high()},
               {"confidence", Yield::confidence}});
  return json;
}

}  // namespace sensorbus::sweep
