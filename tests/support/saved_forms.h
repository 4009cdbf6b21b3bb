// One text as editors, Windows and spreadsheets save it.
#pragma once

#include <string>
#include <vector>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus {

struct SavedForm {
  std::string name;
  std::string bytes;
};

/// `text` is UTF-8 with no character above U+00FF, so that each has the same code in all of them.
inline std::vector<SavedForm> saved_forms(const std::string& text) {
  std::string cp1252;
  const std::string crlf = replace_all(text, "\n", "\r\n");
  for (std::size_t at = 0; at < crlf.size(); ++at) {
    const bool pair = (crlf[at] & 0x80) != 0;
    cp1252 += pair ? static_cast<char>((crlf[at] & 3) << 6 | (crlf[at + 1] & 0x3F)) : crlf[at];
    at += pair ? 1 : 0;
  }
  std::string little;
  std::string big;
  for (const char c : cp1252) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {{"a byte-order mark", "\uFEFF" + text}, {"CRLF and Ctrl-Z", crlf + "\x1A"},
          {"CR", replace_all(text, "\n", "\r")},  {"cp1252", cp1252},
          {"UTF-16LE", "\xFF\xFE" + little},      {"UTF-16LE with no mark", little},
          {"UTF-16BE", "\xFE\xFF" + big}};
}

}  // namespace sensorbus
