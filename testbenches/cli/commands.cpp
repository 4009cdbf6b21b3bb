#include "commands.h"

#include <cmath>
#include <cstdio>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::cli {

Setting load_with(const std::string& file, const std::vector<std::string>& assignments) {
  Setting root = Setting::load(file);
  for (const std::string& assignment : assignments) root.assign(assignment);
  return root;
}

std::uint64_t parse_seed(const std::string& text) {
  const std::optional<std::uint64_t> seed = parse_unsigned(text);
  if (seed && *seed <= INT64_MAX) return *seed;
  throw InputError({"--seed " + shell_quote(text)},
                   fmt::format("a whole number from 0 to {} is needed", INT64_MAX));
}

std::uint64_t parse_size(std::string_view text) {
  const std::size_t letters = std::min(text.find_first_not_of("0123456789., "), text.size());
  const std::string unit = to_lower(trim(text.substr(letters)));
  const std::size_t power =
      unit.empty() ? std::string::npos : std::string_view("kmgt").find(unit[0]);
  const std::string rest = unit.empty() ? "" : unit.substr(1);
  if (letters == 0 || power == std::string::npos || (!rest.empty() && rest != "b" && rest != "ib"))
    throw InputError("a size with its unit is needed, such as 500MB or 2GiB");
  const double bytes =
      parse_number(trim(text.substr(0, letters))) * std::pow(rest == "b" ? 1000 : 1024, power + 1);
  if (bytes < 1e3 || bytes > 1e15) throw InputError("it must be from 1 kB to 1000 TB");
  return static_cast<std::uint64_t>(bytes);
}

std::string options_text(std::string_view option, const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values) text += fmt::format(" {} {}", option, shell_quote(value));
  return text;
}

void announce_build(const std::string& what) {
  fmt::print(stderr, "Verilator is building {}\n", what);
}

void stage_verilator_warnings(const std::string& warnings, const OutputFolder& out) {
  std::size_t count = 0;
  for (const std::string& line : split(warnings, "\n"))
    count += line.starts_with("%Warning") ? 1 : 0;
  if (count == 0) return;
  write_file(out.staged("verilator.log"), warnings);
  fmt::print(stderr, "Verilator gave {}; see {}/verilator.log\n", counted(count, "warning"),
             printable(out.path()));
}

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw ToolError("cannot write to standard output");
  }
}

ExitStatus publish(const OutputFolder& out, const std::string& text, bool success) {
  out.publish();
  print(text);
  return success ? passed : failed;
}

}  // namespace sensorbus::cli
