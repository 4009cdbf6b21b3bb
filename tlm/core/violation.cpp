#include "violation.h"

#include <algorithm>

#include <fmt/core.h>

#include "error.h"
#include "text.h"

namespace sensorbus {

std::string_view to_text(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "off";
}

Severity parse_severity(std::string_view text) {
  for (const Severity severity : {Severity::off, Severity::warning, Severity::error}) {
    if (text == to_text(severity)) return severity;
  }
  throw InputError(
      fmt::format("unknown severity '{}'; {}", text, suggest(text, {"error", "warning", "off"})));
}

void ViolationLog::declare(const std::string& rule, Severity severity) {
  const auto change = changes_.find(rule);
  tallies_.try_emplace(rule, Tally{change == changes_.end() ? severity : change->second});
}

void ViolationLog::report(Violation violation) {
  declare(violation.rule, violation.severity);
  Tally& tally = tallies_[violation.rule];
  if (tally.severity == Severity::off || ++tally.count > kept_per_rule) return;
  violation.severity = tally.severity;
  const auto later = std::upper_bound(kept_.begin(), kept_.end(), violation.time,
                                      [](Time time, const Violation& v) { return time < v.time; });
  kept_.insert(later, std::move(violation));
}

bool ViolationLog::sated(const std::string& rule) const {
  const Tally& tally = tallies_.at(rule);
  return tally.severity == Severity::off || tally.count >= kept_per_rule;
}

void ViolationLog::count_more(const std::string& rule, std::uint64_t count) {
  Tally& tally = tallies_.at(rule);
  if (tally.severity != Severity::off) tally.count += count;
}

std::uint64_t ViolationLog::count(Severity severity) const {
  std::uint64_t total = 0;
  for (const auto& [rule, tally] : tallies_) total += tally.severity == severity ? tally.count : 0;
  return total;
}

}  // namespace sensorbus
