// Proves that a design goes on counting as it has just done.
//
// Some edges took it from a state x to x + d. The prover runs those edges on x + k d, for every k
// at once: each number is a value and a slope. A comparison, a carry or a mask that would come out
// otherwise for some k lowers the last k. If the result is x + (k + 1) d, then by induction the
// design takes all those strides.
#pragma once

#include <string_view>

#include "program.h"

namespace sensorbus::rtl {

class Prover {
 public:
  explicit Prover(Program program);

  /// `edges` clock edges led from the state `from` to `to`. Returns how many more such strides are
  /// sure to follow with no change of an output, or 0 if that is fewer than `least`.
  std::int64_t strides(std::string_view from, std::string_view to, std::int64_t edges,
                       std::int64_t least);

 private:
  /// `value + slope * k`, which for no k up to `last_` leaves the range of its type.
  struct Line {
    std::uint64_t value = 0;
    std::int64_t slope = 0;

    friend bool operator==(const Line&, const Line&) = default;
  };

  template <class Visit>
  void for_each_element(std::string_view from, std::string_view to, Visit visit);
  bool evaluate();
  Line sloped(const Program::Operation& operation, Line a, Line b);
  void keep(Line line, std::uint64_t lowest, std::uint64_t highest);
  Line fit(std::uint64_t value, std::uint64_t slope, bool wide);
  Line divide(Line a, std::uint64_t divisor);
  Line mask(Line a, Line b);
  void keep_order(Line a, Line b, bool equality);
  Line give_up();

  Program program_;
  std::vector<Line> cells_;
  std::uint64_t last_ = 0;
  std::uint64_t least_ = 0;
};

}  // namespace sensorbus::rtl
