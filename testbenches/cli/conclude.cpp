#include "conclude.h"

#include <filesystem>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::cli {

Conclusion::Conclusion(const Common& common, const std::string& command) : common_(common) {
  if (common.baseline) baseline.emplace(*common.baseline, command);
}

ExitStatus Conclusion::publish(const OutputFolder& out, std::string text,
                               const std::function<report::Page(const Json&)>& report) {
  Json result = Json::parse(read_file(out.staged("result.json")));
  if (baseline) {
    baseline->add_result(result);
    result["comparison"] = baseline->json();
    write_file(out.staged("result.json"), json_text(result));
    text =
        common_.json ? json_text(result) : comparison_summary(result["comparison"]) + "\n" + text;
  }
  if (!common_.no_report) report(result).write(out.staged("report.html"));
  return publish_report(common_, out, text, result["verdict"] == "pass");
}

ExitStatus publish_report(const Common& common, const OutputFolder& out, const std::string& text,
                          bool success, const std::vector<std::string>& own_files) {
  for (const std::string& name : own_files) {
    if (!std::filesystem::exists(out.staged(name)))
      std::filesystem::remove(out.path() + "/" + name);
  }
  const ExitStatus status = publish(out, text, success);
  if (!common.no_report && !common.json && isatty(STDERR_FILENO) != 0)
    fmt::print(stderr, "The report is {}/report.html\n", printable(out.path()));
  return status;
}

}  // namespace sensorbus::cli
