#include <fmt/core.h>

#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "readers.h"
#include "vcd_header.h"

namespace sensorbus {
namespace {

// A vector's value leaves out its leading zeros, and all but one leading x or z.
char bit_of(std::string_view digits, std::uint64_t bit) {
  if (digits.empty()) return '?';
  if (bit < digits.size()) return digits[digits.size() - 1 - bit];
  return digits.front() == '1' ? '0' : digits.front();
}

}  // namespace

CaptureSummary read_vcd(TextStream& text, const std::string& signal, const LevelSink& sink) {
  VcdWords words(text);
  const VcdSignal wanted = read_vcd_header(words, signal);
  Levels levels(sink);
  std::uint64_t last_stamp = 0;
  for (std::string_view word; !(word = words.next()).empty();) {
    const char lead = word.front();
    if (lead == '#') {
      const auto stamp = parse_unsigned(word.substr(1));
      if (!stamp || *stamp * wanted.step_ns > latest_ns) {
        words.fail(fmt::format("cannot read the time '{}'", word.substr(0, 40)));
      }
      if (*stamp < last_stamp) words.fail(fmt::format("time runs backwards at '{}'", word));
      levels.advance(*stamp * wanted.step_ns);
      last_stamp = *stamp;
      throw_if_interrupted();
    } else if (Levels::is_value(lead)) {
      if (word.substr(1) == wanted.code) levels.set(bit_of(word.substr(0, 1), wanted.bit));
    } else if (word == "$comment") {
      words.until_end("$comment", 0);
    } else if (std::string_view("bBrRsS").find(lead) != std::string_view::npos) {
      const char value = lead == 'b' || lead == 'B' ? bit_of(word.substr(1), wanted.bit) : '?';
      if (words.next() != wanted.code) continue;
      if (!Levels::is_value(value))
        words.fail(fmt::format("this value of '{}' is no logic level", signal));
      levels.set(value);
    } else if (lead != '$') {
      words.fail(fmt::format("'{}' is neither a time nor a value", word.substr(0, 40)));
    }
  }
  return levels.finish();
}

}  // namespace sensorbus
