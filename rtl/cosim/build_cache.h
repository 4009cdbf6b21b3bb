// The folder of built designs, shared by all of a user's runs, parallel ones too.
#pragma once

#include <string>
#include <string_view>

namespace sensorbus::rtl {

/// $SENSORBUS_CACHE, or `sensorbus` in the user's cache folder. It is made if need be.
std::string cache_folder();

/// Where the `GeneratedCode` of a library in the cache is kept.
std::string code_file_of(const std::string& library);

/// A name for a sequence of texts: 128-bit FNV-1a.
class Fingerprint {
 public:
  Fingerprint& add(std::string_view text);
  /// Adds a program's real path, size and date, which change with its version.
  Fingerprint& add_program(const std::string& path);
  std::string hex() const;

 private:
  __extension__ using Wide = unsigned __int128;
  Wide state_ = Wide{0x6C62272E07BB0142} << 64 | 0x62B821756295C58D;
};

/// While it lives, no other process holds the lock of the same name.
class CacheLock {
 public:
  explicit CacheLock(const std::string& name);
  ~CacheLock();
  CacheLock(const CacheLock&) = delete;
  CacheLock& operator=(const CacheLock&) = delete;

 private:
  int descriptor_;
};

}  // namespace sensorbus::rtl
