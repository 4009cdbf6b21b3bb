// The words of a VCD file, and what its header says about one signal.
#pragma once

#include <string>
#include <vector>

#include <sensorbus/tlm/core/text_stream.h>

namespace sensorbus {

class VcdWords {
 public:
  explicit VcdWords(TextStream& text) : text_(text) {}

  /// Empty at the end of the file. Valid until the next call.
  const std::string& next();
  /// The first `keep` of the words before the next `$end`.
  std::vector<std::string> until_end(const std::string& keyword, std::size_t keep = 8);

  const std::string& path() const { return text_.path(); }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError({path(), line_}, cause);
  }

 private:
  TextStream& text_;
  std::string word_;
  long line_ = 1;
};

struct VcdSignal {
  std::string code;
  std::uint64_t bit = 0;    ///< counted from the right of a vector's value
  long double step_ns = 0;  ///< the file's timescale
};

/// Reads up to `$enddefinitions`. Throws an InputError that lists the signals, if it is not there.
VcdSignal read_vcd_header(VcdWords& words, const std::string& signal);

}  // namespace sensorbus
