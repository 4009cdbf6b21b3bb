// RTL that is saved in a form which Verilator or GHDL would misread, such as UTF-16.
#pragma once

#include <string>
#include <vector>

namespace sensorbus::rtl {

/// The file itself; or, if the tool would misread that, a decoded copy in the cache.
std::string plain_verilog(const std::string& path);
std::string plain_vhdl(const std::string& path);

/// For a file that Verilator found by itself, and whose text it drops if it is UTF-16. Throws an
/// InputError if it would need a copy.
void expect_plain_verilog(const std::string& path);
/// After Verilator has failed, perhaps for that reason: a line for each such header in its folders.
std::string note_on_headers(const std::vector<std::string>& arguments);

}  // namespace sensorbus::rtl
