#include "output_file.h"

#include <cerrno>
#include <cstring>

#include <fmt/core.h>

#include "error.h"

namespace sensorbus {

OutputFile::OutputFile(const std::string& path) : path_(path), file_(path, std::ios::binary) {
  check();
}

void OutputFile::write(std::string_view text) {
  file_ << text;
  check();
}

void OutputFile::close() {
  file_.close();
  check();
}

void OutputFile::check() const {
  if (!file_) throw ToolError(fmt::format("cannot write '{}': {}", path_, std::strerror(errno)));
}

}  // namespace sensorbus
