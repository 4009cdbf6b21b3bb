#include "build_cache.h"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/file.h>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/error.h>

namespace sensorbus::rtl {
namespace fs = std::filesystem;

std::string cache_folder() {
  for (const auto& [variable, suffix] : {std::pair{"SENSORBUS_CACHE", ""},
                                         {"XDG_CACHE_HOME", "/sensorbus"},
                                         {"HOME", "/.cache/sensorbus"}}) {
    const char* value = std::getenv(variable);
    if (value == nullptr || *value == '\0') continue;
    const fs::path folder = fs::absolute(std::string(value) + suffix);
    std::error_code error;
    fs::create_directories(folder, error);
    if (!error) return folder.string();
    throw ToolError(
        fmt::format("cannot keep built RTL in '{}': {}; set SENSORBUS_CACHE to another folder",
                    folder.string(), error.message()));
  }
  throw ToolError("there is no home folder to keep built RTL in; set SENSORBUS_CACHE to a folder");
}

std::string code_file_of(const std::string& library) {
  return fs::path(library).replace_extension(".code");
}

Fingerprint& Fingerprint::add(std::string_view text) {
  constexpr Wide prime = Wide{1} << 88 | 0x13B;
  // The length keeps "ab", "c" apart from "a", "bc".
  const std::string length = std::to_string(text.size()) + ":";
  for (const std::string_view part : {std::string_view(length), text}) {
    for (const unsigned char c : part) state_ = (state_ ^ c) * prime;
  }
  return *this;
}

Fingerprint& Fingerprint::add_program(const std::string& path) {
  const fs::path real = fs::canonical(path);
  return add(fmt::format("{} {} {}", real.string(), fs::file_size(real),
                         fs::last_write_time(real).time_since_epoch().count()));
}

std::string Fingerprint::hex() const {
  return fmt::format("{:032x}", state_);
}

CacheLock::CacheLock(const std::string& name) {
  const std::string path = cache_folder() + "/" + name + ".lock";
  descriptor_ = open(path.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    throw ToolError(fmt::format("cannot write '{}': {}; set SENSORBUS_CACHE to another folder",
                                path, std::strerror(errno)));
  }
  // A file system without locks costs only repeated work: entries appear by renaming.
  flock(descriptor_, LOCK_EX);
}

CacheLock::~CacheLock() {
  flock(descriptor_, LOCK_UN);
  close(descriptor_);
}

}  // namespace sensorbus::rtl
