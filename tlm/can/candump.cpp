#include "candump.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::can {
namespace {

constexpr std::string_view example = "(0000000012.345678) can0 123#DEADBEEF";
constexpr std::uint64_t error_report_flag = 0x2000'0000;

// A double would lose the microseconds of a Unix time.
Time parse_stamp(const std::string& word) {
  const bool enclosed = word.size() > 2 && word.front() == '(' && word.back() == ')';
  const std::vector<std::string> parts =
      split(enclosed ? word.substr(1, word.size() - 2) : "", ".,");
  const auto seconds = parse_unsigned(parts.front());
  const auto nanoseconds =
      parse_unsigned(parts.size() == 2 ? (parts.back() + "000000000").substr(0, 9) : "");
  if (!seconds || !nanoseconds || *seconds > 9'000'000'000) {
    throw InputError(fmt::format("'{}' is not a time stamp; a line is like {}", word, example));
  }
  return std::chrono::seconds(*seconds) + Time(*nanoseconds);
}

Frame parse_body(Id id, std::string_view body) {
  Frame frame{id};
  const std::vector<std::string> parts = split(body, "_");
  const std::string& data = parts.front();
  frame.remote = data.starts_with('R') || data.starts_with('r');
  if (!frame.remote) {
    frame.parse_data(data);
  } else if (data.size() > 1) {
    const std::uint64_t length = parse_unsigned(data.substr(1)).value_or(9);
    if (length > 8) throw InputError(fmt::format("'{}' asks for no length from 0 to 8", data));
    frame.dlc = length;
  }
  if (parts.size() == 1) return frame;
  const std::uint64_t dlc = parse_hex(parts.back()).value_or(0);
  if (parts.size() > 2 || frame.dlc != 8 || dlc < 9 || dlc > 15) {
    throw InputError("after a '_' comes a DLC from 9 to F, and only in a frame of 8 bytes");
  }
  frame.dlc = dlc;
  return frame;
}

// Whether its lines are the same with and without decoding, and none is too long to hold.
bool is_plain_text(std::ifstream file) {
  constexpr std::size_t longest_line = 1 << 16;
  std::size_t length = 0;
  char last = '\n';
  for (std::istreambuf_iterator<char> c(file), end; c != end; last = *c, ++c) {
    length = *c == '\n' ? 0 : length + 1;
    const bool ascii = *c != 0 && *c != '\x1A' && static_cast<unsigned char>(*c) < 0x80;
    if (!ascii || (last == '\r' && *c != '\n') || length > longest_line) return false;
  }
  return true;
}

}  // namespace

CandumpLog CandumpLog::open(const std::string& file, const std::string& interface,
                            const Origin& named_at) {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(file, ignored) && is_plain_text(open_input(file, named_at)))
    return {file, interface};
  return {file, interface, std::make_shared<const std::string>(read_text(file, named_at))};
}

CandumpReader::CandumpReader(CandumpLog log) : log_(std::move(log)) {
  if (!log_.text) stream_ = open_input(log_.file);
}

std::optional<LoggedFrame> CandumpReader::next() {
  while (const std::optional<std::string_view> line = next_line()) {
    ++line_number_;
    try {
      if (std::optional<LoggedFrame> logged = read(trim(*line))) return logged;
    } catch (const InputError& error) {
      throw InputError({log_.file, line_number_}, error.what());
    }
  }
  if (interfaces_.empty()) throw InputError({log_.file}, "this log holds no frame");
  if (!log_.interface.empty() && !interfaces_.contains(log_.interface)) {
    throw InputError({log_.file},
                     fmt::format("there is no interface '{}'; the log has {}", log_.interface,
                                 first_few({interfaces_.begin(), interfaces_.end()})));
  }
  return std::nullopt;
}

std::optional<std::string_view> CandumpReader::next_line() {
  if (!log_.text) {
    if (std::getline(stream_, line_)) return line_;
    if (stream_.bad()) throw InputError({log_.file}, "cannot read this file to its end");
    return std::nullopt;
  }
  const std::string_view text = *log_.text;
  if (position_ >= text.size()) return std::nullopt;
  const std::string_view line = text.substr(position_, text.find('\n', position_) - position_);
  position_ += line.size() + 1;
  return line;
}

std::optional<LoggedFrame> CandumpReader::read(std::string_view line) {
  const std::vector<std::string> parts = words(replace_all(line, "\u00A0", " "));
  if (parts.empty() || parts.front().starts_with('#')) return std::nullopt;
  // Newer logs end a line with R or T, for received or transmitted.
  const bool directed = parts.size() == 4 && (parts[3] == "R" || parts[3] == "T");
  if ((parts.size() != 3 && !directed) || parts[2].find('#') == std::string::npos) {
    throw InputError(
        fmt::format("this is not a line of a candump log, as `candump -l` writes: {}", example));
  }
  const Time time = parse_stamp(parts[0]);
  interfaces_.insert(parts[1]);
  if (log_.interface.empty() && interfaces_.size() > 1) {
    throw InputError(
        fmt::format("the log holds more than one bus; choose one, as in replay = {{ file = "
                    "\"...\", interface = \"{}\" }}",
                    parts[1]));
  }
  if (!log_.interface.empty() && parts[1] != log_.interface) return std::nullopt;
  return read_frame(time, parts[2]);
}

std::optional<LoggedFrame> CandumpReader::read_frame(Time time, std::string_view text) {
  const std::string_view digits = text.substr(0, text.find('#'));
  const std::string_view body = text.substr(digits.size() + 1);
  if (digits.size() == 8 && parse_hex(digits).value_or(0) >> 29 == error_report_flag >> 29) {
    ++error_reports_;
    return std::nullopt;
  }
  const Id id = Id::parse(digits);
  if (digits.size() != (id.extended ? 8 : 3)) {
    throw InputError(fmt::format(
        "the id {} is out of range; it has three digits up to 7FF, or eight if extended", digits));
  }
  if (body.starts_with('#')) {
    if (fd_words_.insert(id.word()).second) fd_ids_.push_back(id);
    return std::nullopt;
  }
  if (!first_) first_ = last_ = time;
  // Drivers stamp frames a little out of order; more than that is two logs joined.
  if (time < last_ - 1s) throw InputError("the time goes back by over a second");
  last_ = std::max(last_, time);
  return LoggedFrame{last_ - *first_, parse_body(id, body)};
}

void CandumpWriter::write(Time time, const Frame& frame) {
  const auto microseconds = time / 1us;
  file_ << fmt::format("({:010}.{:06}) can0 {}\n", microseconds / 1'000'000,
                       microseconds % 1'000'000, frame.text());
}

void CandumpWriter::finish() {
  file_.close();
  if (!file_) throw ToolError(fmt::format("cannot write '{}': {}", path_, std::strerror(errno)));
}

}  // namespace sensorbus::can
