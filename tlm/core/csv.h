// Tables as spreadsheets and loggers save them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sensorbus {

struct CsvRow {
  long line = 0;
  std::vector<std::string> cells;  ///< trimmed and unquoted, without empty ones at the end
};

/// The rows that hold anything, without comment lines (#). The separator is the last row's: a tab,
/// a semicolon or a comma, in that order, so that a decimal comma survives.
std::vector<CsvRow> parse_csv(std::string_view text, const std::string& file);

/// A cell that a spreadsheet takes for this text, and never for a formula.
std::string csv_text(std::string_view text);

/// Tells a value from a heading.
bool starts_as_number(std::string_view cell);

}  // namespace sensorbus
