#include "units.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include "error.h"
#include "spelled_number.h"
#include "text.h"

namespace sensorbus {
namespace {

struct Unit {
  std::string_view symbol;
  double factor = 1;
  bool takes_prefix = true;
};

struct Kind {
  Dimension dimension;
  std::string_view name;
  std::string_view example;
  std::vector<Unit> units;                               // the first is the one that is printed
  std::optional<std::pair<Dimension, Dimension>> ratio;  // it may also be any one over any other
};

const std::vector<Kind>& kinds() {
  static const std::vector<Kind> all = {
      {Dimension::time,
       "a time",
       "15 us",
       {{"s"}, {"sec"}, {"min", 60, false}, {"h", 3600, false}, {"d", 86400, false}}},
      {Dimension::length,
       "a length",
       "30 m",
       {{"m"}, {"ft", 0.3048, false}, {"feet", 0.3048, false}, {"foot", 0.3048, false}}},
      {Dimension::voltage, "a voltage", "3.3 V", {{"V"}}},
      {Dimension::resistance,
       "a resistance",
       "4.7 kohm",
       {{"ohm"}, {"Ohm"}, {"ohms"}, {"Ohms"}, {"\u03A9"}, {"\u2126"}, {"R", 1, false}}},
      {Dimension::capacitance, "a capacitance", "25 pF", {{"F"}}},
      {Dimension::frequency, "a frequency", "50 MHz", {{"Hz"}}},
      {Dimension::bit_rate,
       "a bit rate",
       "500 kbit/s",
       {{"bit/s"}, {"Bit/s"}, {"bits/s"}, {"bit"}, {"b/s"}, {"bps"}, {"baud"}, {"Baud"}, {"Bd"}}},
      {Dimension::temperature,
       "a temperature",
       "21.5 degC",
       {{"degC", 1, false},
        {"\u00B0C", 1, false},
        {"\u2103", 1, false},
        {"\u00BAC", 1, false},
        {"\u00B0 C", 1, false},
        {"deg C", 1, false},
        {"C", 1, false}}},
      {Dimension::fraction, "a fraction", "2 %", {{"%", 1e-2, false}, {"ppm", 1e-6, false}}},
      {Dimension::current, "a current", "25 mA", {{"A"}}},
      {Dimension::inductance, "an inductance", "520 nH", {{"H"}}},
      {Dimension::pressure,
       "a pressure",
       "101.3 kPa",
       {{"Pa"}, {"hPa", 100, false}, {"mbar", 100, false}, {"bar", 1e5, false}}},
      {Dimension::irradiance, "an irradiance", "800 W/m2", {{"W/m2"}, {"W/m^2"}, {"W/m\u00B2"}}},
      {Dimension::resistance_per_length,
       "a resistance for each length",
       "0.188 ohm/m",
       {{"ohm/m"}},
       {{Dimension::resistance, Dimension::length}}},
      {Dimension::inductance_per_length,
       "an inductance for each length",
       "520 nH/m",
       {{"H/m"}},
       {{Dimension::inductance, Dimension::length}}},
      {Dimension::capacitance_per_length,
       "a capacitance for each length",
       "52 pF/m",
       {{"F/m"}},
       {{Dimension::capacitance, Dimension::length}}},
      {Dimension::slew,
       "a slew rate",
       "2 V/us",
       {{"V/us", 1e6, false}},
       {{Dimension::voltage, Dimension::time}}},
  };
  return all;
}

const Kind& kind_of(Dimension dimension) {
  return *std::find_if(kinds().begin(), kinds().end(),
                       [&](const Kind& kind) { return kind.dimension == dimension; });
}

constexpr std::pair<std::string_view, double> prefixes[] = {
    {"p", 1e-12}, {"n", 1e-9}, {"u", 1e-6}, {"\u00B5", 1e-6}, {"\u03BC", 1e-6}, {"m", 1e-3},
    {"c", 1e-2},  {"k", 1e3},  {"K", 1e3},  {"M", 1e6},       {"G", 1e9}};

std::optional<double> factor_of(std::string_view symbol, const Kind& kind) {
  if (const std::size_t slash = symbol.find('/'); kind.ratio && slash != std::string_view::npos) {
    const auto above = factor_of(trim(symbol.substr(0, slash)), kind_of(kind.ratio->first));
    const auto below = factor_of(trim(symbol.substr(slash + 1)), kind_of(kind.ratio->second));
    return above && below ? std::optional(*above / *below) : std::nullopt;
  }
  for (const Unit& unit : kind.units) {
    if (symbol == unit.symbol) return unit.factor;
    if (!unit.takes_prefix || !symbol.ends_with(unit.symbol)) continue;
    for (const auto& [prefix, factor] : prefixes) {
      if (symbol.substr(0, symbol.size() - unit.symbol.size()) == prefix) return factor;
    }
  }
  return std::nullopt;
}

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// The marking of resistors: 4k7, 2R2.
std::optional<double> resistor_code(std::string_view text) {
  for (const std::string_view ohm : {"\u03A9", "\u2126", "ohm", "Ohm"}) {
    if (text.ends_with(ohm)) text = trim(text.substr(0, text.size() - ohm.size()));
  }
  const std::size_t letter = text.find_first_of("RkKM");
  if (letter == std::string_view::npos) return std::nullopt;
  const std::string_view whole = text.substr(0, letter);
  const std::string_view decimals = text.substr(letter + 1);
  if (!all_digits(whole) || !all_digits(decimals)) return std::nullopt;
  const double factor = text[letter] == 'R' ? 1 : text[letter] == 'M' ? 1e6 : 1e3;
  // No resistor has so many digits, and a double could overflow.
  if (text.size() > 20) return std::nullopt;
  return parse_number(fmt::format("{}.{}", whole, decimals)) * factor;
}

std::size_t number_length(std::string_view text) {
  std::size_t end = std::min(text.find_first_not_of("+-0123456789.,"), text.size());
  if (end > 0 && end + 1 < text.size() && (text[end] == 'e' || text[end] == 'E')) {
    end = std::min(text.find_first_not_of("+-0123456789", end + 1), text.size());
  }
  return end;
}

std::string plain_spelling(std::string_view text) {
  std::string plain = replace_all(text, "\u2212", "-");
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009"}) {
    plain = replace_all(plain, space, " ");
  }
  return std::string(trim(plain));
}

}  // namespace

Time from_seconds(double seconds) {
  return Time{std::llround(seconds * 1e9)};
}

double parse_number(std::string_view text) {
  std::string digits = plain_spelling(text);
  if (digits.starts_with('+')) digits.erase(0, 1);
  if (const std::size_t comma = digits.find(','); comma != std::string::npos) {
    const bool leading_zero = digits.starts_with("0,") || digits.starts_with("-0,");
    if (digits.size() - comma == 4 && !leading_zero) {
      throw InputError(fmt::format("'{}' could mean {} or {}; write one of those", text,
                                   replace_all(digits, ",", ""), replace_all(digits, ",", ".")));
    }
    digits[comma] = '.';
  }
  double value = 0;
  const char* const last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) {
    throw InputError(fmt::format("'{}' is not a number", text));
  }
  return value;
}

double parse_quantity(std::string_view text, Dimension dimension) {
  const Kind& kind = kind_of(dimension);
  const std::string plain = plain_spelling(text);
  if (dimension == Dimension::resistance) {
    if (const auto ohms = resistor_code(plain)) return *ohms;
  }
  // As on a schematic: 3V3.
  if (dimension == Dimension::voltage && plain.size() == 3 && plain[1] == 'V' &&
      all_digits(plain.substr(0, 1) + plain[2]))
    return parse_number(replace_all(plain, "V", "."));
  const std::size_t length = number_length(plain);
  const std::string_view symbol = trim(std::string_view(plain).substr(length));
  const std::string wanted = fmt::format("{} is needed, such as \"{}\"", kind.name, kind.example);
  if (length == 0) throw InputError(fmt::format("'{}' has no number; {}", text, wanted));
  const double number = parse_number(plain.substr(0, length));
  if (symbol.empty()) throw InputError(fmt::format("'{}' has no unit; {}", text, wanted));
  const bool bare_prefix =
      dimension == Dimension::resistance && (symbol == "k" || symbol == "K" || symbol == "M");
  if (const auto factor = factor_of(std::string(symbol) + (bare_prefix ? "ohm" : ""), kind)) {
    // Dividing by the exact 1e6 rounds better than multiplying by the inexact 1e-6.
    const bool decimal = *factor < 0.1 && std::abs(std::remainder(std::log10(*factor), 1)) < 1e-9;
    const double value = decimal ? number / std::round(1 / *factor) : number * *factor;
    if (!std::isfinite(value)) throw InputError(fmt::format("'{}' is too large", text));
    return value;
  }
  for (const Kind& other : kinds()) {
    if (factor_of(symbol, other)) {
      throw InputError(fmt::format("'{}' is {}, but {}", text, other.name, wanted));
    }
  }
  throw InputError(fmt::format("'{}' has the unknown unit '{}'; {}", text, symbol, wanted));
}

std::optional<SpelledNumber> read_number(std::string_view text) {
  const std::string plain = plain_spelling(text);
  if (const auto ohms = resistor_code(plain))
    return SpelledNumber{*ohms, "ohm", 1, Dimension::resistance};
  if (plain.starts_with("0x") && plain.size() <= 15) {
    const std::optional<std::uint64_t> hex = parse_hex(plain);
    return hex ? std::optional(SpelledNumber{static_cast<double>(*hex)}) : std::nullopt;
  }
  // More digits than a double holds are a code, not a number.
  const std::size_t length = number_length(plain);
  if (length == 0 || (length > 15 && all_digits(plain))) return std::nullopt;
  const std::string symbol(trim(std::string_view(plain).substr(length)));
  try {
    if (symbol.empty()) return SpelledNumber{parse_number(plain)};
    for (const Kind& kind : kinds()) {
      if (const auto factor = factor_of(symbol, kind))
        return SpelledNumber{parse_quantity(plain, kind.dimension), symbol, *factor,
                             kind.dimension};
    }
    if (symbol != "k" && symbol != "K" && symbol != "M") return std::nullopt;
    const double factor = symbol == "M" ? 1e6 : 1e3;
    const double value = parse_number(plain.substr(0, length)) * factor;
    if (!std::isfinite(value)) return std::nullopt;
    return SpelledNumber{value, symbol, factor};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string SpelledNumber::spell(double other, int digits) const {
  return fmt::format("{:.{}g}{}{}", other / factor + 0.0, digits, dimension ? " " : "", unit);
}

std::string figure_text(double value, std::string_view unit) {
  if (unit == "1") return fmt::format("{:.4g} %", 100 * value);
  if (unit != "s")
    return fmt::format("{:.{}g}{}{}", value, unit.empty() ? 7 : 4, unit.empty() ? "" : " ", unit);
  return to_short_text(from_seconds(value));
}

Time parse_time(std::string_view text) {
  constexpr double ten_years = 10 * 365.25 * 86400;
  const double seconds = parse_quantity(text, Dimension::time);
  if (seconds < 0) throw InputError(fmt::format("'{}' is negative", text));
  if (seconds > ten_years) throw InputError(fmt::format("'{}' is over ten years", text));
  return from_seconds(seconds);
}

std::string format_quantity(double value, Dimension dimension) {
  const Unit& unit = kind_of(dimension).units.front();
  const bool plain = !unit.takes_prefix || value == 0 || dimension == Dimension::length ||
                     dimension == Dimension::voltage;
  if (plain) return fmt::format("{:.7g} {}", value / unit.factor, unit.symbol);
  constexpr std::pair<std::string_view, double> steps[] = {
      {"G", 1e9}, {"M", 1e6}, {"k", 1e3}, {"", 1}, {"m", 1e-3}, {"u", 1e-6}, {"n", 1e-9}};
  for (const auto& [prefix, factor] : steps) {
    if (std::abs(value) >= factor) {
      return fmt::format("{:.7g} {}{}", value / factor, prefix, unit.symbol);
    }
  }
  return fmt::format("{:.7g} p{}", value / 1e-12, unit.symbol);
}

namespace {

std::string format_time(Time time, int digits) {
  const auto ns = static_cast<double>(time.count());
  if (std::abs(ns) >= 1e9) return fmt::format("{:.{}g} s", ns / 1e9, digits + 2);
  if (std::abs(ns) >= 1e6) return fmt::format("{:.{}g} ms", ns / 1e6, digits);
  return fmt::format("{:.{}g} us", ns / 1e3, digits);
}

}  // namespace

std::string to_text(Time time) {
  return format_time(time, 12);
}

std::string to_short_text(Time time) {
  return format_time(time, 5);
}

}  // namespace sensorbus
