// The files that a sweep reads, so that it can tell when one has changed.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace sensorbus::sweep {

struct InputFile {
  std::string path;
  std::string fingerprint;  ///< of its contents
};

class InputFiles {
 public:
  InputFiles() = default;
  InputFiles(const std::vector<std::string>& scenarios, const std::set<std::string>& others);

  /// In an order that does not depend on the folder that they lie in.
  const std::vector<InputFile>& all() const { return files_; }
  /// Throws a ToolError if one that each point reads for itself is no longer the same.
  void expect_unchanged();

 private:
  std::vector<InputFile> files_;
  std::vector<std::string> stamps_;
  std::size_t scenarios_ = 0;
};

}  // namespace sensorbus::sweep
