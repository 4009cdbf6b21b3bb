#include "distribution.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/core/units.h>

namespace sensorbus::petri {

double parse_amount(std::string_view text, const Origin& origin) {
  double value = 0;
  try {
    value = parse_number(text);
  } catch (const InputError& error) {
    throw InputError(origin, error.what());
  }
  if (value >= 0 && value <= 1e15) return value;
  throw InputError(origin, fmt::format("'{}' is not from 0 to 1e15", trim(text)));
}

Distribution Distribution::parse_delay(std::string_view text, const Origin& origin) {
  text = trim(text);
  if (text.empty() || std::isalpha(static_cast<unsigned char>(text.front())) == 0) {
    return constant(parse_amount(text, origin));
  }
  // In the order of Kind.
  const std::vector<std::string> names = {"uniform", "discrete", "exponential", "normal"};
  const char* const forms[] = {"(LEAST,MOST)", "(LEAST,MOST)", "(MEAN)", "(MEAN,DEVIATION)"};
  const std::size_t open = text.find('(');
  const std::string name(trim(text.substr(0, open)));
  const std::size_t index = std::find(names.begin(), names.end(), name) - names.begin();
  if (index == names.size()) {
    throw InputError(origin,
                     fmt::format("unknown distribution '{}'; {}", name, suggest(name, names)));
  }
  const auto kind = static_cast<Kind>(index);
  std::vector<std::string> parts;
  if (open != std::string_view::npos && text.ends_with(')')) {
    parts = split(text.substr(open + 1, text.size() - open - 2), ",");
  }
  if (parts.size() != (kind == Kind::exponential ? 1 : 2)) {
    throw InputError(origin, fmt::format("expected {}{}", name, forms[index]));
  }
  const double a = parse_amount(parts.front(), origin);
  const double b = parse_amount(parts.back(), origin);
  if (kind != Kind::normal && a > b) throw InputError(origin, "the least delay is over the most");
  if (kind == Kind::discrete && (a != std::floor(a) || b != std::floor(b))) {
    throw InputError(origin, "discrete takes whole numbers");
  }
  return {kind, a, b};
}

double Distribution::draw_real(Random& random) const {
  if (kind_ == Kind::uniform) return a_ + (b_ - a_) * random.uniform();
  const double exponential = random.exponential();
  if (kind_ == Kind::exponential) return a_ * exponential;
  // Box and Muller.
  return a_ + b_ * std::sqrt(2 * exponential) * std::cos(2 * std::numbers::pi * random.uniform());
}

}  // namespace sensorbus::petri
