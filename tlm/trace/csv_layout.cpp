#include "csv_layout.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>

#include "readers.h"

namespace sensorbus {
namespace {

using Cells = std::vector<std::string>;

Cells cells_of(std::string_view line) {
  std::vector<std::string_view> cells;
  split_row(line, separator_of(line), cells);
  return {cells.begin(), cells.end()};
}

bool counts_samples(const std::string& heading) {
  const std::string lower = to_lower(heading);
  return lower == "sample" || lower == "samples" || lower == "sample number";
}

// "Time [s]", "time_us", "t (ms)", "microseconds" or "Sample"; not a channel such as "timer".
bool is_time(const std::string& heading) {
  const Cells parts = words(to_lower(heading), " _()[]/");
  if (parts.empty()) return false;
  const bool has_unit = !time_unit_in(heading).empty();
  if (parts.size() == 1 && (parts[0] == "time" || parts[0] == "timestamp")) return true;
  if (parts.size() == 1)
    return (has_unit && parts[0].ends_with("seconds")) || counts_samples(heading);
  return counts_samples(heading) ||
         (has_unit && (parts[0] == "time" || parts[0] == "timestamp" || parts[0] == "t"));
}

long double ns_in(const std::string& unit) {
  return parse_quantity("1e9 " + unit, Dimension::time);
}

}  // namespace

bool CsvPreamble::take(std::string_view line) {
  const std::size_t start = line.find_first_not_of("\" ");
  if (start == std::string_view::npos) return true;
  if (line[start] == ';' || is_comment(line.substr(start)) || line.starts_with("META ")) {
    take_comment(line.substr(start + (line.starts_with("META ") ? 4 : 1)));
    // Some scripts write their headings as a comment, and a semicolon may end an empty first cell.
    const Cells cells = cells_of(line.substr(line[start] == '#' ? start + 1 : 0));
    if (line[start] == ';' && timed_ && cells.size() == headings_.size() && headings_[0].empty() &&
        starts_as_number(cells[1]))
      return false;
    if (timed_ || cells.size() < 2 || std::none_of(cells.begin(), cells.end(), is_time))
      return true;
    headings_ = cells;
    return timed_ = true;
  }
  const Cells cells = cells_of(line);
  const auto first =
      std::find_if(cells.begin(), cells.end(), [](auto& cell) { return !cell.empty(); });
  if (first == cells.end()) return true;
  const bool timed = std::any_of(cells.begin(), cells.end(), is_time);
  // sigrok's channels may be named 0, 1 and so on.
  const bool channels = headings_.empty() && cells == sigrok_channels_;
  const bool described = timed_ || !sigrok_channels_.empty() || (rate_ && !headings_.empty());
  if (!timed && !channels && (starts_as_number(*first) || *first == "X")) return !described;
  if (timed_ && cells.size() <= headings_.size() && !timed) {
    // A row of units. Any other is a damaged first sample.
    const auto time = static_cast<std::size_t>(
        std::find_if(headings_.begin(), headings_.end(), is_time) - headings_.begin());
    if (time >= cells.size() || time_unit_in(cells[time]).empty())
      return std::none_of(cells.begin(), cells.end(),
                          [](auto& cell) { return cell == "0" || cell == "1"; });
    headings_[time] = "time " + time_unit_in(cells[time]);
  } else if (cells.size() > 1 || !timed) {
    headings_ = cells;
    timed_ = timed;
  }
  return true;
}

void CsvPreamble::take_comment(std::string_view comment) {
  const std::size_t colon = comment.find(':');
  if (colon == std::string_view::npos) return;
  const std::string key = replace_all(to_lower(comment.substr(0, colon)), " ", "");
  // A spreadsheet pads the line with separators.
  std::string_view value = comment.substr(colon + 1);
  value = trim(value.substr(0, value.find_last_not_of(",;\t\" ") + 1));
  if (key == "samplerate") rate_ = parse_sample_rate(value);
  if (key.starts_with("channels(")) sigrok_channels_ = split(value, ",;\t");
}

CsvLayout CsvPreamble::layout(std::string_view first_row, const std::string& signal,
                              const std::string& file) const {
  CsvLayout layout{.separator = separator_of(first_row), .from_sigrok = !sigrok_channels_.empty()};
  const Cells first = cells_of(first_row);
  Cells names = headings_;
  // sigrok's headings are units, unless it was asked for labels; and it may write none.
  const auto is_heading = [&](const std::string& name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  const bool labelled = std::all_of(sigrok_channels_.begin(), sigrok_channels_.end(), is_heading);
  if (!labelled) {
    const bool trigger = !names.empty() && names.back() == "Trigger";
    names = sigrok_channels_;
    if (trigger) names.emplace_back();
    if (first.size() == names.size() + 1) {
      names.emplace(names.begin());
      layout.time = 0;
    }
  }
  layout.columns = names.size();
  for (std::string& name : names) {
    if (labelled && is_time(name) && name != signal) name.clear();
  }
  layout.level = channel_named(names, signal, {file});
  // Where each channel has a time column, it stands on the left.
  for (std::size_t i = 0; i < names.size() && labelled; ++i) {
    if (!names[i].empty() || headings_[i].empty() || (layout.time && i > layout.level)) continue;
    if (!layout.time || !counts_samples(headings_[i])) layout.time = i;
  }

  if (layout.time && layout.from_sigrok) {
    find_sigrok_time(layout, *layout.time < first.size() ? first[*layout.time] : "", file);
  } else if (layout.time && !counts_samples(headings_[*layout.time])) {
    const std::string unit = time_unit_in(headings_[*layout.time]);
    if (unit.empty()) {
      throw InputError({file}, fmt::format("the column '{}' has no unit; head it as in 'Time [s]'",
                                           headings_[*layout.time]));
    }
    layout.unit_ns = ns_in(unit);
  } else if (rate_) {
    layout.unit_ns = 1e9L / *rate_;
  } else {
    fail(file);
  }
  return layout;
}

// libsigrok 0.5 adds up a period that it has cut to whole units: 41 ns at 24 MHz, and 2 us at
// 400 kHz. It starts at one period, whereas later releases start at zero and keep true time.
void CsvPreamble::find_sigrok_time(CsvLayout& layout, std::string_view stamp,
                                   const std::string& file) const {
  const std::string unit =
      headings_.empty() ? "" : time_unit_in(headings_[layout.time.value_or(0)]);
  if (!rate_ && unit.empty()) fail(file);
  long double per_second = 1;
  while (rate_ && per_second < *rate_) per_second *= 1000;
  layout.unit_ns = unit.empty() ? 1e9L / per_second : ns_in(unit);
  const std::uint64_t first =
      parse_unsigned(stamp.substr(0, stamp.find_first_of(".,"))).value_or(0);
  // A user who has converted the column has given it another unit.
  if (!rate_ || first == 0 || std::abs(layout.unit_ns * per_second / 1e9L - 1) > 1e-6) return;
  const long double period = std::floor(per_second / *rate_);
  if (first != period) {
    if (period == per_second / *rate_) return;
    throw InputError({file},
                     "its first rows are gone, so it is unclear whether sigrok has cut the period "
                     "of its times; check the whole file");
  }
  layout.unit_ns = 1e9L / *rate_ / period;
  layout.first_stamp = first;
}

void CsvPreamble::fail(const std::string& file) const {
  const auto names_time = [](const std::string& heading) {
    return is_time(heading) && !counts_samples(heading);
  };
  if (std::any_of(headings_.begin(), headings_.end(), names_time) && sigrok_channels_.empty())
    throw InputError({file}, "there is no row of samples below the headings");
  if (rate_) throw InputError({file}, "there is no row of samples below a row of headings");
  const std::string_view needed =
      "a column headed as in 'Time [s]', or a first line such as '; Samplerate: 1 MHz'";
  if (timed_ || !sigrok_channels_.empty())
    throw InputError({file}, fmt::format("its samples have no times; it needs {}", needed));
  throw InputError({file}, fmt::format("this is neither a VCD nor a sigrok .sr file, and as a "
                                       "logic analyser's CSV it needs {}",
                                       needed));
}

}  // namespace sensorbus
