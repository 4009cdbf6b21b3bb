// Compiles Verilator's output into a shared library. It calls the compiler itself, since make
// would pass file names through a shell.
#pragma once

#include <string>

#include <sensorbus/tlm/core/embedded.h>

namespace sensorbus {
/// The files of shim/, which are compiled with each design.
std::span<const EmbeddedFile> shim_files();
}  // namespace sensorbus

namespace sensorbus::rtl {

/// $CXX, or c++. Throws a ToolError if there is none.
std::string compiler_program();
std::string_view compiler_flags();

/// Builds `folder`/model.so from the files that Verilator left in `folder`.
void compile_model(const std::string& folder);

}  // namespace sensorbus::rtl
