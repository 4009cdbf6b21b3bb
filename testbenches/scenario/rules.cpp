#include "rules.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::rule {
namespace {

// TOML reads an unquoted rule name with dots as tables within tables.
void read_level(const Setting& table, const std::string& prefix,
                const std::vector<std::string>& known, SeverityChanges& changes) {
  for (const Setting& entry : table.entries()) {
    const std::string name = prefix + entry.key();
    if (entry.kind() == Setting::Kind::table) {
      read_level(entry, name + ".", known, changes);
    } else {
      expect_known(name, known, entry.origin());
      changes[name] = entry.parsed(parse_severity);
    }
  }
}

}  // namespace

void report(ViolationLog& log, Rule rule, Time time, std::string message) {
  log.report({std::string(rule.name), rule.severity, time, std::move(message)});
}

void report_unknown_level(ViolationLog& log, std::optional<Time> time) {
  if (!time) return;
  report(log, unknown_level, *time,
         "the signal goes to x, which may be two drivers at odds; its last level was assumed");
}

ViolationLog log_of(const std::vector<Rule>& rules, const SeverityChanges& changes) {
  ViolationLog log(changes);
  for (const Rule rule : rules) log.declare(std::string(rule.name), rule.severity);
  return log;
}

std::vector<std::string> names_of(const std::vector<Rule>& rules) {
  std::vector<std::string> names;
  names.reserve(rules.size());
  for (const Rule rule : rules) names.emplace_back(rule.name);
  return names;
}

void add_names(const monitors::MonitorNets& nets, std::vector<std::string>& names) {
  for (const monitors::MonitorNet& net : nets) {
    for (const auto& [name, rule] : net.rules) names.push_back(name);
  }
}

void expect_known(const std::string& name, const std::vector<std::string>& known,
                  const Origin& origin) {
  if (std::find(known.begin(), known.end(), name) != known.end()) return;
  const std::string hint = suggest(name, known);
  throw InputError(origin,
                   fmt::format("unknown rule '{}'; {}", name,
                               hint.starts_with("did") ? hint : "a result's `rules` lists them"));
}

SeverityChanges read_severities(const Setting& table, const std::vector<std::string>& known) {
  SeverityChanges changes;
  read_level(table, "", known, changes);
  return changes;
}

}  // namespace sensorbus::rule
