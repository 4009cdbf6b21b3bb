#include "axis.h"

#include <cmath>

#include <fmt/core.h>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::sweep {
namespace {

Origin origin_of(std::string_view name, const std::string& option) {
  return {fmt::format("{} {}", name, shell_quote(option))};
}

bool is_whole(const SpelledNumber& number) {
  return number.unit.empty() && number.value == std::round(number.value);
}

// FROM, TO and perhaps STEP. One without a unit takes that of the others.
std::vector<SpelledNumber> read_ends(std::string_view text, const Origin& origin) {
  const std::size_t dots = text.find("..");
  std::vector<std::string> parts = split(text.substr(dots + 2), ":");
  parts.emplace(parts.begin(), trim(text.substr(0, dots)));
  if (parts.size() > 3) throw InputError(origin, "a range has one step, as in '10 m..90 m:20 m'");
  std::vector<SpelledNumber> numbers;
  std::optional<SpelledNumber> with_unit;
  for (const std::string& part : parts) {
    const std::optional<SpelledNumber> number = read_number(part);
    if (!number)
      throw InputError(origin, fmt::format("'{}' is not a number with a known unit", part));
    numbers.push_back(*number);
    if (number->unit.empty()) continue;
    if (with_unit && with_unit->dimension != number->dimension) {
      throw InputError(origin, fmt::format("'{}' and '{}' are not the same kind of quantity",
                                           with_unit->spell(with_unit->value), part));
    }
    if (!with_unit) with_unit = number;
  }
  for (SpelledNumber& number : numbers) {
    if (!with_unit || !number.unit.empty()) continue;
    const double value = number.value * with_unit->factor;
    (number = *with_unit).value = value;
  }
  if (numbers[0].value > numbers[1].value) {
    throw InputError(origin, fmt::format("the range is empty: {} is above {}",
                                         numbers[0].spell(numbers[0].value),
                                         numbers[1].spell(numbers[1].value)));
  }
  return numbers;
}

// The power of ten that is at most a thousandth of the range.
double search_step(const SpelledNumber& from, const SpelledNumber& to) {
  if (is_whole(from) && is_whole(to)) return 1;
  const double span = (to.value - from.value) / from.factor;
  const double step = std::pow(10, std::floor(std::log10(span / 1000) + 1e-9)) * from.factor;
  return from.dimension == Dimension::time ? std::max(step, 1e-9) : step;
}

}  // namespace

Value::Value(std::string spelled) : text(std::move(spelled)) {
  if (const std::optional<SpelledNumber> read = read_number(text)) number = read->value;
}

std::string Value::si_unit() const {
  const std::optional<Dimension> dimension = read_number(text).value_or(SpelledNumber()).dimension;
  if (!dimension) return "";
  return dimension == Dimension::fraction ? "1" : format_quantity(0, *dimension).substr(2);
}

Axis::Axis(const char* name, const std::string& option, const char* example)
    : origin_(origin_of(name, option)) {
  const PathAndValue parts = split_assignment(option, origin_, example);
  keys_ = parts.keys;
  path_ = path_text(keys_);
  values_ = parts.value;
}

Axis Axis::of_vary(const std::string& option) {
  Axis axis("--vary", option, "onewire.hall.length=10 m..90 m:20 m");
  // "../hall.csv" is no range.
  const std::size_t dots = axis.values_.find("..");
  const bool range = dots != std::string::npos && starts_as_number(axis.values_.substr(0, dots)) &&
                     axis.values_.find("../") == std::string::npos;
  range ? axis.read_range(false) : axis.read_list();
  return axis;
}

Axis Axis::of_limit(const std::string& option) {
  Axis axis("--limit", option, "onewire.hall.length=1 m..500 m");
  if (axis.values_.find("..") == std::string::npos)
    throw InputError(axis.origin_, "a range is needed, as in '1 m..500 m'");
  axis.read_range(true);
  return axis;
}

// A comma within brackets or quotes belongs to its value.
void Axis::read_list() {
  listed_.emplace_back();
  int depth = 0;
  bool quoted = false;
  for (const char c : values_) {
    quoted = quoted != (c == '"');
    if (!quoted) depth += c == '[' || c == '{' ? 1 : (c == ']' || c == '}' ? -1 : 0);
    if (c == ',' && depth == 0 && !quoted) {
      listed_.emplace_back();
    } else {
      listed_.back() += c;
    }
  }
  from_ = read_number(listed_.front());
  for (std::string& text : listed_) {
    text = std::string(trim(text));
    if (text.empty()) throw InputError(origin_, "a value is missing; write A,B,C or FROM..TO:STEP");
    if (!read_number(text)) from_.reset();
  }
  size_ = listed_.size();
}

void Axis::read_range(bool is_limit) {
  const std::vector<SpelledNumber> ends = read_ends(values_, origin_);
  const SpelledNumber& from = from_.emplace(ends[0]);
  to_ = ends[1].value;
  if (is_limit && from.value == to_)
    throw InputError(origin_, "the range is empty: its ends are equal");
  if (ends.size() == 2 && !is_limit && !(is_whole(from) && is_whole(ends[1])))
    throw InputError(origin_, "the range needs a step, as in '10 m..90 m:20 m'");
  step_ = ends.size() == 3 ? ends[2].value : search_step(from, ends[1]);
  if (step_ <= 0) throw InputError(origin_, "the range is empty: its step must be above zero");
  const double steps = (to_ - from.value) / step_;
  if (steps > 1e12 || step_ < 1e-11 * std::max(std::abs(from.value), std::abs(to_)))
    throw InputError(origin_, "the step is too fine: it is over the limit of 11 digits");
  size_ = 1 + static_cast<std::uint64_t>(is_limit ? std::max(1.0, std::ceil(steps - 1e-6))
                                                  : steps + 1e-6);
}

Value Axis::at(std::uint64_t index) const {
  if (!is_range()) return Value(listed_.at(index));
  const double value = std::min(to_, from_.value().value + step_ * static_cast<double>(index));
  return Value(from_->spell(std::abs(value) < step_ * 1e-9 ? 0 : value));
}

Tolerance::Tolerance(const std::string& option) : origin_(origin_of("--tolerance", option)) {
  const PathAndValue parts = split_assignment(option, origin_, "onewire.hall.pullup=5 %");
  keys_ = parts.keys;
  if (parts.value.find("..") != std::string::npos) {
    const std::vector<SpelledNumber> ends = read_ends(parts.value, origin_);
    if (ends.size() > 2)
      throw InputError(origin_, "draws take any value in the range, so it has no step");
    if (ends[0].value == ends[1].value)
      throw InputError(origin_, "the range is empty: its ends are equal");
    first_ = ends[0];
    to_ = ends[1].value;
    return;
  }
  const std::optional<SpelledNumber> width =
      read_number(replace_all(replace_all(parts.value, "\u00B1", ""), "+-", ""));
  if (!width || width->value <= 0)
    throw InputError(origin_, "a width above zero is needed, such as 5 % or 0.25 V; or FROM..TO");
  first_ = *width;
}

std::string Tolerance::value(const std::string& path, const std::optional<std::string>& nominal,
                             double share) const {
  const auto between = [&](const SpelledNumber& like, double from, double to, bool whole) {
    if (!whole) return like.spell(from + share * (to - from), 6);
    const double span = std::floor(to + 1e-9) - std::ceil(from - 1e-9);
    return like.spell(std::ceil(from - 1e-9) + std::min(span, std::floor(share * (span + 1))));
  };
  if (to_) return between(first_, first_.value, *to_, is_whole(first_) && is_whole({*to_}));
  const std::optional<SpelledNumber> centre = read_number(nominal.value_or(""));
  if (!centre) {
    throw InputError(origin_, fmt::format("the scenario gives {} no number to vary around; give "
                                          "one with --set, or write the tolerance as FROM..TO",
                                          path));
  }
  const bool relative = first_.dimension == Dimension::fraction;
  if (relative && (centre->dimension == Dimension::fraction || centre->value == 0)) {
    throw InputError(origin_, fmt::format("{} is {}, so a percentage is unclear; write the "
                                          "tolerance as FROM..TO",
                                          path, nominal.value_or("")));
  }
  if (!relative && centre->dimension != first_.dimension)
    throw InputError(origin_,
                     fmt::format("{} is {}, another kind of quantity", path, nominal.value_or("")));
  const double width = relative ? std::abs(centre->value) * first_.value : first_.value;
  return between(*centre, centre->value - width, centre->value + width, is_whole(*centre));
}

}  // namespace sensorbus::sweep
