// The report of `validate`.
#include <fmt/core.h>

#include <sensorbus/models/monitors/onewire_observer.h>
#include <sensorbus/tlm/core/text.h>

#include "reports.h"
#include "sections.h"

namespace sensorbus::report {
namespace {

void add_verdict(Page& page, const Json& result) {
  const Json& design = result["design"];
  const Json& tests = result["tests"];
  const auto failed =
      std::ranges::count_if(tests, [](const Json& test) { return test["verdict"] != "pass"; });
  const auto cause = std::ranges::find_if(
      result["causes"], [](const Json& each) { return each["severity"] == "error"; });
  const std::string count =
      counted(tests.size(), result["whole_suite"] == true ? "test" : "chosen test");
  const std::string reason =
      cause != result["causes"].end()
          ? fmt::format("{} of {} failed. {}", failed, count, text_of((*cause)["message"]))
          : fmt::format("{} passed{}.", count,
                        result["causes"].empty()
                            ? ""
                            : ", with " + counted(result["causes"].size(), "warning"));
  page.verdict(
      result["verdict"] == "pass", text_of(result["input"]), reason,
      fmt::format("sensorbus validate: {}, {} profile, {}, {}; {:.1f} s", text_of(design["top"]),
                  text_of(design["profile"]),
                  design["frequency_hz"] > 0 ? to_text(Hertz{design["frequency_hz"]}) : "no clock",
                  design["rom"].is_null() ? "no valid ROM code" : "ROM " + text_of(design["rom"]),
                  result["wall_s"].get<double>()));
}

void add_causes(Page& page, const Json& causes) {
  if (causes.empty()) return;
  page.section("Findings", "Tests that likely fail for one cause are shown together.");
  for (const Json& cause : causes) {
    const std::vector<std::string> tests = cause["tests"];
    const bool error = cause["severity"] == "error";
    page.heading(first_few(tests));
    page.paragraph((error ? "Error: " : "Warning: ") + text_of(cause["message"]),
                   error ? Tone::bad : Tone::warn);
    page.paragraph("The rule: " + text_of(cause["rule"]));
    if (!cause["waveform"].is_null())
      page.paragraph(fmt::format("The waveform: {}, at {}", text_of(cause["waveform"]),
                                 figure_text(cause["time_s"], "s")));
    page.command(text_of(cause["reproduce"]));
  }
}

void add_tests(Page& page, const Json& result) {
  std::vector<std::string> covered;
  for (const auto& [key, what] : {std::pair{"monitors", "lawful monitor steps"},
                                  {"line", "blocks of lines"},
                                  {"toggle", "toggles"}}) {
    const Json& coverage = result["coverage"];
    if (coverage.contains(key))
      covered.push_back(fmt::format("{} of {} {}", text_of(coverage[key]["covered"]),
                                    text_of(coverage[key]["total"]), what));
  }
  page.section("Tests", "Between them they cover " + listing(covered, "and") + ".");
  std::vector<Row> rows;
  for (const Json& test : result["tests"]) {
    const Cell verdict =
        test["verdict"] != "pass"
            ? Cell("fail", Tone::bad)
            : (test["warning"] == true ? Cell("warning", Tone::warn) : Cell("pass", Tone::good));
    rows.push_back({verdict, text_of(test["name"]), text_of(test["rule"])});
  }
  page.fold("Each test and its rule");
  page.table({"", "Test", "Rule"}, rows);
  page.unfold();
}

}  // namespace

Page of_validation(const Json& result) {
  Page page;
  add_verdict(page, result);
  add_causes(page, result["causes"]);
  add_comparison(page, result);
  add_margins(page, result["margins"]);
  add_tests(page, result);
  page.section(
      "Coverage of the protocol",
      "The suite's master breaks rules on purpose, so a red step here is no fault of the design.");
  add_monitors(page, onewire::shipped_monitors(), result["monitors"]);
  return page;
}

}  // namespace sensorbus::report
