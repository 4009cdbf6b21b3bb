#include "input_files.h"

#include <algorithm>
#include <filesystem>
#include <sys/stat.h>

#include <fmt/core.h>

#include <sensorbus/rtl/cosim/build_cache.h>
#include <sensorbus/tlm/core/input_file.h>

namespace sensorbus::sweep {
namespace {

namespace fs = std::filesystem;

std::string stamp_of(const std::string& path) {
  struct stat status {};
  stat(path.c_str(), &status);
  return fmt::format("{} {} {}", status.st_ino, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string fingerprint_of(const std::string& path) {
  return fs::exists(path) ? rtl::Fingerprint().add(read_file(path)).hex() : "";
}

bool in_cache(const std::string& path) {
  try {
    return path.starts_with(rtl::cache_folder() + "/");
  } catch (const ToolError&) {
    return false;
  }
}

}  // namespace

InputFiles::InputFiles(const std::vector<std::string>& scenarios,
                       const std::set<std::string>& others)
    : scenarios_(scenarios.size()) {
  std::set<std::pair<std::string, std::string>> by_name;
  for (const std::string& path : others) {
    if (std::ranges::find(scenarios, path) == scenarios.end() && !in_cache(path))
      by_name.emplace(fs::path(path).filename(), fs::absolute(path).lexically_normal());
  }
  std::vector<std::string> paths = scenarios;
  for (const auto& [name, path] : by_name) paths.push_back(path);
  for (const std::string& path : paths) {
    stamps_.push_back(stamp_of(path));
    files_.push_back({path, fingerprint_of(path)});
  }
}

void InputFiles::expect_unchanged() {
  for (std::size_t i = scenarios_; i < files_.size(); ++i) {
    const std::string stamp = stamp_of(files_[i].path);
    if (stamp == stamps_[i]) continue;
    if (fingerprint_of(files_[i].path) != files_[i].fingerprint)
      throw ToolError(fmt::format("'{}' changed during the sweep", files_[i].path));
    stamps_[i] = stamp;
  }
}

}  // namespace sensorbus::sweep
