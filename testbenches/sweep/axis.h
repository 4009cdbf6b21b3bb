// The values that a sweep gives one path of a scenario: a list, a range, or random draws.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/setting_path.h>
#include <sensorbus/tlm/core/spelled_number.h>

namespace sensorbus::sweep {

struct Value {
  explicit Value(std::string spelled);

  /// As `figure_text` takes it.
  std::string si_unit() const;

  std::string text;              ///< as `--set` takes it
  std::optional<double> number;  ///< in SI units
};

class Axis {
 public:
  /// `PATH=A,B,C` or `PATH=FROM..TO:STEP`.
  static Axis of_vary(const std::string& option);
  /// `PATH=FROM..TO`, with or without a step. Its values are those that a search may try.
  static Axis of_limit(const std::string& option);

  const std::string& path() const { return path_; }
  const Keys& keys() const { return keys_; }
  const Origin& origin() const { return origin_; }
  bool is_range() const { return listed_.empty(); }
  std::uint64_t size() const { return size_; }
  Value at(std::uint64_t index) const;
  /// Whether the steps of a range pass over its end.
  bool misses_end() const {
    return is_range() && to_ - at(size_ - 1).number.value_or(to_) > step_ * 1e-6;
  }
  /// The first value; nothing unless all are numbers.
  const std::optional<SpelledNumber>& spelling() const { return from_; }

 private:
  Axis(const char* name, const std::string& option, const char* example);
  void read_list();
  void read_range(bool is_limit);

  Origin origin_;
  Keys keys_;
  std::string path_;
  std::string values_;
  std::uint64_t size_ = 0;
  std::vector<std::string> listed_;
  std::optional<SpelledNumber> from_;
  double to_ = 0;
  double step_ = 0;
};

/// `PATH=5%` or `PATH=0.2 V` either side of the path's value, or `PATH=FROM..TO`.
class Tolerance {
 public:
  explicit Tolerance(const std::string& option);

  const Keys& keys() const { return keys_; }
  const Origin& origin() const { return origin_; }
  bool is_range() const { return to_.has_value(); }
  /// The value `share` of the way through the tolerance. Throws an InputError if `nominal` is
  /// needed and is not a number of the right kind.
  std::string value(const std::string& path, const std::optional<std::string>& nominal,
                    double share) const;

 private:
  Origin origin_;
  Keys keys_;
  SpelledNumber first_;  ///< the range's start, or how far either side
  std::optional<double> to_;
};

}  // namespace sensorbus::sweep
