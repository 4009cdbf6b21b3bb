#include "page.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/tlm/core/embedded.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus {
std::span<const EmbeddedFile> report_files();
}

namespace sensorbus::report {
namespace {

constexpr std::string_view tone_names[] = {"plain", "good", "warn", "bad", "muted"};
constexpr std::string_view style_names[] = {"curve", "line", "steps", "dots", "crosses", "bars"};

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char c : printable(text)) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    markup += special ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return markup;
}

std::string element(std::string_view tag, const Cell& cell) {
  return fmt::format(
      "<{0}{1}{2}>{3}</{0}>", tag,
      cell.tone == Tone::plain ? ""
                               : fmt::format(" class={}", tone_names[static_cast<int>(cell.tone)]),
      cell.tip.empty() ? "" : fmt::format(" title=\"{}\"", escaped(cell.tip)), escaped(cell.text));
}

std::string cells_of(const Row& row) {
  std::string markup;
  for (const Cell& cell : row) markup += element("td", cell);
  return markup;
}

std::string_view file_text(std::string_view name) {
  return std::ranges::find(report_files(), name, &EmbeddedFile::name)->text;
}

// Fewer than were asked for, if Graphviz is missing or fails.
std::vector<std::string> draw(const std::string& graphs, const std::string& folder) {
  if (graphs.empty() || find_program("dot").empty()) return {};
  const ScratchFolder scratch(folder);
  write_file(scratch.file("graphs.dot"), graphs);
  run_program({"dot", "-Tsvg", "graphs.dot"}, scratch.path(), scratch.file("graphs.svg"));
  const std::string text = read_file(scratch.file("graphs.svg"));
  std::vector<std::string> drawings;
  for (std::size_t at = 0, end = 0; (end = text.find("</svg>", at)) != std::string::npos;
       at = end + 1) {
    at = text.find("<svg", at);
    drawings.push_back(text.substr(at, end - at) + "</svg>");
  }
  return drawings;
}

}  // namespace

void Page::verdict(bool passed, std::string_view subject, std::string_view reason,
                   std::string_view facts) {
  const char* word = passed ? "PASS" : "FAIL";
  title_ = fmt::format("{} {}", word, subject);
  body() += fmt::format(
      "<header class={}><h1><b>{}</b> {}</h1><p id=reason>{}</p><small>{}</small></header>\n",
      passed ? "good" : "bad", word, escaped(subject), escaped(reason), escaped(facts));
}

void Page::section(std::string_view title, std::string_view introduction) {
  body() += fmt::format("<h2>{}</h2>\n", escaped(title));
  if (!introduction.empty()) paragraph(introduction, Tone::muted);
}

void Page::heading(std::string_view text) {
  body() += fmt::format("<h3>{}</h3>\n", escaped(text));
}

void Page::paragraph(std::string_view text, Tone tone) {
  body() += element("p", {std::string(text), tone}) + "\n";
}

void Page::command(std::string_view text) {
  body() += fmt::format("<pre>{}</pre>\n", escaped(text));
}

void Page::table(const std::vector<std::string>& headings, const std::vector<Row>& rows) {
  if (rows.empty()) return;
  body() += "<div class=scroll><table><tr>";
  for (const std::string& heading : headings) body() += element("th", heading);
  for (const Row& row : rows) body() += "\n<tr>" + cells_of(row);
  body() += "</table></div>\n";
}

void Page::map(std::string_view across, const std::vector<std::string>& columns,
               std::string_view down, const std::vector<std::string>& labels,
               const std::vector<Row>& rows) {
  body() += fmt::format(
      "<div class=scroll><table class=\"map{}\"><tr><th><th class=side colspan={}>{}<tr><th "
      "class=side>{}",
      columns.size() > 20 ? " dense" : "", columns.size(), escaped(across), escaped(down));
  for (const std::string& column : columns)
    body() += fmt::format("<th><span>{}</span>", escaped(column));
  for (std::size_t i = 0; i < rows.size(); ++i)
    body() += "\n<tr>" + element("th", labels[i]) + cells_of(rows[i]);
  body() += "</table></div>\n";
}

void Page::chart(const Chart& chart) {
  const auto axis = [](const Chart::Axis& of) {
    return Json{{"name", of.name}, {"unit", of.unit}};
  };
  Json json = {{"x", axis(chart.x)}, {"y", axis(chart.y)},      {"rows", chart.rows},
               {"wide", chart.wide}, {"series", Json::array()}, {"guides", Json::array()}};
  for (const Chart::Series& series : chart.series) {
    json["series"].push_back({{"name", series.name},
                              {"style", style_names[static_cast<int>(series.style)]},
                              {"tone", tone_names[static_cast<int>(series.tone)]},
                              {"points", series.points}});
  }
  for (const Chart::Guide& guide : chart.guides)
    json["guides"].push_back(
        {{"name", guide.name}, {"value", guide.value}, {"upright", guide.upright}});
  // Within a script, "</script" and "<!--" would still be markup.
  charts_.push_back(replace_all(json_line(json), "<", "\\u003c"));
  body() += fmt::format(
      "<figure{0}><figcaption>{1}</figcaption><div style=\"height:{2}px\"><canvas role=img "
      "aria-label=\"{1}\"></canvas></div></figure>",
      chart.wide ? " class=wide" : "", escaped(chart.title),
      chart.rows.empty() ? 300 : 100 + 26 * chart.rows.size());
}

void Page::drawing(const std::string& dot) {
  graphs_ += dot;
  pieces_.emplace_back();
}

void Page::fold(std::string_view caption, bool open) {
  body() +=
      fmt::format("<details{}><summary>{}</summary>\n", open ? " open" : "", escaped(caption));
}

void Page::unfold() {
  body() += "</details>\n";
}

void Page::write(const std::string& path) const {
  const std::vector<std::string> drawings = draw(graphs_, path.substr(0, path.rfind('/')));
  std::string text = fmt::format(
      "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8>\n"
      "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
      "script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n"
      "<link rel=icon href=\"data:,\"><title>{}</title>\n<style>{}</style>\n<body>\n{}",
      escaped(title_), file_text("report.css"), pieces_.front());
  for (std::size_t i = 1; i < pieces_.size(); ++i) {
    text +=
        drawings.size() + 1 == pieces_.size()
            ? "<div class=drawing>" + drawings[i - 1] + "</div>\n"
            : "<p class=muted>This drawing needs Graphviz's dot, which is missing or failed.</p>\n";
    text += pieces_[i];
  }
  if (!charts_.empty()) {
    text += fmt::format(
        "\n<script type=application/json "
        "id=charts>[{}]</script>\n<script>{}</script>\n<script>{}</script>\n",
        join(charts_, ",\n"), file_text("chart.min.js"), file_text("report.js"));
  }
  write_file(path, text + "</body></html>\n");
}

}  // namespace sensorbus::report
