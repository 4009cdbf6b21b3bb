#include "simulate_point.h"

#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/testbenches/results/figures.h>
#include <sensorbus/tlm/core/isolation.h>

namespace sensorbus::sweep {
namespace {

constexpr std::size_t most_figures = 100;

void add_findings(const Result& result, Point& point) {
  std::set<std::string> errors;
  for (const Result::Judged& bus : result.buses()) {
    point.warnings += bus.log.count(Severity::warning);
    for (const Violation& violation : bus.log.kept()) {
      // An expectation's message starts with what was expected.
      const std::string what = bus.kind == "scenario"
                                   ? violation.message.substr(0, violation.message.find(' '))
                                   : violation.rule;
      if (result.fails(violation)) errors.insert(std::string(bus.name) + ": " + what);
    }
  }
  point.errors = {errors.begin(), errors.end()};
}

void add_figures(const Result& result, const std::vector<std::string>& paths, Point& point) {
  const Json json = json_of(result);
  for (const std::string& path : paths) {
    for (const Found& found : look_up(json, path).found) {
      if (!found.value.is_number()) continue;
      const auto same = std::ranges::find(point.figures, found.path, &Figure::name);
      if (same != point.figures.end()) {
        same->value = found.value;
      } else if (point.figures.size() < most_figures) {
        point.figures.push_back({found.path, found.unit, found.value});
      }
    }
  }
}

}  // namespace

void simulate_point(Point& point, Inputs& inputs, const std::vector<std::string>& record,
                    Time timeout, std::uint64_t memory) {
  try {
    Scenario scenario = inputs.take_scenario(point);
    prepare(scenario);
    point.has_edges = scenario.at_transaction_level() == nullptr;
    limit_this_process(timeout, memory);
    const Result result = simulate(scenario);
    if (const Violation* failure = result.first_failure()) {
      point.end_with(Outcome::fail, failure->message);
      point.cause = failure->rule;
    }
    add_findings(result, point);
    for (const WorstMargin& margin : result.margins())
      point.margins.push_back({margin.name, margin.unit, margin.margin});
    if (!record.empty()) add_figures(result, record, point);
  } catch (const InputError& error) {
    point.end_with(Outcome::invalid, error.what());
  } catch (const std::exception& error) {
    point.end_with(Outcome::crashed, error.what());
  }
}

}  // namespace sensorbus::sweep
