#include "logbook.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::onewire {
namespace {

// A year has millions of rows, and fmt would take longer over each than the bus does.
void append(std::string& row, double number) {
  // No sensor has finer steps, so this drops only the noise of the arithmetic.
  if (std::abs(number) < 1e9) number = std::round(number * 1e6) / 1e6;
  std::array<char, 64> digits{};
  row.append(digits.data(),
             std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed).ptr);
}

void append_cell(std::string& row, std::string_view text) {
  (row += ',') += text;
}

void append_cell(std::string& row, std::optional<double> number) {
  row += ',';
  if (number) append(row, *number);
}

}  // namespace

void Logbook::write_to(const std::string& folder) {
  stem_ = folder + "/" + file_name_for(result_.name);
  for (const DeviceEntry& device : result_.devices) names_.push_back(csv_text(device.name));
  readings_.emplace(stem_ + ".readings.csv")
      .write("time_s,device,value,unit,truth,value2,unit2,supply_v\n");
}

bool Logbook::record(std::string_view name, const Reading& reading) {
  if (readings_) {
    const bool two = reading.values.size() > 1;
    row_.clear();
    append(row_, to_seconds(reading.time));
    append_cell(row_, name);
    append_cell(row_, reading.value());
    append_cell(row_, reading.values.front().unit);
    append_cell(row_, reading.truth);
    append_cell(row_, two ? std::optional(reading.values[1].number) : std::nullopt);
    append_cell(row_, two ? reading.values[1].unit : "");
    append_cell(row_, reading.supply ? std::optional(reading.supply->value) : std::nullopt);
    readings_->write(row_ += '\n');
  }
  if (result_.readings.size() < BusResult::most_listed) {
    result_.readings.push_back(reading);
    return true;
  }
  ++result_.readings_left_out;
  return false;
}

void Logbook::add_overheard(const Reading& reading) {
  if (!record(reading.device, reading)) last_overheard_.insert_or_assign(reading.rom, reading);
}

void Logbook::add(std::size_t device, Reading reading) {
  record(readings_ ? std::string_view(names_[device]) : "", reading);
  ReadingTotals& totals = result_.devices[device].readings;
  totals.least = totals.count == 0 ? reading.value() : std::min(totals.least, reading.value());
  totals.most = totals.count == 0 ? reading.value() : std::max(totals.most, reading.value());
  ++totals.count;
  totals.last = std::move(reading);
}

void Logbook::add(RawRead read) {
  if (!stem_.empty()) {
    if (!raw_reads_) raw_reads_.emplace(stem_ + ".raw_reads.csv").write("time_s,bytes\n");
    row_.clear();
    append(row_, to_seconds(read.time));
    append_cell(row_, hex_bytes(read.bytes));
    raw_reads_->write(row_ += '\n');
  }
  if (result_.raw_reads.size() < BusResult::most_listed) {
    result_.raw_reads.push_back(std::move(read));
  } else {
    ++result_.raw_reads_left_out;
  }
}

void Logbook::finish() {
  const auto listed = std::ssize(result_.readings);
  for (const auto& [rom, reading] : last_overheard_) result_.readings.push_back(reading);
  std::sort(result_.readings.begin() + listed, result_.readings.end(),
            [](const Reading& a, const Reading& b) { return a.time < b.time; });
  result_.readings_left_out -= std::exchange(last_overheard_, {}).size();
  if (readings_) readings_->close();
  if (raw_reads_) raw_reads_->close();
}

}  // namespace sensorbus::onewire
