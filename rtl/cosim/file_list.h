// A simulator's `-f` list. We read it for Verilator, which takes no byte-order mark, no UTF-16, no
// backslash between folders and no path with a space outside quotes.
#pragma once

#include <string>
#include <vector>

namespace sensorbus::rtl {

struct ListedArgument {
  std::string text;
  bool is_source = false;
};

/// The list's arguments, and those of the lists that it names. Paths start from the list's folder,
/// but within a nested `-f` from `folder`, where Verilator runs. Throws an InputError.
std::vector<ListedArgument> read_file_list(const std::string& path, const std::string& folder);

}  // namespace sensorbus::rtl
