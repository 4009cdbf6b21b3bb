// Broken rules, and the log that collects them from monitors, scoreboards and models.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "units.h"

namespace sensorbus {

enum class Severity { off, warning, error };

std::string_view to_text(Severity severity);
/// Throws an InputError without an origin.
Severity parse_severity(std::string_view text);

struct Violation {
  std::string rule;
  Severity severity = Severity::error;
  Time time{};
  std::string message;  ///< whole: it repeats `measured` and `allowed`
  std::string measured;
  std::string allowed;
  std::optional<Time> measured_time;  ///< for a timing rule, with its limits
  std::optional<Time> least_time;
  std::optional<Time> most_time;
  std::vector<std::string> recent_events;
};

using SeverityChanges = std::map<std::string, Severity, std::less<>>;

/// The violations of one bus. All are counted; the first few of each rule are kept whole.
class ViolationLog {
 public:
  static constexpr std::uint64_t kept_per_rule = 20;

  struct Tally {
    Severity severity = Severity::error;
    std::uint64_t count = 0;
  };

  explicit ViolationLog(SeverityChanges changes = {}) : changes_(std::move(changes)) {}

  void report(Violation violation);
  /// Whether further violations of a declared rule would only be counted, if that.
  bool sated(const std::string& rule) const;
  /// Counts violations of a rule that is `sated`.
  void count_more(const std::string& rule, std::uint64_t count);
  /// Names a rule that is being checked, so that reports can list those that held.
  void declare(const std::string& rule, Severity severity);

  /// In order of time.
  const std::vector<Violation>& kept() const { return kept_; }
  const std::map<std::string, Tally>& tallies() const { return tallies_; }
  std::uint64_t count(Severity severity) const;

 private:
  SeverityChanges changes_;
  std::vector<Violation> kept_;
  std::map<std::string, Tally> tallies_;
};

}  // namespace sensorbus
