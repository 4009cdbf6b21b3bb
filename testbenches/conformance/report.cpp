// A validation as JSON, as JUnit and for a terminal.
#include <fmt/core.h>

#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/testbenches/results/junit.h>
#include <sensorbus/tlm/core/text.h>

#include "validation.h"

namespace sensorbus::conformance {
namespace {

struct Fired {
  std::size_t fired = 0;
  std::size_t all = 0;
  std::vector<std::string> never;
};

// Of the transitions that report no rule, at standard speed, that the profile can reach.
Fired monitor_coverage(const Validation& validation) {
  Fired coverage;
  for (const monitors::MonitorStatistics& monitor : validation.monitors) {
    if (monitor.name == "onewire_overdrive" ||
        (monitor.name.starts_with("ds18b20") && validation.profile != "ds18b20") ||
        (monitor.name.starts_with("ows") && validation.profile != "ows"))
      continue;
    for (const auto& transition : monitor.transitions) {
      if (transition.reports_rule) continue;
      ++coverage.all;
      coverage.fired += transition.firings > 0 ? 1 : 0;
      if (transition.firings == 0) coverage.never.push_back(monitor.name + "." + transition.name);
    }
  }
  return coverage;
}

std::vector<std::string> names_in(const Group& group, const Validation& validation) {
  std::vector<std::string> names;
  names.reserve(group.tests.size());
  for (const std::size_t test : group.tests) names.push_back(validation.tests[test].name);
  return names;
}

Json coverage_json(const Validation& validation) {
  const Fired fired = monitor_coverage(validation);
  Json json = {
      {"monitors", {{"covered", fired.fired}, {"total", fired.all}, {"never_fired", fired.never}}}};
  if (!validation.coverage) return json;
  for (const auto& [key, kind] :
       {std::pair{"line", rtl::Coverage::Kind::line}, {"toggle", rtl::Coverage::Kind::toggle}}) {
    const rtl::Coverage::Tally tally = validation.coverage->tally(kind);
    json[key] = {{"covered", tally.covered}, {"total", tally.total}, {"uncovered", Json::array()}};
    for (const rtl::Coverage::Point& point : tally.uncovered) {
      json[key]["uncovered"].push_back(
          {{"file", point.file}, {"line", point.line}, {"what", point.what}});
    }
  }
  return json;
}

std::string figure(double value, const Margin& margin) {
  if (margin.fraction) return fmt::format("{:.1f} %", 100 * value);
  return std::max(margin.highest, margin.most.value_or(0)) < 1e-3
             ? fmt::format("{:.2f} us", value * 1e6)
             : fmt::format("{:.1f} ms", value * 1e3);
}

std::string margins_text(const Validation& validation) {
  if (validation.margins.empty()) return "";
  constexpr std::string_view row = "  {:21}{:24}{:20}{}\n";
  std::string text = fmt::format(row, "", "measured", "limit", "margin");
  for (const Margin& m : validation.margins) {
    const auto plain = [&](double value) {
      return m.fraction ? to_text(Fraction{value}) : to_text(from_seconds(value));
    };
    const std::string lowest = figure(m.lowest, m);
    const std::string highest = figure(m.highest, m);
    const std::string limit = m.least && m.most ? plain(*m.least) + " to " + plain(*m.most)
                              : m.least         ? "at least " + plain(*m.least)
                                                : "at most " + plain(m.most.value());
    text += fmt::format(
        row, m.label,
        lowest == highest ? lowest : lowest.substr(0, lowest.find(' ')) + " to " + highest, limit,
        figure(m.room(), m));
  }
  return text + "\n";
}

std::string coverage_text(const Validation& validation) {
  const Fired fired = monitor_coverage(validation);
  std::string text =
      fmt::format("  coverage: {} of {} monitor transitions", fired.fired, fired.all);
  if (!validation.coverage) return text + "\n\n";
  const rtl::Coverage::Tally lines = validation.coverage->tally(rtl::Coverage::Kind::line);
  const rtl::Coverage::Tally toggles = validation.coverage->tally(rtl::Coverage::Kind::toggle);
  text += fmt::format(", {} of {} blocks of lines, {} of {} toggles\n", lines.covered, lines.total,
                      toggles.covered, toggles.total);
  constexpr std::size_t most = 20;
  for (std::size_t i = 0; i < std::min(most, lines.uncovered.size()); ++i) {
    const rtl::Coverage::Point& point = lines.uncovered[i];
    text += fmt::format("    never ran: {}:{} ({})\n", point.file, point.line, point.what);
  }
  if (lines.uncovered.size() > most)
    text += fmt::format("    and {} more, in result.json\n", lines.uncovered.size() - most);
  return text + "\n";
}

std::string group_text(const Group& group, const Validation& validation) {
  const TestResult& test = validation.tests[group.tests.front()];
  std::string text = fmt::format("{}  {}: {}\n  rule: {}\n", test.failed() ? "FAIL" : "WARN",
                                 test.name, test.finding->text, test.rule);
  if (const std::vector<std::string> lines = words(test.output, "\n");
      !lines.empty() && test.finding->reach == Reach::fatal) {
    text += fmt::format("  it last printed: {}\n", lines.back());
  }
  std::vector<std::string> others = names_in(group, validation);
  others.erase(others.begin());
  if (!others.empty()) text += fmt::format("  likely the same cause: {}\n", first_few(others));
  if (!group.waveform.empty())
    text +=
        fmt::format("  waveform: {}, at {}\n", group.waveform, to_short_text(test.finding->time));
  if (test.failed()) text += fmt::format("  reproduce: {}\n", group.reproduce);
  return text + "\n";
}

}  // namespace

std::string to_json(const Validation& validation) {
  Json json =
      json_header("validate", validation.input, validation.passed(), validation.wall_seconds);
  json["seed"] = validation.seed;
  json["design"] = {{"top", validation.top},
                    {"profile", validation.profile},
                    {"frequency_hz", validation.frequency},
                    {"rom", validation.rom.empty() ? Json() : Json(validation.rom)},
                    {"skipping", json_of(validation.skipping)}};
  json["whole_suite"] = validation.tests.size() == validation.suite_size;
  json["causes"] = Json::array();
  for (const Group& group : validation.groups) {
    const TestResult& test = validation.tests[group.tests.front()];
    json["causes"].push_back(
        {{"severity", to_text(test.severity)},
         {"message", test.finding->text},
         {"rule", test.rule},
         {"time_s", to_seconds(test.finding->time)},
         {"tests", names_in(group, validation)},
         {"reproduce", group.reproduce},
         {"waveform", group.waveform.empty() ? Json() : Json(group.waveform)}});
  }
  json["margins"] = Json::object();
  for (const Margin& m : validation.margins) {
    Json& entry = json["margins"][m.name] = {{"label", m.label},
                                             {"unit", m.fraction ? "1" : "s"},
                                             {"lowest", m.lowest},
                                             {"highest", m.highest},
                                             {"margin", m.room()}};
    if (m.least) entry["least"] = *m.least;
    if (m.most) entry["most"] = *m.most;
  }
  json["coverage"] = coverage_json(validation);
  json["monitors"] = json_of(validation.monitors);
  for (const TestResult& test : validation.tests) {
    json["tests"].push_back({{"name", test.name},
                             {"verdict", test.failed() ? "fail" : "pass"},
                             {"warning", test.finding && !test.failed()},
                             {"message", test.finding ? test.finding->text : ""},
                             {"rule", test.rule},
                             {"simulated_s", to_seconds(test.simulated)},
                             {"output", test.output}});
  }
  return json_text(json);
}

std::string to_junit(const Validation& validation) {
  JunitSuite suite{validation.top};
  for (const TestResult& test : validation.tests)
    suite.cases.push_back({test.name, test.failed() ? test.finding->text : ""});
  for (const Group& group : validation.groups) {
    for (const std::size_t test : group.tests)
      suite.cases[test].details = group_text(group, validation);
  }
  return junit_text(validation.input, validation.wall_seconds, {suite});
}

std::string to_summary(const Validation& validation) {
  std::string text =
      fmt::format("{}: {} profile, {}, {}\n\n", validation.top, validation.profile,
                  validation.frequency > 0 ? to_text(Hertz{validation.frequency}) : "no clock",
                  validation.rom.empty() ? "no valid ROM code" : "ROM " + validation.rom);
  text += margins_text(validation) + coverage_text(validation);
  if (const std::string note = validation.skipping.note(); !note.empty()) text += note + "\n";
  std::size_t warnings = 0;
  std::string failures;
  for (const Group& group : validation.groups) {
    const bool failed = validation.tests[group.tests.front()].failed();
    warnings += failed ? 0 : 1;
    (failed ? failures : text) += group_text(group, validation);
  }
  const std::size_t count = validation.tests.size();
  const std::string tests =
      count == validation.suite_size
          ? counted(count, "test")
          : fmt::format("{} chosen from {}", counted(count, "test"), validation.suite_size);
  if (validation.passed()) {
    return printable(text +
                     fmt::format("PASS  {}: {} in {:.1f} s{}\n", validation.input, tests,
                                 validation.wall_seconds,
                                 warnings > 0 ? ", with " + counted(warnings, "warning") : ""));
  }
  const auto failed = std::count_if(validation.tests.begin(), validation.tests.end(),
                                    [](const TestResult& test) { return test.failed(); });
  return printable(text + failures +
                   fmt::format("FAIL  {}: {} of {} failed, from {}\n", validation.input, failed,
                               tests,
                               counted(validation.groups.size() - warnings, "likely cause")));
}

}  // namespace sensorbus::conformance
