#include "output_folder.h"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <vector>

#include <fmt/core.h>

#include "error.h"
#include "output_file.h"

namespace sensorbus {
namespace fs = std::filesystem;
namespace {

const std::string& created(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) {
    throw InputError(
        fmt::format("cannot use '{}' as the output folder: {}", path, error.message()));
  }
  return path;
}

}  // namespace

void write_file(const std::string& path, std::string_view content) {
  OutputFile file(path);
  file.write(content);
  file.close();
}

ScratchFolder::ScratchFolder() : ScratchFolder(fs::temp_directory_path().string()) {}

ScratchFolder::ScratchFolder(const std::string& parent) : path_(parent + "/.sensorbus-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) {
    throw ToolError(fmt::format("cannot write in '{}': {}", parent, std::strerror(errno)));
  }
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

OutputFolder::OutputFolder(const std::string& path) : path_(path), staging_(created(path)) {}

void OutputFolder::publish() const {
  const std::vector<fs::path> files(fs::directory_iterator(staging_.path()), {});
  for (const fs::path& file : files) {
    const fs::path target = fs::path(path_) / file.filename();
    std::error_code error;
    fs::rename(file, target, error);
    if (error) {
      throw ToolError(fmt::format("cannot write '{}': {}", target.string(), error.message()));
    }
  }
}

}  // namespace sensorbus
