// One simulation of a sweep, and what is kept of it.
#pragma once

#include <array>

#include "plan.h"
#include "search.h"
#include "yield.h"

namespace sensorbus::sweep {

enum class Outcome : std::uint8_t { pass, fail, invalid, crashed, hung, out_of_memory };
constexpr std::array<std::string_view, 6> outcome_names = {"pass",    "fail", "invalid",
                                                           "crashed", "hung", "out_of_memory"};

/// Whether the simulation came to its end.
constexpr bool has_verdict(Outcome outcome) {
  return outcome == Outcome::pass || outcome == Outcome::fail;
}

/// Whether it was cut off, and so might end otherwise another time.
constexpr bool is_accident(Outcome outcome) {
  return !has_verdict(outcome) && outcome != Outcome::invalid;
}

struct Figure {
  std::string name;
  std::string unit;
  double value = 0;
};

struct Point {
  PointId id;
  std::vector<Assignment> set;
  std::uint64_t seed = 1;
  Outcome outcome = Outcome::pass;
  std::string cause;  ///< the first rule that was broken, or the outcome
  std::string message;
  /// Each rule that was broken, as BUS: RULE; and each expectation that was not met.
  std::vector<std::string> errors;
  bool has_edges = true;  ///< no bus is at the transaction level
  std::uint64_t warnings = 0;
  std::vector<Figure> margins;
  std::vector<Figure> figures;  ///< those of `--record`

  void end_with(Outcome how, std::string why) {
    outcome = how;
    cause = outcome_names[static_cast<int>(how)];
    message = std::move(why);
  }
};

using OutcomeOf = std::function<std::optional<Outcome>(const PointId&)>;

/// Of one cell at one step; nothing while a trial is missing. A draw passes if all its seeds do.
inline std::optional<Yield> yield_at(const Plan& plan, PointId id, const OutcomeOf& outcome_of) {
  Yield yield;
  bool good = true;
  for (id.trial = 0; id.trial < plan.trials(); ++id.trial) {
    const std::optional<Outcome> outcome = outcome_of(id);
    if (!outcome) return std::nullopt;
    good = good && outcome == Outcome::pass;
    if ((id.trial + 1) % plan.request.seeds != 0) continue;
    ++yield.draws;
    yield.passed += good ? 1 : 0;
    good = true;
  }
  return yield;
}

/// The search of one cell, as far as these outcomes take it.
inline Search search_of(const Plan& plan, std::uint64_t cell, const OutcomeOf& outcome_of) {
  return {plan.limit.value().size(), [&](std::uint64_t step) {
            const std::optional<Yield> yield = yield_at(plan, {cell, step}, outcome_of);
            return yield ? std::optional(yield->reaches(plan.request.min_yield)) : std::nullopt;
          }};
}

}  // namespace sensorbus::sweep
