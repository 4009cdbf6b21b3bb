// The log format of can-utils: `(0000000012.345678) can0 123#DEADBEEF`.
#pragma once

#include <fstream>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/units.h>

#include "frame.h"

namespace sensorbus::can {

struct LoggedFrame {
  Time time{};  ///< from the first frame
  Frame frame;
};

/// A log that can be read any number of times.
struct CandumpLog {
  std::string file;
  std::string interface;  ///< only its lines are read; without one, the log must hold only one
  std::shared_ptr<const std::string> text;  ///< null if the file itself is read

  /// A file of plain ASCII is left on the disk. Any other, or a pipe, is decoded into `text`.
  static CandumpLog open(const std::string& file, const std::string& interface,
                         const Origin& named_at);
};

/// Reads a log frame by frame.
class CandumpReader {
 public:
  explicit CandumpReader(CandumpLog log);

  /// None at the end. Throws an InputError that names the line.
  std::optional<LoggedFrame> next();

  /// So far: of the CAN FD frames, which are left out.
  const std::vector<Id>& fd_ids() const { return fd_ids_; }
  /// So far: a driver's, which are no frames.
  std::uint64_t error_reports() const { return error_reports_; }

 private:
  std::optional<std::string_view> next_line();
  std::optional<LoggedFrame> read(std::string_view line);
  std::optional<LoggedFrame> read_frame(Time time, std::string_view text);

  CandumpLog log_;
  std::ifstream stream_;
  std::string line_;
  std::size_t position_ = 0;  ///< in the log's `text`
  long line_number_ = 0;
  std::set<std::string> interfaces_;
  std::vector<Id> fd_ids_;
  std::set<std::uint32_t> fd_words_;
  std::uint64_t error_reports_ = 0;
  std::optional<Time> first_;
  Time last_{};
};

/// Writes frames as they come, on the interface can0.
class CandumpWriter {
 public:
  explicit CandumpWriter(const std::string& path) : path_(path), file_(path) {}

  void write(Time time, const Frame& frame);
  /// Throws a ToolError if anything could not be written.
  void finish();

 private:
  std::string path_;
  std::ofstream file_;
};

}  // namespace sensorbus::can
