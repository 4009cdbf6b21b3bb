#include "outputs.h"

#include <fmt/core.h>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/output_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>

#include "entries.h"

namespace sensorbus::sweep {
namespace {

// Each entry goes to a list in result.json, and to a row of a CSV file.
class List {
 public:
  List(OutputFile& json, const std::string& name, const Findings& findings)
      : json_(json), findings_(findings) {
    json_.write(fmt::format(",\n  \"{}\": [", name));
    add_columns("", {"scenario"});
    std::vector<std::string> paths;
    for (const Axis& axis : findings.plan.axes) paths.push_back(axis.path());
    add_columns("set", name == "points" ? findings.paths : paths);
  }

  void add_columns(const std::string& group, const std::vector<std::string>& keys,
                   const std::string& unit = "") {
    for (const std::string& key : keys) {
      const auto own = findings_.units.find(key);
      const std::string& shown =
          !group.empty() && own != findings_.units.end() ? own->second : unit;
      columns_.emplace_back(group, key);
      headings_.push_back(csv_text((group == "margins" ? "margin " : "") + key +
                                   (shown.empty() || shown == "1" ? "" : " [" + shown + "]")));
    }
  }

  void open_csv(const std::string& path) { csv_.emplace(path).write(join(headings_, ",") + "\n"); }

  void add(const Json& entry) {
    json_.write(std::exchange(first_, false) ? "\n    " : ",\n    ");
    json_.write(json_line(entry));
    std::string row;
    for (const auto& [group, key] : columns_) {
      const Json& holder = group.empty() ? entry : entry.at(group);
      if (const auto cell = holder.find(key); cell != holder.end() && cell->is_number_float()) {
        row += fmt::format("{}", cell->get<double>());
      } else if (cell != holder.end()) {
        row += cell->is_string() ? csv_text(cell->get<std::string>()) : sensorbus::text_of(*cell);
      }
      row += ',';
    }
    row.back() = '\n';
    csv_.value().write(row);
  }

  void close() {
    json_.write(first_ ? "]" : "\n  ]");
    if (csv_) csv_->close();
  }

 private:
  OutputFile& json_;
  const Findings& findings_;
  std::vector<std::pair<std::string, std::string>> columns_;
  std::vector<std::string> headings_;
  std::optional<OutputFile> csv_;
  bool first_ = true;
};

void write_limits(Survey& survey, const Findings& findings, OutputFile& json,
                  const std::string& folder) {
  const Plan& plan = survey.plan;
  List list(json, "limits", findings);
  if (!plan.limit) return list.close();
  list.add_columns("", {"path"});
  list.add_columns("", {"last_pass", "first_fail"}, plan.limit->at(0).si_unit());
  list.add_columns("", {"side", "monotonic", "verdict", "text", "cause", "message", "reproduce"});
  list.open_csv(folder + "/limits.csv");
  for (std::uint64_t index = 0; index < plan.cells(); ++index) {
    if (const Cell cell = survey.cell(index); cell.limit)
      list.add(entry_of(plan, index, *cell.limit, findings.judging.program));
  }
  list.close();
}

void write_yields(Survey& survey, const Findings& findings, OutputFile& json,
                  const std::string& folder) {
  const Plan& plan = survey.plan;
  List list(json, "yields", findings);
  if (plan.limit || findings.cells.empty()) return list.close();
  list.add_columns("", {"draws", "passed", "yield", "low", "high", "verdict"});
  list.open_csv(folder + "/yields.csv");
  for (std::uint64_t index = 0; index < plan.cells(); ++index) {
    if (const Cell cell = survey.cell(index); cell.yield)
      list.add(entry_of(plan, index, *cell.yield));
  }
  list.close();
}

void write_points(Survey& survey, const Findings& findings, OutputFile& json,
                  const std::string& folder) {
  List list(json, "points", findings);
  list.add_columns("", {"seed", "verdict", "outcome", "cause", "warnings"});
  list.add_columns("margins", findings.margin_names);
  list.add_columns("figures", findings.figure_names);
  list.add_columns("", {"message", "reproduce"});
  list.open_csv(folder + "/points.csv");
  for (std::uint64_t cell = 0; cell < survey.plan.cells(); ++cell) {
    survey.for_each_point(cell, [&](const Point& point) {
      Json entry = entry_of(survey.plan, point);
      if (point.outcome != Outcome::pass)
        entry["reproduce"] = reproduce(findings.judging.program, survey.plan, point);
      list.add(entry);
    });
  }
  list.close();
}

// CI systems choke on a million cases. Beyond `most_cases`, each cause is one.
std::string junit_of(const Findings& findings, const Json& head) {
  const bool whole = findings.judged == findings.cases.size();
  JunitSuite suite{"sweep", whole ? findings.cases : std::vector<JunitCase>()};
  if (!whole)
    suite.cases.push_back({"all", findings.passed() ? "" : findings.reason(), findings.reason()});
  const bool by_point = !findings.plan.limit && !findings.plan.request.min_yield;
  for (const Findings::Cause& cause : findings.causes) {
    const auto* outcome = std::ranges::find(outcome_names, cause.name);
    const bool accident = outcome != outcome_names.end() &&
                          is_accident(static_cast<Outcome>(outcome - outcome_names.begin()));
    if (!cause.fails || (whole && (by_point || !accident))) continue;
    suite.cases.push_back(
        {cause.name,
         fmt::format("{} times, first at {}: {}", cause.count, cause.label, cause.message),
         "reproduce: " + cause.reproduce});
  }
  for (const Findings::Gap& gap : findings.gaps)
    suite.cases.push_back({fmt::format("shard {}", gap.shard), gap.text, gap.text});
  return junit_text(head["input"], head["wall_s"], {suite});
}

}  // namespace

Json json_of(const Findings& findings, double wall_seconds) {
  const Judging& judging = findings.judging;
  const std::vector<std::string>& scenarios = findings.plan.request.scenarios;
  Json json = json_header(judging.command, first_few(scenarios), findings.passed(), wall_seconds);
  json.update({{"reason", findings.reason()},
               {"scenarios", scenarios},
               {"shard", judging.shard.count == 1 ? Json()
                                                  : Json({{"index", judging.shard.index},
                                                          {"count", judging.shard.count}})},
               {"missing_shards", Json::array()},
               {"warnings", findings.warnings},
               {"causes", Json::array()},
               {"units", Json::object()}});
  for (const Findings::Gap& gap : findings.gaps) json["missing_shards"].push_back(gap.shard);
  for (std::size_t i = 0; i < outcome_names.size(); ++i)
    json["outcomes"][std::string(outcome_names[i])] = findings.outcomes[i];
  for (const Findings::Cause& cause : findings.causes) {
    json["causes"].push_back({{"cause", cause.name},
                              {"count", cause.count},
                              {"fails", cause.fails},
                              {"label", cause.label},
                              {"message", cause.message},
                              {"reproduce", cause.reproduce}});
  }
  for (const auto* names : {&findings.paths, &findings.margin_names, &findings.figure_names}) {
    for (const std::string& name : *names) json["units"][name] = findings.units.at(name);
  }
  if (judging.baseline != nullptr) json["comparison"] = judging.baseline->json();
  return json;
}

void write_results(Survey& survey, const Findings& findings, const Json& head,
                   const std::string& folder) {
  OutputFile json(folder + "/result.json");
  const std::string start = json_text(head);
  json.write(std::string_view(start).substr(0, start.rfind("\n}")));
  write_limits(survey, findings, json, folder);
  write_yields(survey, findings, json, folder);
  write_points(survey, findings, json, folder);
  json.write("\n}\n");
  json.close();
  write_file(folder + "/junit.xml", junit_of(findings, head));
}

}  // namespace sensorbus::sweep
