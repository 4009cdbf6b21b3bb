// The one place where users' files are opened and their text is decoded.
#pragma once

#include <fstream>
#include <set>
#include <string>

#include "error.h"

namespace sensorbus {

/// Opens a file for streaming. `named_at` is where the user named it, for the error.
std::ifstream open_input(const std::string& path, const Origin& named_at = {});

/// The bytes of a file.
std::string read_file(const std::string& path, const Origin& named_at = {});

/// A text file of up to 64 MiB as UTF-8 with \n line ends. It may be UTF-8, UTF-16 or cp1252.
std::string read_text(const std::string& path, const Origin& named_at = {});

/// While one exists, it lists the files that are opened.
class OpenedFiles {
 public:
  OpenedFiles();
  ~OpenedFiles();
  OpenedFiles(const OpenedFiles&) = delete;
  OpenedFiles& operator=(const OpenedFiles&) = delete;

  std::set<std::string> paths;
};

/// `name` as written inside the file `holder`: relative to that file's folder.
std::string resolve_path(const std::string& name, const std::string& holder);

}  // namespace sensorbus
