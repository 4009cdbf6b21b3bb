// What the lines above the first sample of a logic analyser's CSV say about its columns.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sensorbus {

struct CsvLayout {
  char separator = ',';
  std::size_t columns = 0;
  std::size_t level = 0;
  std::optional<std::size_t> time;  ///< without one, each row is a sample
  long double unit_ns = 0;          ///< of the time column, or of a row
  /// sigrok stamps each row, with no two alike, so a repeat shows that it knew no sample rate.
  bool from_sigrok = false;
  std::uint64_t first_stamp = 0;  ///< what sigrok writes for the time zero
};

class CsvPreamble {
 public:
  /// Whether the line belongs above the samples: a comment, a title, headings or units.
  bool take(std::string_view line);
  /// Throws an InputError that names the cause, or lists the channels.
  CsvLayout layout(std::string_view first_row, const std::string& signal,
                   const std::string& file) const;
  /// Why no sample was found.
  [[noreturn]] void fail(const std::string& file) const;

 private:
  void take_comment(std::string_view comment);
  void find_sigrok_time(CsvLayout& layout, std::string_view stamp, const std::string& file) const;

  std::optional<double> rate_;
  std::vector<std::string> sigrok_channels_;
  std::vector<std::string> headings_;
  bool timed_ = false;  ///< one of the headings is a time's
};

}  // namespace sensorbus
