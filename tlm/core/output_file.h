// A file that is written piece by piece, and is whole or an error.
#pragma once

#include <fstream>
#include <string>
#include <string_view>

namespace sensorbus {

class OutputFile {
 public:
  explicit OutputFile(const std::string& path);

  /// Both throw a ToolError that names the file and the cause, such as a full disk.
  void write(std::string_view text);
  void close();

 private:
  void check() const;

  std::string path_;
  std::ofstream file_;
};

}  // namespace sensorbus
