// Margins against their limits, and against an earlier result.
#include <fmt/core.h>

#include <sensorbus/testbenches/results/comparison.h>
#include <sensorbus/tlm/core/spelled_number.h>

#include "sections.h"

namespace sensorbus::report {
namespace {

struct Shown {
  Row row;
  double share = 0;  ///< the margin, of the nearer limit
};

Shown of_run(const std::string& name, const Json& margin) {
  const std::string unit = margin["unit"];
  const double worst = margin["worst"];
  const double limit = margin["limit"];
  const double room = margin["margin"];
  const bool at_most = std::abs(limit - worst - room) < std::abs(worst - limit - room);
  const char* side = room == 0 ? "" : (at_most ? "at most " : "at least ");
  return {{name, std::string(meaning_of(name)),
           fmt::format("{} at {}", figure_text(worst, unit),
                       margin["at"].is_null() ? "the master" : text_of(margin["at"])),
           side + figure_text(limit, unit)},
          room / limit};
}

Shown of_validation(const Json& margin) {
  const std::string unit = margin["unit"];
  const auto text = [&](const char* key) { return figure_text(margin[key], unit); };
  const double room = margin["margin"];
  const bool lower = margin.contains("least") &&
                     room == margin["lowest"].get<double>() - margin["least"].get<double>();
  const double nearer = margin[lower ? "least" : "most"];
  const std::string limit = !margin.contains("most")    ? "at least " + text("least")
                            : !margin.contains("least") ? "at most " + text("most")
                                                        : text("least") + " to " + text("most");
  return {{text_of(margin["label"]),
           text("lowest") == text("highest") ? text("lowest")
                                             : text("lowest") + " to " + text("highest"),
           limit},
          nearer == 0 ? std::copysign(1, room) : room / std::abs(nearer)};
}

}  // namespace

std::string_view meaning_of(std::string_view margin) {
  constexpr std::pair<std::string_view, std::string_view> meanings[] = {
      {".low_level", "how far a pulse pulls the line down"},
      {".high_level", "how far the line rises between pulses"},
      {".sampled_zero", "the voltage when the master samples a 0"},
      {".sampled_one", "the voltage when the master samples a 1"},
      {".write1_low", "how long a written 1 is low"},
      {".write0_low", "how long a written 0 is low"},
      {".read1_low", "how long a read 1 takes to rise"},
      {".reset_low", "how long a reset is low"},
      {".recovery", "how long the line is high between pulses"},
      {".deadline", "the latency of the message nearest its deadline"}};
  for (const auto& [suffix, meaning] : meanings) {
    if (margin.ends_with(suffix)) return meaning;
  }
  return "";
}

void add_margins(Page& page, const Json& margins) {
  if (margins.empty()) return;
  using Series = Chart::Series;
  page.section("Margins",
               "How far the worst value seen is from its limit. Below zero, the limit is broken.");
  Chart chart{.title = "Each margin as a share of its limit, cut off at 100 %",
              .x = {"margin", "1"},
              .series = {{"within the limit", Series::Style::bars, {}, Tone::good},
                         {"beyond it", Series::Style::bars, {}, Tone::bad}},
              .guides = {{"", 0, true}},
              .wide = true};
  std::vector<Row> rows;
  const bool is_validation = margins.front().contains("label");
  for (const auto& [name, margin] : margins.items()) {
    Shown shown = is_validation ? of_validation(margin) : of_run(name, margin);
    const bool broken = shown.share < 0;
    chart.rows.push_back(shown.row.front().text);
    chart.series[broken ? 1 : 0].points.emplace_back(0, std::clamp(shown.share, -1.0, 1.0));
    chart.series[broken ? 0 : 1].points.emplace_back(NAN, NAN);
    shown.row.emplace_back(figure_text(margin["margin"], text_of(margin["unit"])),
                           broken ? Tone::bad : Tone::good);
    rows.push_back(std::move(shown.row));
  }
  page.chart(chart);
  std::vector<std::string> headings = {"Name", "Measured", "Limit", "Margin"};
  if (!is_validation) headings.insert(headings.begin() + 1, "What it is");
  page.table(headings, rows);
}

void add_comparison(Page& page, const Json& result) {
  if (!result.contains("comparison")) return;
  const Json& comparison = result["comparison"];
  page.section("Changes", fmt::format("Against {}: {}.", text_of(comparison["baseline"]),
                                      comparison_headline(comparison)));
  std::vector<Row> rows;
  for (const Json& item : comparison["newly_failing"])
    rows.push_back({{text_of(item["what"]), Tone::bad}, text_of(item["cause"])});
  page.table({"Newly fails", "Cause"}, rows);
  rows.clear();
  for (const Json& item : comparison["shrunk"]) {
    const std::string unit = item["unit"];
    rows.push_back({text_of(item["name"]),
                    figure_text(item["before"], unit),
                    {figure_text(item["now"], unit), Tone::warn},
                    text_of(item["where"])});
  }
  page.table({"Shrank", "Before", "Now", result.contains("scenarios") ? "Most at" : ""}, rows);
}

}  // namespace sensorbus::report
