#include "input_file.h"

#include <cerrno>
#include <cstring>
#include <filesystem>

#include <fmt/core.h>

#include "text.h"
#include "text_stream.h"

namespace sensorbus {
namespace {

OpenedFiles* opened_files = nullptr;

}  // namespace

std::ifstream open_input(const std::string& path, const Origin& named_at) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(named_at, fmt::format("'{}' is a folder, not a file", path));
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(named_at, fmt::format("cannot open '{}': {}", path, std::strerror(errno)));
  }
  if (opened_files != nullptr) opened_files->paths.insert(path);
  return file;
}

OpenedFiles::OpenedFiles() {
  opened_files = this;
}

OpenedFiles::~OpenedFiles() {
  opened_files = nullptr;
}

std::string read_file(const std::string& path, const Origin& named_at) {
  std::ifstream file = open_input(path, named_at);
  std::string bytes;
  char block[1 << 16];
  while (file.read(block, sizeof block) || file.gcount() > 0)
    bytes.append(block, static_cast<std::size_t>(file.gcount()));
  if (file.bad()) throw InputError(named_at, fmt::format("cannot read '{}'", path));
  return bytes;
}

std::string read_text(const std::string& path, const Origin& named_at, std::size_t most_mib) {
  TextStream stream(path, named_at);
  std::string text;
  for (std::string_view piece; !(piece = stream.take()).empty();) {
    if (text.size() + piece.size() > most_mib << 20)
      throw InputError({path}, fmt::format("the file is over the limit of {} MiB", most_mib));
    text += piece;
  }
  return text;
}

std::string resolve_path(const std::string& name, const std::string& holder) {
  const std::filesystem::path folder = std::filesystem::path(holder).parent_path();
  const std::filesystem::path forward = folder / replace_all(name, "\\", "/");
  std::error_code ignored;
  return !exists(folder / name, ignored) && exists(forward, ignored) ? forward : folder / name;
}

}  // namespace sensorbus
