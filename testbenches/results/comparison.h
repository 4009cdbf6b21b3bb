// A result beside an earlier one: what newly fails, and which margins shrank.
#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "json.h"

namespace sensorbus {

class Comparison {
 public:
  using Units = std::map<std::string, std::string>;
  enum class Change { known_failure, limit_shrank, other };

  /// `path` is a result.json of that command, or its folder. Throws an InputError if it is not.
  Comparison(const std::string& path, const std::string& command);

  /// The result of `run`, `check` or `validate`.
  void add_result(const Json& result);
  /// An entry of a sweep's `points` or `limits`, and the units of its margins. A sweep of one
  /// scenario matches an earlier one of any name. A failure is known if it has no error that it did
  /// not have before.
  Change add_sweep_entry(const Json& entry, const Units& units, bool one_scenario);

  const std::string& file() const { return file_; }
  Json json() const;

 private:
  struct Entry {
    std::string label;
    std::string cause;  ///< "" if it passed
    std::vector<std::pair<std::string, double>> margins;
    std::vector<std::string> errors;  ///< of a sweep's point, sorted
    bool is_limit = false;            ///< its margins are the ends of the range that passes
  };

  struct Shrunk {
    std::string unit;
    std::string where;  ///< it shrank most
    double before = 0;
    double now = 0;
    std::uint64_t count = 0;
  };

  static Entry entry_of_sweep(const Json& json);
  static std::vector<Entry> entries_of(const Json& result);
  void read(const std::string& command);
  Change compare(const std::string& key, const Entry& now, const Units& units);

  std::string file_;
  std::unordered_map<std::string, Entry> before_;
  std::vector<std::string> scenarios_;  ///< of the earlier sweep
  std::uint64_t matched_ = 0;
  std::uint64_t unmatched_ = 0;
  std::uint64_t newly_passing_ = 0;
  std::uint64_t newly_failing_ = 0;
  Json first_failing_ = Json::array();
  std::map<std::string, Shrunk> shrunk_;
};

/// The sentence that sums up a result's `comparison`, and the lines on each change.
std::string comparison_headline(const Json& comparison);
std::string comparison_summary(const Json& comparison);

}  // namespace sensorbus
