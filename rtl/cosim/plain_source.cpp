#include "plain_source.h"

#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text_stream.h>

#include "build_cache.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;

std::string bytes_of(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) ? read_file(path) : "";
}

// What is wrong with these bytes for either tool; or "".
std::string_view flaw_of(std::string_view bytes) {
  if (const char* encoding = wide_encoding_of(bytes)) return encoding;
  const bool returns_only =
      bytes.find('\n') == std::string_view::npos && bytes.find('\r') != std::string_view::npos;
  if (bytes.ends_with('\x1A')) return "text that ends with Ctrl-Z";
  return returns_only ? "text whose lines end with CR alone" : "";
}

// Under its own name, because the tools go by the extension.
std::string cached(const std::string& path, const std::string& text) {
  const fs::path folder = fs::path(cache_folder()) / Fingerprint().add(text).hex();
  const fs::path copy = folder / fs::path(path).filename();
  if (!fs::exists(copy)) {
    const ScratchFolder scratch(cache_folder());
    write_file(scratch.file("copy"), text);
    fs::create_directories(folder);
    fs::rename(scratch.file("copy"), copy);
  }
  return copy;
}

}  // namespace

std::string plain_verilog(const std::string& path) {
  const std::string bytes = bytes_of(path);
  if (flaw_of(bytes).empty()) return path;
  // So that Verilator's messages name the user's file.
  const bool nameable = path.find_first_of("\"\\\n") == std::string::npos;
  return cached(path, (nameable ? fmt::format("`line 1 \"{}\" 0\n", path) : "") + read_text(path));
}

std::string plain_vhdl(const std::string& path) {
  const std::string bytes = bytes_of(path);
  return flaw_of(bytes).empty() && !bytes.starts_with("\uFEFF") ? path
                                                                : cached(path, read_text(path));
}

void expect_plain_verilog(const std::string& path) {
  const std::string_view flaw = flaw_of(bytes_of(path));
  if (flaw.empty()) return;
  throw InputError({path}, fmt::format("this file is {}, which Verilator cannot include; save it "
                                       "as UTF-8, with LF or CRLF",
                                       flaw));
}

std::string note_on_headers(const std::vector<std::string>& arguments) {
  std::string notes;
  for (const std::string& argument : arguments) {
    if (!argument.starts_with("-I")) continue;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(argument.substr(2), ignored)) {
      const fs::path& file = entry.path();
      try {
        if (file.extension() == ".vh" || file.extension() == ".svh") expect_plain_verilog(file);
      } catch (const InputError& error) {
        notes += fmt::format("\n{}", error.what());
      }
    }
  }
  return notes;
}

}  // namespace sensorbus::rtl
