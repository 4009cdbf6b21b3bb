#include "compiler.h"

#include <cstdlib>
#include <filesystem>
#include <future>
#include <vector>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "build_cache.h"
#include "verilator.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;
using Arguments = std::vector<std::string>;

void compile(Arguments command, const Arguments& more, const std::string& folder) {
  command.insert(command.end(), more.begin(), more.end());
  const ProgramOutcome outcome = run_program(command, folder);
  if (outcome.status != 0) {
    throw ToolError("the C++ compiler failed on Verilator's output:\n" +
                    outcome.output.substr(0, 4000));
  }
}

// Hidden symbols keep two loaded designs from sharing Verilator's singletons. And the optimiser
// must not remove an endless loop, or a design that hangs would pass.
constexpr std::string_view flags =
    "-std=c++20 -fPIC -fvisibility=hidden -fno-finite-loops -w -DVL_TIME_CONTEXT "
    "-DVL_USER_FINISH -DVL_USER_STOP -DVL_USER_FATAL";

Arguments base_command() {
  const std::string include = verilator_include_folder();
  Arguments command = words(flags);
  command.insert(command.begin(), {compiler_program(), "-I" + include, "-I" + include + "/vltstd"});
  return command;
}

// Verilator's run-time library takes longer to compile than a small design, so its parts are kept.
// Only the scheduler of delays runs often enough to be worth optimising.
std::string runtime_object(const Arguments& command, const std::string& part,
                           const std::string& folder) {
  const std::string level = part == "verilated_timing" ? "-O2" : "-O0";
  Fingerprint key;
  key.add_program(verilator_program()).add_program(command.front());
  const std::string name = key.add(join(command, "\n")).add(part).add(level).hex();
  std::string object = cache_folder() + "/" + name + ".o";
  const CacheLock lock(name);
  if (fs::exists(object)) return object;
  write_file(fmt::format("{}/part_{}.cpp", folder, part), fmt::format("#include <{}.cpp>\n", part));
  compile(command, {level, "-c", "part_" + part + ".cpp"}, folder);
  fs::rename(fmt::format("{}/part_{}.o", folder, part), object);
  return object;
}

}  // namespace

std::string compiler_program() {
  const char* chosen = std::getenv("CXX");
  for (const char* name : {chosen != nullptr && *chosen != '\0' ? chosen : "c++", "g++"}) {
    if (std::string path = find_program(name); !path.empty()) return path;
  }
  throw ToolError("RTL needs a C++ compiler, and there is no c++ on the PATH");
}

std::string_view compiler_flags() {
  return flags;
}

void compile_model(const std::string& folder) {
  // The makefile fragment lists the generated classes and the run-time parts that they need.
  std::string unity;
  Arguments runtime_parts;
  Arguments model_flags = {"-O2", "-c", "model.cpp"};
  for (const std::string& line : split(read_file(folder + "/Vtop_classes.mk"), "\n")) {
    const Arguments parts = words(line);
    if (parts.size() == 3 && parts[0].starts_with("VM_") && parts[1] == "=") {
      model_flags.push_back(fmt::format("-D{}={}", parts[0], parts[2]));
    } else if (parts.size() == 2 && parts[1] == "\\") {
      if (parts[0].starts_with("verilated")) runtime_parts.push_back(parts[0]);
      if (parts[0].starts_with("Vtop")) unity += fmt::format("#include \"{}.cpp\"\n", parts[0]);
    }
  }
  for (const EmbeddedFile& file : shim_files())
    write_file(folder + "/" + std::string(file.name), file.text);
  write_file(folder + "/model.cpp", unity + "#include \"shim.cpp\"\n");

  const Arguments command = base_command();
  std::vector<std::future<std::string>> runtime;
  runtime.reserve(runtime_parts.size());
  for (const std::string& part : runtime_parts) {
    runtime.push_back(std::async(std::launch::async, runtime_object, command, part, folder));
  }
  compile(command, model_flags, folder);
  Arguments link = {"-shared", "-pthread", "-Wl,-z,defs", "-Wl,-Bsymbolic",
                    "-o",      "model.so", "model.o"};
  for (std::future<std::string>& object : runtime) link.push_back(object.get());
  compile({command.front()}, link, folder);
}

}  // namespace sensorbus::rtl
