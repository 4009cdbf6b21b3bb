#include "session.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/testbenches/report/reports.h>
#include <sensorbus/testbenches/results/figures.h>

namespace sensorbus {

Session::Session(const Setup& setup) : waves(setup.waves_) {
  Setting root =
      setup.file_.empty() ? Setting::parse(setup.text_, "scenario") : Setting::load(setup.file_);
  for (const std::string& assignment : setup.assignments_) root.assign(assignment, "set");
  scenario = read_scenario(root);
  if (!setup.folder_.empty()) out_.emplace(setup.folder_);
}

void Session::prepare() {
  sensorbus::prepare(scenario, {waves && out_ ? out_->staged("") : ""});
}

std::string Session::simulate() const {
  Result result = sensorbus::simulate(scenario, waves && out_ ? out_->staged("bus.vcd") : "",
                                      out_ ? out_->staged("") : "");
  return describe(result);
}

std::string Session::describe(Result& result) const {
  result.wall_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (out_) write_file(out_->staged("junit.xml"), to_junit(result));
  return to_summary(result) + '\0' + to_json(result);
}

Verdict Session::conclude(const std::string& description) const {
  Verdict verdict;
  verdict.summary_ = description.substr(0, description.find('\0'));
  verdict.json_ = description.substr(verdict.summary_.size() + 1);
  if (!out_) return verdict;
  write_file(out_->staged("result.json"), verdict.json_);
  report::of_run(Json::parse(verdict.json_), scenario).write(out_->staged("report.html"));
  out_->publish();
  return verdict;
}

bool Verdict::passed() const {
  return Json::parse(json_)["verdict"] == "pass";
}

std::vector<std::string> Verdict::errors() const {
  const Json result = Json::parse(json_);
  std::vector<std::string> rules;
  for (const Json& violation : result["violations"]) {
    const std::string rule = violation["rule"];
    if (violation["severity"] == "error" && !violation.contains("expected") &&
        std::ranges::count(rules, rule) == 0)
      rules.push_back(rule);
  }
  return rules;
}

double Verdict::figure(const std::string& path) const {
  const Lookup lookup = look_up(Json::parse(json_), path);
  if (lookup.found.size() == 1 && lookup.found.front().value.is_number())
    return lookup.found.front().value;
  throw InputError({path}, lookup.found.empty()
                               ? lookup.why_none
                               : fmt::format("this is {} values, or text, and not one number",
                                             lookup.found.size()));
}

}  // namespace sensorbus
