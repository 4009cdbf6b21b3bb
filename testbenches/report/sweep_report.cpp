// The report of `sweep` and `merge`.
#include <fmt/core.h>

#include <sensorbus/testbenches/sweep/entries.h>
#include <sensorbus/testbenches/sweep/findings.h>
#include <sensorbus/tlm/core/text.h>

#include "reports.h"
#include "sections.h"

namespace sensorbus::report {
namespace {

using Series = Chart::Series;
using sweep::Curves;
using sweep::Findings;
using sweep::GridMap;

Cell cell_of(const GridMap::Tile& tile, const Findings& findings, const std::string& place) {
  if (tile.total == 0) return {"", Tone::plain, place + ": not run"};
  const bool mixed = tile.passed > 0 && tile.passed < tile.total;
  std::string text = tile.cause ? std::string(1, sweep::letter_of(*tile.cause)) : "\u2713";
  if (mixed && findings.map.across.labels.size() <= 20)
    text += fmt::format(" {} %", 100 * tile.passed / tile.total);
  return {text, !tile.cause ? Tone::good : (mixed ? Tone::warn : Tone::bad),
          fmt::format("{}: {} of {} passed{}", place, tile.passed, tile.total,
                      tile.cause ? "; " + findings.causes[*tile.cause].name : "")};
}

void add_map(Page& page, const Findings& findings) {
  const GridMap& map = findings.map;
  if (map.sheets.empty()) return;
  page.section(
      "Where it passes",
      fmt::format("A tick passes. A letter fails, and names the cause below.{}{}",
                  findings.plan.trials() > 1 || map.coarse
                      ? " A percentage or a yellow tile means that only some runs passed."
                      : "",
                  map.coarse
                      ? " Each tile stands for several grid points, and is labelled with the first."
                      : ""));
  for (const GridMap::Sheet& sheet : map.sheets) {
    if (!sheet.title.empty()) page.heading(sheet.title);
    std::vector<Row> rows(sheet.rows.size());
    for (std::size_t y = 0; y < rows.size(); ++y) {
      for (std::size_t x = 0; x < sheet.rows[y].size(); ++x)
        rows[y].push_back(
            cell_of(sheet.rows[y][x], findings,
                    join(words(map.across.labels[x] + "\n" + map.down.labels[y], "\n"), ", ")));
    }
    page.map(map.across.name, map.across.labels, map.down.name, map.down.labels, rows);
  }
  std::vector<std::string> key;
  for (std::size_t i = 0; i < findings.causes.size(); ++i)
    key.push_back(fmt::format("{}\u00A0{}", sweep::letter_of(i), findings.causes[i].name));
  page.paragraph(join(key, " \u00B7 "), Tone::muted);
}

// Of the values on one place of a line, the least is drawn; or their mean.
Chart chart_of(const Curves& curves, const std::string& family, const std::string& title,
               const Chart::Axis& y, bool least = true) {
  Chart chart{.title = title, .x = {curves.along.name, curves.along.axis->at(0).si_unit()}, .y = y};
  for (const auto& [index, line] : curves.families.at(family)) {
    Series& series = chart.series.emplace_back(Series{curves.line_name(index)});
    for (const auto& [place, knot] : line)
      series.points.emplace_back(knot.x,
                                 least ? knot.least : knot.sum / static_cast<double>(knot.count));
  }
  return chart;
}

void add_limits(Page& page, const Findings& findings) {
  const sweep::Plan& plan = findings.plan;
  const sweep::Axis& axis = plan.limit.value();
  page.section(
      "The limit of " + axis.path(),
      "At each grid point, the range was scanned, and then halved wherever the verdict changed.");
  for (const auto& [side, family] : findings.cell_figures.families) {
    const bool upper = side == "upper";
    Chart chart = chart_of(findings.cell_figures, side,
                           upper ? "The highest value that passes" : "The lowest value that passes",
                           {plan.short_name(axis.path()), axis.at(0).si_unit()});
    chart.wide = true;
    if (upper && findings.unbracketed > 0)
      chart.guides = {{"the end of the search", axis.at(axis.size() - 1).number.value_or(0)}};
    page.chart(chart);
  }
  std::vector<Row> rows;
  for (const sweep::Cell& cell : findings.cells) {
    const sweep::Limit& limit = cell.limit.value();
    const Tone tone = !limit.last_pass
                          ? Tone::bad
                          : (limit.monotonic && limit.first_fail ? Tone::plain : Tone::warn);
    rows.push_back({label_of(plan, cell.index),
                    {text_of(plan, limit), tone},
                    limit.failure ? limit.failure->cause : ""});
  }
  page.table({"Grid point", "Limit", "Cause"}, rows);
}

// The first two values drawn, against each other.
void add_draws(Page& page, const Findings& findings) {
  if (findings.draws.empty()) return;
  const std::vector<std::string>& paths = findings.paths;
  const auto axis = [&](const std::string& path) {
    return Chart::Axis{path, findings.units.at(path)};
  };
  const std::size_t first = std::min(findings.plan.axes.size(), paths.size() - 1);
  const bool two = first + 1 < paths.size();
  Chart chart{.title = "The draws",
              .x = axis(paths[first]),
              .y = two ? axis(paths[first + 1]) : Chart::Axis{"run"},
              .series = {{"pass", Series::Style::dots, {}, Tone::good},
                         {"fail", Series::Style::crosses, {}, Tone::bad}},
              .wide = true};
  double run = 0;
  for (const sweep::Point& point : findings.draws) {
    const auto value = [&](std::size_t path) {
      const auto found = std::ranges::find(point.set, paths[path], &sweep::Assignment::path);
      return found != point.set.end() ? found->value.number.value_or(NAN) : NAN;
    };
    chart.series[point.outcome == sweep::Outcome::pass ? 0 : 1].points.emplace_back(
        value(first), two ? value(first + 1) : ++run);
  }
  page.chart(chart);
}

void add_yields(Page& page, const Findings& findings) {
  const std::optional<double> least = findings.plan.request.min_yield;
  page.section("Yield", "The share of random draws within the tolerances that pass.");
  if (least) {
    page.paragraph(
        "A yield counts as shown only if its whole confidence interval reaches the least "
        "that is asked for. More draws narrow the interval.");
  }
  if (findings.cell_figures.families.contains("yield")) {
    Chart chart = chart_of(findings.cell_figures, "yield", "Yield", {"yield", "1"});
    chart.wide = true;
    if (least) chart.guides = {{"the least that is asked for", *least}};
    page.chart(chart);
  }
  add_draws(page, findings);
  std::vector<Row> rows;
  for (const sweep::Cell& cell : findings.cells) {
    const sweep::Yield& yield = cell.yield.value();
    rows.push_back({label_of(findings.plan, cell.index),
                    {sweep::text_of(yield), yield.reaches(least) ? Tone::good : Tone::bad}});
  }
  page.table({"Grid point", "Yield"}, rows);
}

void add_causes(Page& page, const Findings& findings) {
  if (findings.causes.empty()) return;
  page.section("Causes",
               "A failing run counts under the first rule that it broke. Each command repeats one "
               "such run, with waveforms.");
  for (std::size_t i = 0; i < findings.causes.size(); ++i) {
    const Findings::Cause& cause = findings.causes[i];
    page.heading(
        fmt::format("{}: {}, {}", sweep::letter_of(i), cause.name, counted(cause.count, "time")));
    page.paragraph(fmt::format("At {}: {}", cause.label, cause.message),
                   cause.fails ? Tone::bad : Tone::plain);
    page.command(cause.reproduce);
  }
}

void add_curves(Page& page, const Findings& findings) {
  if (!findings.margin_names.empty()) {
    page.section("Margins",
                 "How far the worst value in a run is from its limit. Below zero, the limit is "
                 "broken. Where several runs share a place on a curve, the worst is drawn.");
  }
  std::vector<Row> rows;
  for (const std::string& name : findings.margin_names) {
    const std::string& unit = findings.units.at(name);
    if (const auto worst = findings.worst.find(name); worst != findings.worst.end())
      rows.push_back({name, std::string(meaning_of(name)), figure_text(worst->second.margin, unit),
                      worst->second.label});
  }
  if (!findings.causes.empty() && !rows.empty()) page.paragraph(margins_of_a_failure, Tone::muted);
  page.table({"Name", "The margin on", "Least margin in a passing run", "At"}, rows);
  for (const std::string& name : findings.margin_names) {
    if (!findings.margins.families.contains(name)) continue;
    Chart chart = chart_of(findings.margins, name, fmt::format("{}: {}", name, meaning_of(name)),
                           {"margin", findings.units.at(name)});
    chart.guides = {{"limit", 0}};
    page.chart(chart);
  }
  if (findings.figures.families.empty()) return;
  page.section("Recorded figures",
               "Where several runs share a place on a curve, their mean is drawn.");
  for (const auto& [name, family] : findings.figures.families)
    page.chart(chart_of(findings.figures, name, name,
                        {name.substr(name.rfind('.') + 1), findings.units.at(name)}, false));
}

}  // namespace

Page of_sweep(const Json& head, const Findings& findings) {
  Page page;
  std::string reason = findings.reason();
  const auto cause = std::ranges::find(findings.causes, true, &Findings::Cause::fails);
  if (cause != findings.causes.end())
    reason += fmt::format(". First, at {}: {}", cause->label, cause->message);
  if (findings.passed() && findings.plan.cells() == 1 && !findings.cells.empty()) {
    const sweep::Cell& cell = findings.cells.front();
    reason += cell.limit ? ". It " + replace_all(text_of(findings.plan, *cell.limit), "not mono",
                                                 "is not mono")
                         : ". The yield is " + sweep::text_of(cell.yield.value());
  }
  page.verdict(findings.passed(), sensorbus::text_of(head["input"]), reason,
               fmt::format("sensorbus {}: {} in {:.1f} s; points.csv lists them all",
                           findings.judging.command, counted(findings.points, "run"),
                           head["wall_s"].get<double>()));
  for (const std::string& warning : findings.warnings)
    page.paragraph("Warning: " + warning + ".", Tone::warn);
  add_map(page, findings);
  if (!findings.cells.empty())
    findings.plan.limit ? add_limits(page, findings) : add_yields(page, findings);
  add_causes(page, findings);
  add_comparison(page, head);
  add_curves(page, findings);
  return page;
}

}  // namespace sensorbus::report
