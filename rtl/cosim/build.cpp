#include "build.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <sys/stat.h>

#include <fmt/core.h>

#include <sensorbus/rtl/skipping/obstacle.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>

#include "build_cache.h"
#include "compiler.h"
#include "inspection.h"
#include "plain_source.h"
#include "verilator.h"
#include "vhdl.h"
#include "wrapper.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<std::string>;

std::vector<std::string> build_arguments(const BuildOptions& options) {
  std::vector<std::string> arguments = {
      "--cc", "--prefix",    "Vtop",   "--top-module", std::string(wrapper_module),
      "-O3",  "--x-initial", "unique", "--x-assign",   "unique"};
  // A proof cannot follow a counter through a look-up table. These builds need no proofs.
  if (!options.trace && !options.coverage) arguments.emplace_back("-fno-table");
  if (options.trace) arguments.emplace_back("--trace");
  if (options.coverage) arguments.insert(arguments.end(), {"--coverage-line", "--coverage-toggle"});
  return arguments;
}

// All that decides a build, but for the contents of the files.
std::string recipe_of(const Design& design, const BuildOptions& options) {
  Fingerprint key;
  key.add_program(verilator_program()).add_program(compiler_program()).add(compiler_flags());
  key.add(SENSORBUS_BUILDER_HASH).add(design.folder());
  for (const std::string& argument : build_arguments(options)) key.add(argument);
  for (const std::string& argument : source_arguments(design)) key.add(argument);
  const Pins& pins = design.pins;
  for (const Named& named : {design.top, design.clock, design.reset, pins.inout, pins.in,
                             pins.pull_low, pins.out, pins.enable, pins.enable_low}) {
    key.add(named.name);
  }
  key.add(design.reset_active_low ? "low" : "high");
  for (const auto* list : {&design.parameters, &design.ties}) {
    key.add("list");
    for (const Assignment& each : *list) key.add(each.target.name).add(design.literal(each));
  }
  return key.hex();
}

// The contents of the files that were read, and whether a file of the same name has appeared in an
// include folder, where it might be found first.
std::string entry_of(const std::string& recipe, const Design& design, const Paths& inputs) {
  Fingerprint key;
  key.add(recipe);
  const std::vector<std::string> arguments = source_arguments(design);
  std::error_code ignored;
  for (const std::string& input : inputs) {
    key.add(input).add(fs::is_regular_file(input, ignored) ? "=" + read_file(input) : "missing");
    for (const std::string& argument : arguments) {
      if (!argument.starts_with("-I")) continue;
      key.add(fs::exists(argument.substr(2) / fs::path(input).filename(), ignored) ? "1" : "0");
    }
  }
  return cache_folder() + "/" + key.hex();
}

// Verilator lists what it read in lines like: S size inode ... "path"
Paths inputs_read(const Design& design, const std::string& folder) {
  std::set<std::string> inputs(design.filelists.begin(), design.filelists.end());
  inputs.insert(design.sources.begin(), design.sources.end());
  for (const std::string& line : split(read_file(folder + "/Vtop__verFiles.dat"), "\n")) {
    const std::size_t quote = line.find('"');
    if (!line.starts_with("S ") || quote == std::string::npos) continue;
    const fs::path path =
        fs::path(design.folder()) / line.substr(quote + 1, line.size() - quote - 2);
    if (path.string().starts_with(folder) || path.filename() == "verilator_bin") continue;
    expect_plain_verilog(path);
    inputs.insert(path.string());
  }
  return {inputs.begin(), inputs.end()};
}

std::pair<std::int64_t, std::int64_t> changed_at(const std::string& path) {
  struct stat status {};
  stat(path.c_str(), &status);
  return {status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

// A file saved meanwhile would file the old code under the new contents.
void refuse_if_edited(const Paths& inputs, const std::string& start_mark,
                      const std::string& end_mark) {
  write_file(end_mark, "");
  for (const std::string& input : inputs) {
    if (changed_at(input) > changed_at(start_mark) && changed_at(input) <= changed_at(end_mark)) {
      throw ToolError(fmt::format("'{}' changed during the build; run the command again", input));
    }
  }
}

// For the shim: where the state lies in Verilator's table of symbols, and each member in the state.
std::string state_header(const GeneratedCode& code) {
  std::vector<std::string> begins;
  std::vector<std::string> ends;
  std::string members;
  for (const auto& [instance, module] : code.instances) {
    begins.push_back(fmt::format("offsetof(Vtop__Syms, {})", instance));
    ends.push_back(fmt::format("{} + sizeof(Vtop__Syms::{})", begins.back(), instance));
    for (const Plain& plain : module->plain) {
      members += fmt::format(
          "{{\"{0}.{1}\", offsetof(Vtop__Syms, {0}.{1}) - state_begin, "
          "sizeof(Vtop__Syms::{0}.{1})}},\n",
          instance, plain.name);
    }
  }
  if (find_obstacle(code)) {
    begins = ends = {"0"};
    members.clear();
  }
  return fmt::format(
      "constexpr std::size_t state_begin = std::min({{{}}});\n"
      "constexpr std::size_t state_end = std::max({{{}}});\n"
      "static_assert(state_begin % 8 == 0 && state_end % 8 == 0);\n"
      "constexpr SensorbusRtlMember state_members[] = {{\n{}{{}}}};\n",
      join(begins, ", "), join(ends, ", "), members);
}

Skipping skipping_of(const Design& design, const std::string& library) {
  if (!design.clock) return {design.top.name, "it has no clock", false};
  if (!design.skip) return {design.top.name, "cycles = \"step\" is set"};
  return {design.top.name, inspect(library)->obstacle.value_or("")};
}

std::string build_anew(const std::string& recipe, const Design& design,
                       const BuildOptions& options) {
  const ScratchFolder scratch(cache_folder());
  write_file(scratch.file("start"), "");
  const std::string wrapper = scratch.file("sensorbus_top.v");
  const Interface interface = read_interface(design, scratch.path());
  write_file(wrapper, make_wrapper(design, interface));
  const auto temperature =
      std::find_if(interface.ports.begin(), interface.ports.end(), [](const Port& port) {
        return port.direction == Port::Direction::input && is_temperature_port(port);
      });
  write_file(scratch.file("temperature"),
             temperature != interface.ports.end() ? temperature->name : "");
  if (options.on_compile)
    options.on_compile(design.top.name + (options.trace ? " for waveforms" : ""));
  std::vector<std::string> arguments = build_arguments(options);
  arguments.insert(arguments.end(), {"--Mdir", scratch.path()});
  write_file(scratch.file("warnings"), run_verilator(design, arguments, {wrapper}));

  const Paths inputs = inputs_read(design, scratch.path());
  std::string entry = entry_of(recipe, design, inputs);
  refuse_if_edited(inputs, scratch.file("start"), scratch.file("end"));
  const std::string code = GeneratedCode::collect(scratch.path());
  write_file(scratch.file("code"), code);
  write_file(scratch.file("state.h"), state_header(GeneratedCode(code)));
  compile_model(scratch.path());
  write_file(scratch.file("inputs"), join(inputs, "\n"));
  fs::rename(scratch.file("warnings"), entry + ".warnings");
  fs::rename(scratch.file("temperature"), entry + ".temperature");
  fs::rename(scratch.file("code"), code_file_of(entry + ".so"));
  fs::rename(scratch.file("model.so"), entry + ".so");
  fs::rename(scratch.file("inputs"), cache_folder() + "/" + recipe + ".inputs");
  return entry;
}

}  // namespace

BuiltDesign build(const Design& any_design, const BuildOptions& options) {
  const Design design = without_vhdl(any_design);
  const std::string recipe = recipe_of(design, options);
  const CacheLock lock(recipe);
  const std::string list = cache_folder() + "/" + recipe + ".inputs";
  std::string entry =
      fs::exists(list) ? entry_of(recipe, design, words(read_file(list), "\n")) : "";
  const auto has = [&](const char* part) { return fs::exists(entry + part); };
  if (entry.empty() || !has(".so") || !has(".warnings") || !has(".temperature") ||
      !fs::exists(code_file_of(entry + ".so"))) {
    entry = build_anew(recipe, design, options);
  }
  BuiltDesign built{entry + ".so", read_file(entry + ".warnings"), design.temperature};
  built.skipping = skipping_of(design, built.library);
  const std::string port = read_file(entry + ".temperature");
  for (const Assignment& tie : design.ties) {
    if (built.fixed_temperature || tie.target.name != port || !tie.number) continue;
    built.fixed_temperature = Celsius{static_cast<std::int16_t>(*tie.number) / 16.0};
  }
  return built;
}

}  // namespace sensorbus::rtl
