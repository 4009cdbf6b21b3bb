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

/// The rows that hold anything, without comment lines (#). The separator is the last row's.
std::vector<CsvRow> parse_csv(std::string_view text, const std::string& file);

/// Whether the line starts with a # that is not a spreadsheet's error, such as #N/A.
bool is_comment(std::string_view line);
/// A tab, a semicolon or a comma, in that order, so that a decimal comma survives.
char separator_of(std::string_view line);
/// For a table that is streamed: the cells of a row that is one line, without copying them.
void split_row(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// The unit that a heading such as "time_ms", "timeMs" or "Time [ms]" ends with; or "".
std::string time_unit_in(std::string_view heading);

/// A cell that a spreadsheet takes for this text, and never for a formula.
std::string csv_text(std::string_view text);

/// Tells a value from a heading.
bool starts_as_number(std::string_view cell);

}  // namespace sensorbus
