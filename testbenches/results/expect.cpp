#include "expect.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/rules.h>

#include "figures.h"

namespace sensorbus {
namespace {

// The limit in the figure's own unit; nothing if it is of another kind.
std::optional<double> in_unit_of(const Found& figure, const SpelledNumber& limit) {
  if (!limit.dimension) return limit.value;
  const std::optional<SpelledNumber> one =
      read_number(figure.unit == "1" ? "100 %" : "1 " + figure.unit);
  if (!one || one->dimension != limit.dimension) return std::nullopt;
  return limit.value / one->value;
}

// What is wrong with the figure, or "".
std::string fault_of(const Found& figure, const Bound& bound) {
  if (!figure.value.is_number() || (!bound.least && !bound.most)) {
    const std::string text =
        figure.value.is_string() ? figure.value.get<std::string>() : figure.value.dump();
    if (text == bound.text) return "";
    return fmt::format("is {}; {} is expected", text, bound.text.value_or("a number"));
  }
  const double value = figure.value.get<double>();
  for (const auto& [limit, sign] : {std::pair{bound.least, 1}, {bound.most, -1}}) {
    if (!limit) continue;
    const std::string spelled = limit->spell(limit->value);
    const std::optional<double> plain = in_unit_of(figure, *limit);
    if (!plain) return fmt::format("cannot be compared with {}: its unit is another", spelled);
    // Only the rounding of the unit's conversion is forgiven.
    if (sign * (value - *plain) >= -1e-12 * std::abs(*plain)) continue;
    const bool converts = limit->dimension && *plain != 0;
    return fmt::format("is {}; {}{} is expected",
                       limit->spell(converts ? value * limit->value / *plain : value, 7),
                       bound.text ? "" : (sign > 0 ? "at least " : "at most "), spelled);
  }
  return "";
}

}  // namespace

void judge(const Expectations& expected, Result& result) {
  ViolationLog log;
  const auto report = [&](rule::Rule rule, std::string message) {
    rule::report(log, rule, result.simulated, std::move(message));
  };
  for (const std::string& name : expected.violations) {
    log.declare(std::string(rule::expected_violation.name), Severity::error);
    const auto broke = [&](const Result::Judged& bus) {
      return bus.log.tallies().contains(name) && bus.log.tallies().at(name).count > 0;
    };
    if (std::ranges::none_of(result.buses(), broke))
      report(rule::expected_violation, name + " was expected, and did not occur");
  }
  result.excused = expected.allowed;
  const Json json = expected.bounds.empty() ? Json() : json_of(result);
  for (const Bound& bound : expected.bounds) {
    log.declare(std::string(rule::expected_figure.name), Severity::error);
    const Lookup lookup = look_up(json, bound.path);
    const std::string place = " (" + bound.origin.text() + ")";
    if (lookup.found.empty()) report(rule::expected_figure, lookup.why_none + place);
    for (const Found& figure : lookup.found) {
      const std::string fault = fault_of(figure, bound);
      if (!fault.empty())
        report(rule::expected_figure, fmt::format("{} {}{}", figure.path, fault, place));
    }
  }
  result.expectations = std::move(log);
}

}  // namespace sensorbus
