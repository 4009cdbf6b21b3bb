#include "curve.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus {
namespace {

// The last word of a heading such as "time_ms" or "Time [ms]".
std::string last_word(const std::string& heading) {
  const std::vector<std::string> parts = words(heading, " _()[]/");
  return parts.empty() ? "" : parts.back();
}

struct Columns {
  std::size_t count = 2;
  std::size_t time = 0;
  std::size_t value = 1;
  std::string time_unit;  // "" is seconds
  std::string value_unit;
};

// The unit of a heading such as "pressure_hPa" or "Power [W/m2]"; or "" if it names none.
std::string value_unit_in(const std::string& heading, const Scale& scale) {
  for (const char* other : {"f", "\u00B0f", "degf", "fahrenheit", "k", "kelvin"}) {
    if (scale.dimension == Dimension::temperature && to_lower(last_word(heading)) == other)
      throw InputError(fmt::format("'{}' must be in degrees Celsius", heading));
  }
  if (!scale.dimension || scale.dimension == Dimension::temperature ||
      scale.dimension == Dimension::fraction)
    return "";
  // The other units have prefixes, so a wrong guess would be out by a factor.
  const std::string plain = replace_all(replace_all(heading, "\uFF08", "("), "\uFF09", ")");
  const std::vector<std::string> parts = words(plain, " _()[]");
  if (parts.empty()) return "";
  std::string unit = to_lower(parts.back()) == "hpa" ? "hPa" : parts.back();
  try {
    parse_quantity("1 " + unit, *scale.dimension);
    if (parts.size() <= 2 || parts[parts.size() - 2].size() > 1) return unit;
  } catch (const InputError&) {
    if (parts.size() == 1) return "";
  }
  throw InputError(fmt::format("the unit of '{}' is not clear; head the column as in '{} ({})'",
                               heading, scale.noun, scale.unit));
}

void expect_own_quantity(const std::string& heading, const Scale& scale) {
  constexpr std::pair<const char*, Dimension> signs[] = {
      {"temp", Dimension::temperature},    {"degc", Dimension::temperature},
      {"\u00B0c", Dimension::temperature}, {"humid", Dimension::fraction},
      {"%", Dimension::fraction},          {"pressure", Dimension::pressure}};
  bool own = false;
  bool other = false;
  for (const std::string& word : words(to_lower(heading), " _()[]")) {
    for (const auto& [start, dimension] : signs)
      (dimension == scale.dimension ? own : other) |= word.starts_with(start);
  }
  if (other && !own && scale.dimension)
    throw InputError(fmt::format("the column '{}' does not hold a {}", heading, scale.noun));
}

// Beside decimal commas, the point of 10.000 may group thousands.
void expect_one_decimal_mark(const std::vector<CsvRow>& rows, const std::string& file) {
  const auto mark_in = [](const std::string& cell) {
    const std::size_t at = cell.find_first_not_of("+-0123456789");
    return starts_as_number(cell) && at != std::string::npos ? at : cell.size();
  };
  const auto has_comma = [&](const std::string& cell) { return cell[mark_in(cell)] == ','; };
  if (std::ranges::none_of(rows,
                           [&](auto& row) { return std::ranges::any_of(row.cells, has_comma); }))
    return;
  for (const CsvRow& row : rows) {
    for (const std::string& cell : row.cells) {
      const std::size_t at = mark_in(cell);
      if (cell[at] != '.' || cell[0] == '0' ||
          std::min(cell.find_first_not_of("0123456789", at + 1), cell.size()) != at + 4)
        continue;
      throw InputError(
          {file, row.line},
          fmt::format("'{}' could mean two things in a file with decimal commas; write "
                      "it without the point",
                      cell));
    }
  }
}

Columns read_headings(const std::vector<std::string>& cells, const Scale& scale) {
  const auto columns_of = [&](std::string_view start) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (to_lower(cells[i]).starts_with(start)) found.push_back(i);
    }
    return found;
  };
  const std::vector<std::size_t> times = columns_of("time");
  std::vector<std::size_t> values = columns_of(scale.noun.substr(0, 4));
  if (values.empty()) values = columns_of("value");
  Columns columns{cells.size()};
  if (times.size() == 1 && values.size() == 1) {
    columns.time = times.front();
    columns.value = values.front();
  } else if (cells.size() > 2) {
    throw InputError(fmt::format("of more than two columns, one must be headed 'time' and one '{}'",
                                 scale.noun));
  } else if (times == std::vector<std::size_t>{1} || values == std::vector<std::size_t>{0}) {
    std::swap(columns.time, columns.value);
  }
  columns.value_unit = value_unit_in(cells[columns.value], scale);
  expect_own_quantity(cells[columns.value], scale);
  const std::string& time = cells[columns.time];
  columns.time_unit = time_unit_in(time);
  if (columns.time_unit.empty() && (time.ends_with(')') || time.ends_with(']')))
    throw InputError(
        fmt::format("the unit of '{}' is not clear; head the column as in 'time (s)'", time));
  return columns;
}

std::string with_unit(const std::string& cell, const std::string& unit) {
  const bool bare = !cell.empty() && std::isdigit(static_cast<unsigned char>(cell.back())) != 0;
  return bare && !unit.empty() ? cell + " " + unit : cell;
}

Curve::Point read_point(const std::vector<std::string>& cells, const Columns& columns,
                        const Scale& scale) {
  if (cells.size() > columns.count || cells.size() <= std::max(columns.time, columns.value)) {
    throw InputError(fmt::format("this row has {}; it needs {}, with a time and a {}",
                                 counted(cells.size(), "cell"), columns.count, scale.noun));
  }
  if (const std::string& time = cells[columns.time];
      starts_as_number(time) &&
      (time.find_first_of(":/") != std::string::npos || std::ranges::count(time, '-') > 1)) {
    throw InputError(
        fmt::format("'{}' is a date or a clock time; give the time since the run's start, such as "
                    "90 or '1.5 min'",
                    time));
  }
  return {parse_time(
              with_unit(cells[columns.time], columns.time_unit.empty() ? "s" : columns.time_unit)),
          scale.parse(cells[columns.value], columns.value_unit)};
}

}  // namespace

double Scale::parse(std::string_view text, const std::string& bare_unit) const {
  text = trim(text);
  if (!dimension) {
    const auto bits = to_lower(text).starts_with("0x") ? parse_hex(text) : parse_unsigned(text);
    if (bits && static_cast<double>(*bits) <= most) return static_cast<double>(*bits);
    throw InputError(fmt::format("'{}' is not a whole number from 0 to {:#x}", text,
                                 static_cast<std::uint64_t>(most)));
  }
  const double value =
      parse_quantity(with_unit(std::string(text), bare_unit), *dimension) * (unit == "%" ? 100 : 1);
  if (value >= least && value <= most) return value;
  throw InputError(
      fmt::format("'{0}' is out of range; it must be from {1:.10g} {3} to {2:.10g} {3}", text,
                  least, most, unit));
}

Curve Curve::read(const Setting& setting, const Scale& scale) {
  const std::string text = to_lower(setting.spelling());
  if (text.ends_with(".csv") || text.ends_with(".tsv") || text.ends_with(".txt"))
    return parse_csv(read_text(setting.file(), setting.origin()), setting.file(), scale);
  return Curve(setting.parsed([&](std::string_view value) { return scale.parse(value); }));
}

Curve Curve::parse_csv(std::string_view text, const std::string& file, const Scale& scale) {
  std::vector<Point> points;
  Columns columns{.value_unit = std::string(scale.unit)};
  const std::vector<CsvRow> rows = sensorbus::parse_csv(text, file);
  expect_one_decimal_mark(rows, file);
  for (const CsvRow& row : rows) {
    try {
      const bool numeric = std::any_of(row.cells.begin(), row.cells.end(), starts_as_number);
      if (points.empty() && (!numeric || row.cells.size() == 1) &&
          !starts_as_number(row.cells[0])) {
        if (row.cells.size() < 2) continue;
        // A row of units may follow the headings.
        const Columns above = std::exchange(columns, read_headings(row.cells, scale));
        if (columns.value_unit.empty()) columns.value_unit = above.value_unit;
        if (columns.time_unit.empty()) columns.time_unit = above.time_unit;
        continue;
      }
      const Point point = read_point(row.cells, columns, scale);
      if (!points.empty() && point.time < points.back().time) {
        throw InputError(fmt::format("the time goes back, from {} to {}",
                                     to_text(points.back().time), to_text(point.time)));
      }
      if (!scale.dimension && !points.empty()) points.push_back({point.time, points.back().value});
      points.push_back(point);
    } catch (const InputError& error) {
      throw InputError({file, row.line}, error.what());
    }
  }
  if (points.empty())
    throw InputError({file}, fmt::format("there is no row of a time and a {}", scale.noun));
  return Curve(std::move(points));
}

std::vector<Curve::Point>::const_iterator Curve::after(Time time) const {
  return std::upper_bound(points_.begin(), points_.end(), time,
                          [](Time t, const Point& point) { return t < point.time; });
}

double Curve::at(Time time) const {
  const auto next = after(time);
  if (next == points_.begin()) return next->value;
  const Point& last = next[-1];
  if (next == points_.end()) return last.value;
  const double share = to_seconds(time - last.time) / to_seconds(next->time - last.time);
  return last.value + share * (next->value - last.value);
}

std::pair<double, double> Curve::range(Time from, Time until) const {
  std::pair<double, double> range = std::minmax({at(from), at(until)});
  for (auto point = after(from); point != points_.end() && point->time <= until; ++point) {
    range = {std::min(range.first, point->value), std::max(range.second, point->value)};
  }
  return range;
}

}  // namespace sensorbus
