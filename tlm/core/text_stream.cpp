#include "text_stream.h"

#include <algorithm>
#include <cerrno>
#include <iconv.h>
#include <utility>

#include <fmt/core.h>

#include "input_file.h"
#include "text.h"

namespace sensorbus {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t block_size = 1U << 16;

bool is_ascii(char c) {
  return static_cast<unsigned char>(c) < 0x80;
}

bool is_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = is_ascii(text[at]) ? 1 : utf8_length(text.substr(at));
    if (length == 0) return false;
    at += length;
  }
  return true;
}

// Returns how many bytes it used: a character that is cut off waits for the rest. One that the
// encoding lacks becomes U+FFFD, which is harmless in a comment and is refused in a value.
std::size_t convert(std::string_view bytes, std::string_view encoding, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", std::string(encoding).c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw ToolError(fmt::format("this system cannot convert {} text", encoding));
  }
  const std::size_t unit = encoding == "CP1252" ? 1 : encoding.starts_with("UTF-16") ? 2 : 4;
  std::size_t in_left = bytes.size();
  std::size_t out_left = bytes.size() * 3;
  text.resize(text.size() + out_left);
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data() + text.size() - out_left;
  while (iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno == EILSEQ) {
    out = std::copy_n("\uFFFD", 3, out);
    out_left -= 3;
    in += unit;
    in_left -= unit;
  }
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return bytes.size() - in_left;
}

// By the line, for a file that two editors have saved may hold both encodings.
void convert_narrow(std::string_view bytes, std::string& text) {
  if (is_utf8(bytes)) {
    text += bytes;
    return;
  }
  while (!bytes.empty()) {
    const std::string_view line =
        bytes.substr(0, std::min(bytes.find_first_of("\r\n"), bytes.size()) + 1);
    is_utf8(line) ? void(text += line) : void(convert(line, "CP1252", text));
    bytes.remove_prefix(line.size());
  }
}

// So that no character is cut in two, nor a line of ordinary length.
std::size_t whole_length(std::string_view bytes) {
  const std::size_t line_end = bytes.find_last_of("\r\n");
  if (line_end != std::string_view::npos) return line_end + 1;
  for (std::size_t back = 1; back <= 4; ++back) {
    if ((bytes[bytes.size() - back] & 0xC0) != 0x80) return bytes.size() - back;
  }
  return bytes.size();
}

std::string_view what_else(std::string_view start) {
  constexpr std::pair<std::string_view, std::string_view> kinds[] = {
      {"PK\3\4", "a zip archive or a spreadsheet; save it as text or CSV"},
      {"\xD0\xCF\x11\xE0", "a spreadsheet or another Office document; save it as text or CSV"},
      {"\x1F\x8B", "compressed with gzip; unpack it"},
      {"<SALEAE>", "Saleae's binary export; export it as CSV"},
      {"\0\0\0\0\0\0\0\1\x49"sv, "an FST waveform; GTKWave's fst2vcd converts it"}};
  for (const auto& [magic, kind] : kinds) {
    if (start.starts_with(magic)) return kind;
  }
  return "";
}

}  // namespace

const char* wide_encoding_of(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.size() < 2) return nullptr;
  if (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)) return "UTF-16BE";
  return nullptr;
}

TextStream::TextStream(const std::string& path, const Origin& named_at)
    : path_(path), file_(open_input(path, named_at)) {
  read_block();
  wide_ = wide_encoding_of(raw_);
}

std::string_view TextStream::peek() {
  sgetc();
  return {gptr(), static_cast<std::size_t>(egptr() - gptr())};
}

std::string_view TextStream::take() {
  const std::string_view text = peek();
  setg(eback(), egptr(), egptr());
  return text;
}

TextStream::int_type TextStream::underflow() {
  text_.clear();
  while (text_.empty() && !(raw_.empty() && file_.eof())) {
    decode();
    end_lines();
    read_block();
  }
  setg(text_.data(), text_.data(), text_.data() + text_.size());
  return text_.empty() ? traits_type::eof() : traits_type::to_int_type(text_.front());
}

void TextStream::read_block() {
  if (file_.eof()) return;
  const std::size_t kept = raw_.size();
  raw_.resize(kept + block_size);
  file_.read(raw_.data() + kept, block_size);
  raw_.resize(kept + static_cast<std::size_t>(file_.gcount()));
  if (file_.bad()) throw InputError({path_}, "cannot read this file to its end");
}

void TextStream::decode() {
  if (at_start_ && !what_else(raw_).empty())
    throw InputError({path_}, fmt::format("this is not a text file: it is {}", what_else(raw_)));
  if (at_start_ && raw_.starts_with("\uFEFF")) raw_.erase(0, 3);
  if (wide_ != nullptr) {
    raw_.erase(0, convert(raw_, wide_, text_));
    if (file_.eof() && !raw_.empty())
      throw InputError({path_}, fmt::format("this {} text ends inside a character", wide_));
  } else {
    const std::size_t length = file_.eof() ? raw_.size() : whole_length(raw_);
    convert_narrow(std::string_view(raw_).substr(0, length), text_);
    raw_.erase(0, length);
  }
  if (text_.find('\0') != std::string::npos)
    throw InputError({path_}, "this is not a text file: it holds a zero byte");
  if (std::exchange(at_start_, false) && text_.starts_with("\uFEFF")) text_.erase(0, 3);
  // DOS's `copy` ends a file with Ctrl-Z.
  if (file_.eof() && text_.ends_with('\x1A')) text_.pop_back();
}

void TextStream::end_lines() {
  if (!after_return_ && text_.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (const char c : text_) {
    if (!std::exchange(after_return_, c == '\r') || c != '\n') text_[kept++] = c == '\r' ? '\n' : c;
  }
  text_.resize(kept);
}

}  // namespace sensorbus
