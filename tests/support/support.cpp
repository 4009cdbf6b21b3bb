#include "support.h"

#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>
#include <gtest/gtest-spi.h>

#include <sensorbus/tlm/core/isolation.h>

namespace sensorbus {

void isolated(const std::function<void()>& body) {
  const std::string failures = run_isolated([&] {
    testing::TestPartResultArray results;
    using Reporter = testing::ScopedFakeTestPartResultReporter;
    const Reporter reporter(Reporter::INTERCEPT_ALL_THREADS, &results);
    body();
    std::string text;
    for (int i = 0; i < results.size(); ++i) {
      const testing::TestPartResult& result = results.GetTestPartResult(i);
      if (result.failed())
        text +=
            fmt::format("{}:{}: {}\n", result.file_name(), result.line_number(), result.message());
    }
    return text;
  });
  if (!failures.empty()) ADD_FAILURE() << failures;
}

std::string input_error(const std::function<void()>& body) {
  try {
    body();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::vector<std::string> broken(const ViolationLog& log, Severity severity) {
  std::vector<std::string> rules;
  for (const auto& [rule, tally] : log.tallies()) {
    if (tally.count > 0 && tally.severity == severity) rules.push_back(rule);
  }
  return rules;
}

std::string message_of(const ViolationLog& log, const std::string& rule) {
  for (const Violation& violation : log.kept()) {
    if (violation.rule == rule) return violation.message;
  }
  return "";
}

std::string first_difference(const std::string& one, const std::string& other) {
  if (one == other) return "";
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
  const std::size_t start = one.substr(0, same).rfind('\n') + 1;
  const auto line = [start](const std::string& text) {
    return text.substr(start, text.find('\n', start) - start);
  };
  return "'" + line(one) + "' is not '" + line(other) + "'";
}

Setting with_assignments(Setting root, const std::vector<std::string>& assignments) {
  for (const std::string& assignment : assignments) root.assign(assignment);
  return root;
}

std::string source(const std::string& path) {
  return SENSORBUS_SOURCE "/" + path;
}

std::string corpus(const std::string& path) {
  const char* folder = std::getenv("SENSORBUS_CORPUS");
  return folder == nullptr || *folder == '\0' ? "" : fmt::format("{}/{}", folder, path);
}

std::string Files::add(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(std::filesystem::path(file(name)).parent_path());
  write_file(file(name), text);
  return file(name);
}

}  // namespace sensorbus
