// The one place where users' files are opened.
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

/// A whole text file, as a TextStream decodes it.
std::string read_text(const std::string& path, const Origin& named_at = {},
                      std::size_t most_mib = 64);

/// While one exists, it lists the files that are opened.
class OpenedFiles {
 public:
  OpenedFiles();
  ~OpenedFiles();
  OpenedFiles(const OpenedFiles&) = delete;
  OpenedFiles& operator=(const OpenedFiles&) = delete;

  std::set<std::string> paths;
};

/// `name` as written inside the file `holder`: relative to that file's folder. Windows'
/// backslashes part folders too.
std::string resolve_path(const std::string& name, const std::string& holder);

}  // namespace sensorbus
