// A sweep for a terminal.
#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "entries.h"
#include "outputs.h"

namespace sensorbus::sweep {
namespace {

constexpr std::size_t most_rows = 40;

std::size_t widest(const std::vector<std::string>& texts) {
  std::size_t width = 0;
  for (const std::string& text : texts) width = std::max(width, text.size());
  return width;
}

char sign_of(const GridMap::Tile& tile) {
  return tile.cause ? letter_of(*tile.cause) : (tile.total == 0 ? ' ' : '.');
}

std::string sheet_text(const GridMap& map, const GridMap::Sheet& sheet) {
  const std::vector<std::string>& columns = map.across.labels;
  const std::size_t margin = std::max(widest(map.down.labels), map.down.name.size());
  const bool labelled = margin + (widest(columns) + 2) * columns.size() <= 100;
  const std::size_t width = labelled ? widest(columns) + 2 : 1;
  std::string text = sheet.title.empty() ? "" : sheet.title + "\n";
  std::string heading = labelled ? "" : fmt::format("{} to {}", columns.front(), columns.back());
  for (const std::string& label : labelled ? columns : std::vector<std::string>())
    heading += fmt::format("{:>{}}", label, width);
  if (!map.across.name.empty())
    text += fmt::format("  {:{}}  {}\n  {:{}}{}{}\n", "", margin, map.across.name, map.down.name,
                        margin, labelled ? "" : "  ", heading);
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
    text += fmt::format("  {:{}}{}", map.down.labels[row], margin, labelled ? "" : "  ");
    for (const GridMap::Tile& tile : sheet.rows[row])
      text += fmt::format("{:>{}}", sign_of(tile), width);
    text += "\n";
  }
  return text + "\n";
}

std::string cells_text(const Findings& findings) {
  const Plan& plan = findings.plan;
  if (findings.cells.empty()) return "";
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < std::min(findings.cells.size(), most_rows); ++i)
    labels.push_back(plan.cells() > 1 ? label_of(plan, findings.cells[i].index) + "  " : "");
  std::string text =
      plan.limit ? fmt::format("The limit of {}\n", plan.limit->path()) : "The yield\n";
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const Cell& cell = findings.cells[i];
    text += fmt::format("  {:{}}{}{}\n", labels[i], widest(labels),
                        cell.limit ? text_of(plan, *cell.limit) : text_of(cell.yield.value()),
                        cell.limit && cell.limit->failure ? ": " + cell.limit->failure->cause : "");
  }
  if (findings.cells.size() > most_rows)
    text += fmt::format("  and more, in {}.csv\n", plan.limit ? "limits" : "yields");
  return text + "\n";
}

std::string causes_text(const Findings& findings) {
  std::string text;
  for (std::size_t i = 0; i < findings.causes.size(); ++i) {
    const Findings::Cause& cause = findings.causes[i];
    text += fmt::format("{}  {}: {}{}\n   {}\n   reproduce: {}\n\n", letter_of(i), cause.name,
                        cause.count > 1 ? fmt::format("{} times, first at ", cause.count) : "at ",
                        cause.label, cause.message, cause.reproduce);
  }
  return text;
}

}  // namespace

std::string to_summary(const Findings& findings, const Json& head) {
  std::string text;
  for (const GridMap::Sheet& sheet : findings.map.sheets) text += sheet_text(findings.map, sheet);
  if (!text.empty()) {
    text += fmt::format("  A dot passes, and a letter names the cause of a failure.{}\n\n",
                        findings.map.coarse ? " Each stands for several grid points." : "");
  }
  text += cells_text(findings) + causes_text(findings);
  if (head.contains("comparison")) text += comparison_summary(head["comparison"]) + "\n";
  for (const std::string& warning : findings.warnings) text += fmt::format("WARN  {}\n", warning);
  return printable(text +
                   fmt::format("{}  {}: {}{} ({:.1f} s)\n", findings.passed() ? "PASS" : "FAIL",
                               sensorbus::text_of(head["input"]), findings.reason(),
                               findings.warned > 0 && !findings.plan.limit
                                   ? fmt::format("; {} passed with warnings", findings.warned)
                                   : "",
                               head["wall_s"].get<double>()));
}

}  // namespace sensorbus::sweep
