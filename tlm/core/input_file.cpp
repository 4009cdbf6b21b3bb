#include "input_file.h"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <iconv.h>

#include <fmt/core.h>

#include "text.h"

namespace sensorbus {
namespace {

constexpr std::size_t text_limit = 64U << 20;

OpenedFiles* opened_files = nullptr;

std::string read_up_to(const std::string& path, const Origin& named_at, std::size_t limit) {
  std::ifstream file = open_input(path, named_at);
  std::string bytes;
  char block[1 << 16];
  while (file.read(block, sizeof block) || file.gcount() > 0) {
    bytes.append(block, static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > limit) {
      throw InputError({path}, fmt::format("the file is over the limit of {} MiB", limit >> 20));
    }
  }
  if (file.bad()) throw InputError(named_at, fmt::format("cannot read '{}'", path));
  return bytes;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

const char* encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
    return "UTF-16LE";
  }
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
    return "UTF-16BE";
  }
  return is_utf8(bytes) ? nullptr : "CP1252";
}

std::string to_utf8(std::string bytes, const char* encoding, const std::string& path) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw ToolError(fmt::format("this system cannot convert {} text", encoding));
  }
  std::string text(bytes.size() * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) throw InputError({path}, "this is not text in UTF-8, UTF-16 or cp1252");
  text.resize(text.size() - out_left);
  return text;
}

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
  return read_up_to(path, named_at, std::string::npos);
}

std::string read_text(const std::string& path, const Origin& named_at) {
  std::string text = read_up_to(path, named_at, text_limit);
  if (const char* encoding = encoding_of(text)) text = to_utf8(std::move(text), encoding, path);
  if (text.find('\0') != std::string::npos) throw InputError({path}, "this is not a text file");
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
}

std::string resolve_path(const std::string& name, const std::string& holder) {
  return (std::filesystem::path(holder).parent_path() / name).string();
}

}  // namespace sensorbus
