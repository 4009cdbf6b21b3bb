#include "csv.h"

#include <algorithm>

#include "error.h"
#include "text.h"

namespace sensorbus {

namespace {

std::string_view last_row(std::string_view text) {
  while (text.find('\n') != std::string_view::npos && is_comment(text.substr(text.rfind('\n') + 1)))
    text = trim(text.substr(0, text.rfind('\n')));
  return text.substr(text.rfind('\n') + 1);
}

std::string time_unit_named(const std::string& word) {
  for (const char* unit : {"ps", "ns", "us", "\u00B5s", "\u03BCs", "ms", "s", "min", "h", "d"}) {
    if (word == unit) return word;
  }
  constexpr std::pair<std::string_view, const char*> starts[] = {
      {"pico", "ps"}, {"psec", "ps"},      {"nano", "ns"},  {"nsec", "ns"}, {"micro", "us"},
      {"usec", "us"}, {"\u00B5sec", "us"}, {"milli", "ms"}, {"msec", "ms"}, {"sec", "s"},
      {"min", "min"}, {"hour", "h"},       {"hr", "h"},     {"day", "d"}};
  for (const auto& [start, unit] : starts) {
    if (word.starts_with(start)) return unit;
  }
  return "";
}

}  // namespace

bool is_comment(std::string_view line) {
  if (!line.starts_with('#')) return false;
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t\n"));
  const bool error = cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string_view::npos &&
                     cell.size() > 3 &&
                     (cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A");
  return !error && cell != "#NV";
}

// From the end, for the row may have begun on an earlier line, within quotes.
char separator_of(std::string_view line) {
  char separator = ',';
  bool quoted = false;
  for (auto c = line.rbegin(); c != line.rend(); ++c) {
    quoted = quoted != (*c == '"');
    if (!quoted && (*c == '\t' || (*c == ';' && separator == ','))) separator = *c;
  }
  return separator;
}

void split_row(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    if (at < line.size() && (quoted || line[at] != separator)) {
      quoted = quoted != (line[at] == '"');
      continue;
    }
    std::string_view cell = line.substr(start, at - start);
    if (!cell.empty() && (cell.front() <= ' ' || cell.back() <= ' ')) cell = trim(cell);
    const bool enclosed = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
    cells.push_back(enclosed ? trim(cell.substr(1, cell.size() - 2)) : cell);
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::vector<CsvRow> parse_csv(std::string_view text, const std::string& file) {
  const std::string_view body = text.substr(0, text.find_last_not_of(" \t\n") + 1);
  const char separator = separator_of(last_row(body));

  std::vector<CsvRow> rows;
  long line = 1;
  for (std::size_t at = 0; at < body.size(); ++at, ++line) {
    if (is_comment(body.substr(at))) {
      at = std::min(body.find('\n', at), body.size());
      continue;
    }
    CsvRow row{line, {""}};
    bool quoted = false;
    for (; at < body.size() && (quoted || body[at] != '\n'); ++at) {
      if (body[at] == '\n') ++line;
      if (quoted && body.substr(at, 2) == "\"\"") {
        row.cells.back() += body[at++];
      } else if (body[at] == '"' && (quoted || trim(row.cells.back()).empty())) {
        quoted = !quoted;
      } else if (body[at] == separator && !quoted) {
        row.cells.emplace_back();
      } else {
        row.cells.back() += body[at];
      }
    }
    if (quoted) throw InputError({file, row.line}, "a quote is opened and never closed");
    for (std::string& cell : row.cells) cell = std::string(trim(cell));
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

std::string csv_text(std::string_view text) {
  std::string cell = printable(text);
  const std::size_t first = cell.find_first_not_of(" \t\n");
  if (first != std::string::npos && std::string_view("=+-@").find(cell[first]) != std::string::npos)
    cell.insert(0, "'");
  if (cell.find_first_of(",;\"\t\n") == std::string::npos) return cell;
  return '"' + replace_all(cell, "\"", "\"\"") + '"';
}

std::string time_unit_in(std::string_view heading) {
  const std::vector<std::string> parts = words(heading, " _()[]/");
  if (parts.empty()) return "";
  const std::string& last = parts.back();
  const std::string word = to_lower(last);
  std::string unit = time_unit_named(word.starts_with("time") ? word.substr(4) : word);
  // As in "uptimeMs".
  for (std::size_t at = 1; at < last.size() && unit.empty(); ++at) {
    if (word[at] != last[at] && word[at - 1] == last[at - 1])
      unit = time_unit_named(word.substr(at));
  }
  return unit;
}

bool starts_as_number(std::string_view cell) {
  if (cell.starts_with("\u2212")) return true;
  const std::size_t digit = cell.find_first_not_of("+-.,");
  return digit != std::string_view::npos && cell[digit] >= '0' && cell[digit] <= '9';
}

}  // namespace sensorbus
