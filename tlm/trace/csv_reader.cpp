// A logic analyser's CSV: a row for each change or for each sample, and a column for each channel.
#include <charconv>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "csv_layout.h"
#include "readers.h"

namespace sensorbus {
namespace {

constexpr std::size_t longest_line = 1U << 16;
constexpr long most_lines_above = 1000;

class Lines {
 public:
  explicit Lines(TextStream& text) : text_(text) {}

  // Valid until the next call.
  std::optional<std::string_view> next() {
    ++number;
    joined_.clear();
    while (true) {
      const std::size_t end = rest_.find('\n');
      const std::string_view part = rest_.substr(0, end);
      if (joined_.size() + part.size() > longest_line)
        throw InputError({text_.path(), number}, "this line is over the limit of 64 KiB");
      if (end != std::string_view::npos) {
        rest_.remove_prefix(end + 1);
        return joined_.empty() ? part : joined_ += part;
      }
      joined_ += part;
      throw_if_interrupted();
      if ((rest_ = text_.take()).empty())
        return joined_.empty() ? std::nullopt : std::optional<std::string_view>(joined_);
    }
  }

  long number = 0;

 private:
  TextStream& text_;
  std::string_view rest_;
  std::string joined_;
};

char level_in(std::string_view cell) {
  if (cell.size() == 1 && cell != "-" && Levels::is_value(cell[0])) return cell[0];
  // A spreadsheet or pandas may write 1.0.
  const bool whole = cell.size() > 2 && (cell[1] == '.' || cell[1] == ',') &&
                     cell.find_first_not_of('0', 2) == std::string_view::npos;
  if (whole && (cell[0] == '0' || cell[0] == '1')) return cell[0];
  throw InputError(
      fmt::format("'{}' is not a logic level (0, 1, x or z); export the digital "
                  "channels, each in a column of its own",
                  cell.substr(0, 40)));
}

// Throws an InputError without an origin.
class Rows {
 public:
  Rows(const CsvLayout& layout, const LevelSink& sink) : layout_(layout), levels_(sink) {}

  void read(std::string_view line) {
    split_row(line, layout_.separator, cells_);
    if (cells_.empty() || line.starts_with("; ") || is_comment(line)) return;
    const std::size_t last = std::max(layout_.level, layout_.time.value_or(0));
    const auto blank = [&](std::size_t i) { return i >= cells_.size() || cells_[i].empty(); };
    // Where each channel has its own time column, some end before the others.
    if (layout_.time && blank(*layout_.time) && blank(layout_.level) && layout_.columns > 3) return;
    if (cells_.size() > layout_.columns || cells_.size() <= last) {
      throw InputError(fmt::format("this row has {}, and the table {}",
                                   counted(cells_.size(), "cell"),
                                   counted(layout_.columns, "column")));
    }
    const char value = level_in(cells_[layout_.level]);
    const long double stamp = layout_.time ? stamp_in(cells_[*layout_.time]) : rows_;
    const bool changed = std::exchange(value_, value) != value;
    if (rows_++ == 0) {
      start_at(stamp);
    } else {
      check_order(stamp, changed);
    }
    stamp_ = stamp;
    if ((stamp - zero_) * layout_.unit_ns > latest_ns)
      throw InputError("this time is out of range");
    if (!changed) return;
    levels_.advance((stamp - zero_) * layout_.unit_ns);
    levels_.set(value);
  }

  CaptureSummary finish() {
    // A sample lasts until the next would be taken.
    const long double last = layout_.time ? layout_.first_stamp : 1;
    levels_.advance(std::min((stamp_ + last - zero_) * layout_.unit_ns, latest_ns));
    return levels_.finish();
  }

 private:
  // Times before a trigger are negative, and some loggers count from 1970.
  void start_at(long double stamp) {
    constexpr long double a_year_ns = 3.2e16L;
    zero_ = stamp < 0 || stamp * layout_.unit_ns > a_year_ns ? stamp : layout_.first_stamp;
  }

  void check_order(long double stamp, bool changed) {
    if (stamp < stamp_) throw InputError("time runs backwards");
    if (stamp > stamp_) {
      changes_at_stamp_ = 0;
    } else if (layout_.from_sigrok) {
      throw InputError("the time stands still; export it again without sigrok's time column");
    }
    if (changed && ++changes_at_stamp_ > 1) {
      throw InputError(
          "the level changes twice at one time, so the times have lost digits, as "
          "they do in a spreadsheet; check the analyser's own export");
    }
  }

  long double stamp_in(std::string_view cell) {
    const char* const end = cell.data() + cell.size();
    double plain = 0;
    const auto [stop, error] = std::from_chars(cell.data(), end, plain);
    const bool exact = std::abs(plain) < 1e6 || (std::abs(plain) < 1e15 && parse_unsigned(cell));
    if (stop == end && error == std::errc{} && exact) return plain;
    if (cell.find(':') != std::string_view::npos) {
      throw InputError(
          fmt::format("'{}' is a date or a time of day; export the times in seconds, "
                      "and not as ISO 8601",
                      cell.substr(0, 40)));
    }
    // One comma that cannot part thousands settles the rest.
    const std::string pointed = replace_all(cell, ",", ".");
    plain = parse_number(decimal_comma_ ? pointed : cell);
    decimal_comma_ = decimal_comma_ || pointed != cell;
    if (std::abs(plain) < 1e6) return plain;
    // A double would lose the microseconds of a Unix time.
    long double precise = plain;
    std::from_chars(pointed.data(), pointed.data() + pointed.size(), precise);
    return precise;
  }

  CsvLayout layout_;
  Levels levels_;
  std::vector<std::string_view> cells_;
  std::uint64_t rows_ = 0;
  long double zero_ = 0;
  long double stamp_ = 0;
  char value_ = 0;
  int changes_at_stamp_ = 0;
  bool decimal_comma_ = false;
};

}  // namespace

CaptureSummary read_csv(TextStream& text, const std::string& signal, const LevelSink& sink) {
  Lines lines(text);
  CsvPreamble preamble;
  std::optional<std::string_view> line;
  while ((line = lines.next()) && lines.number <= most_lines_above && preamble.take(*line))
    continue;
  if (!line || lines.number > most_lines_above) preamble.fail(text.path());
  Rows rows(preamble.layout(*line, signal, text.path()), sink);
  for (; line; line = lines.next()) {
    try {
      rows.read(*line);
    } catch (const InputError& error) {
      throw InputError({text.path(), lines.number}, error.what());
    }
  }
  return rows.finish();
}

}  // namespace sensorbus
