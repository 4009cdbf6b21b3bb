// Random delays and values.
#pragma once

#include <string_view>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/random.h>

namespace sensorbus::petri {

/// From 0 to `count` - 1, without a division.
inline std::size_t pick(Random& random, std::size_t count) {
  return static_cast<unsigned __int128>(random.next()) * count >> 64;
}

class Distribution {
 public:
  static Distribution constant(double value) { return {Kind::uniform, value, value}; }
  static Distribution uniform(double least, double most) { return {Kind::uniform, least, most}; }
  /// The whole numbers from `least` to `most`.
  static Distribution discrete(double least, double most) { return {Kind::discrete, least, most}; }
  static Distribution exponential(double mean) { return {Kind::exponential, mean, 0}; }
  static Distribution normal(double mean, double deviation) {
    return {Kind::normal, mean, deviation};
  }

  /// "10", "uniform(1,2)", "discrete(1,6)", "exponential(5)" or "normal(10,2)". No number may be
  /// negative.
  static Distribution parse_delay(std::string_view text, const Origin& origin);

  double draw(Random& random) const {
    if (kind_ != Kind::discrete) return draw_real(random);
    return a_ + static_cast<double>(static_cast<std::int64_t>(
                    pick(random, static_cast<std::int64_t>(b_ - a_) + 1)));
  }

 private:
  enum class Kind { uniform, discrete, exponential, normal };

  Distribution(Kind kind, double a, double b) : kind_(kind), a_(a), b_(b) {}
  double draw_real(Random& random) const;

  Kind kind_;
  double a_;
  double b_;
};

/// A number from 0 to 10^15. Throws an InputError at `origin`.
double parse_amount(std::string_view text, const Origin& origin);

}  // namespace sensorbus::petri
