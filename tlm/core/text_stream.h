// Decodes a user's text file as it is read, in constant memory. The file may be a pipe.
#pragma once

#include <fstream>
#include <string>
#include <string_view>

#include "error.h"

namespace sensorbus {

/// "UTF-16LE" and the like, if the first bytes of a file show such an encoding; or else null.
const char* wide_encoding_of(std::string_view start);

/// Gives UTF-8 with \n line ends and no byte-order mark. The file may be UTF-16 or UTF-32; in any
/// other, a line that is not UTF-8 is taken for cp1252. Throws an InputError if it is not text.
class TextStream : public std::streambuf {
 public:
  explicit TextStream(const std::string& path, const Origin& named_at = {});

  const std::string& path() const { return path_; }
  /// The file's first bytes as they are. Valid until text is taken.
  std::string_view magic() const { return raw_; }
  /// The next piece of the text, which stays to be taken. Empty only at the end.
  std::string_view peek();
  /// The same, and takes it. Valid until the next call.
  std::string_view take();

 private:
  int_type underflow() override;
  void read_block();
  void decode();
  void end_lines();

  std::string path_;
  std::ifstream file_;
  std::string raw_;  ///< read, and not yet decoded
  std::string text_;
  const char* wide_ = nullptr;
  bool at_start_ = true;
  bool after_return_ = false;
};

}  // namespace sensorbus
