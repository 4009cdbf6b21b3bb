#include "toml_text.h"

#include <algorithm>

#include <fmt/core.h>

namespace sensorbus {
namespace {

constexpr std::size_t most_nesting = 32;

// Of the comment or the string that `text` starts with; or 0.
std::size_t literal_length(std::string_view text) {
  const char quote = text.front();
  if (quote == '#') return std::min(text.find('\n'), text.size());
  if (quote != '"' && quote != '\'') return 0;
  const std::string three(3, quote);
  const std::string_view end = text.substr(0, text.starts_with(three) ? 3 : 1);
  for (std::size_t at = end.size(); at < text.size(); ++at) {
    if (quote == '"' && text[at] == '\\') {
      ++at;
    } else if (end.size() == 1 && (text[at] == quote || text[at] == '\n')) {
      return at + 1;
    } else if (text.substr(at).starts_with(end)) {
      return std::min({text.find_first_not_of(quote, at), text.size(), at + 5});
    }
  }
  return text.size();
}

}  // namespace

void check_nesting(std::size_t depth, const Origin& origin) {
  if (depth <= most_nesting) return;
  throw InputError(origin, fmt::format("this is nested over the limit of {} levels", most_nesting));
}

std::string prepare_toml(std::string_view text, const std::string& file) {
  std::string prepared;
  Origin origin{file, 1};
  std::size_t dots = 0;
  std::size_t brackets = 0;
  while (!text.empty()) {
    const char c = text.front();
    const bool no_break = text.starts_with("\u00A0");
    const std::string_view part =
        text.substr(0, no_break ? 2 : std::max<std::size_t>(literal_length(text), 1));
    prepared += no_break ? " " : part;
    text.remove_prefix(part.size());
    if (c == '.') ++dots;
    if (c == '=' || c == ',' || c == '\n') dots = 0;
    if (c == '[' || c == '{') ++brackets;
    if ((c == ']' || c == '}') && brackets > 0) --brackets;
    check_nesting(std::max(dots, brackets), origin);
    origin.line += std::count(part.begin(), part.end(), '\n');
  }
  return prepared;
}

std::string_view toml_advice(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\"") && has("\\"))
    return "\n  within \"quotes\" a backslash starts an escape; in a path, write / instead";
  if (has("\u201C") || has("\u201D") || (has("=") && !has("\"")))
    return "\n  text, and a value with a unit, go in \"straight quotes\"";
  return "";
}

}  // namespace sensorbus
