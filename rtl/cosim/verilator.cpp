#include "verilator.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>
#include <pugixml.hpp>

#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "file_list.h"
#include "plain_source.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;

// Verilator's errors with their source lines, without the warnings between them.
std::string errors_in(const std::string& output) {
  constexpr std::size_t most_lines = 30;
  std::vector<std::string> kept;
  bool in_error = false;
  std::size_t start = 0;
  for (std::size_t end = 0; (end = output.find('\n', start)) != std::string::npos;
       start = end + 1) {
    const std::string line = output.substr(start, end - start);
    if (line.starts_with('%'))
      in_error = line.starts_with("%Error") && !line.starts_with("%Error: Exiting");
    if (in_error && kept.size() < most_lines) kept.push_back(line);
  }
  return kept.empty() ? output : join(kept, "\n");
}

int width_of(const pugi::xml_node& types, const std::string& id) {
  for (const pugi::xml_node type : types.children()) {
    if (type.attribute("id").value() != id) continue;
    const std::string kind = type.name();
    if (kind == "refdtype" || kind == "enumdtype") {
      const std::string inner = type.attribute("sub_dtype_id").value();
      if (inner != id) return width_of(types, inner);
      continue;
    }
    if (kind != "basicdtype" || type.attribute("name").value() == std::string("real")) return 0;
    return std::abs(type.attribute("left").as_int() - type.attribute("right").as_int()) + 1;
  }
  return 0;
}

Interface elaborate(const Design& design, const std::string& scratch, bool with_parameters) {
  const std::string file = scratch + "/interface.xml";
  std::vector<std::string> arguments = {"--xml-only", "--xml-output", file, "--Mdir", scratch};
  if (design.top) arguments.insert(arguments.end(), {"--top-module", design.top.name});
  for (const Assignment& parameter :
       with_parameters ? design.parameters : std::vector<Assignment>{}) {
    arguments.push_back(fmt::format("-G{}={}", parameter.target.name, design.literal(parameter)));
  }
  run_verilator(design, arguments);
  pugi::xml_document document;
  if (!document.load_file(file.c_str())) throw ToolError("cannot read Verilator's XML output");
  const pugi::xml_node netlist = document.child("verilator_xml").child("netlist");
  Interface interface;
  for (const pugi::xml_node module : netlist.children("module")) {
    interface.modules.emplace_back(module.attribute("origName").value());
    const auto is_root = [&](const pugi::xml_node& cells) {
      return std::string(cells.child("cell").attribute("submodname").value()) ==
             module.attribute("name").value();
    };
    if (!netlist.parent().find_child(is_root)) continue;
    interface.tops.push_back(interface.modules.back());
    if (!interface.module.empty()) continue;
    interface.module = interface.modules.back();
    for (const pugi::xml_node variable : module.children("var")) {
      const std::string name = variable.attribute("name").value();
      const std::string direction = variable.attribute("dir").value();
      if (variable.attribute("param").as_bool()) {
        const std::string value = variable.child("const").attribute("name").value();
        const std::size_t hex = value.find('h');
        interface.parameters.push_back(
            {name, hex != std::string::npos ? parse_hex(value.substr(hex + 1)) : std::nullopt});
      }
      if (direction.empty()) continue;
      interface.ports.push_back(
          {name,
           direction == "input"    ? Port::Direction::input
           : direction == "output" ? Port::Direction::output
                                   : Port::Direction::inout,
           width_of(netlist.child("typetable"), variable.attribute("dtype_id").value())});
    }
  }
  return interface;
}

// Verilator names neither the modules nor the parameters that it does have.
void explain_unknown_names(const Design& design, const std::string& scratch,
                           const std::string& error) {
  const auto lacks = [](const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) == names.end();
  };
  if (error.find("--top-module") != std::string::npos) {
    Design any_top = design;
    any_top.top = {};
    throw InputError(
        design.top.origin,
        fmt::format("there is no module '{}'; {}", design.top.name,
                    suggest(design.top.name, elaborate(any_top, scratch, false).modules)));
  }
  if (error.find("Parameters from the command line") == std::string::npos) return;
  std::vector<std::string> known;
  for (const Parameter& parameter : elaborate(design, scratch, false).parameters)
    known.push_back(parameter.name);
  for (const Assignment& parameter : design.parameters) {
    if (!lacks(known, parameter.target.name)) continue;
    throw InputError(parameter.target.origin,
                     fmt::format("{} has no parameter '{}'; {}", design.top.name,
                                 parameter.target.name, suggest(parameter.target.name, known)));
  }
}

}  // namespace

bool is_temperature_port(const Port& port) {
  return port.width == 16 && to_lower(port.name).find("temp") != std::string::npos;
}

std::string verilator_program() {
  // `verilator` is a script that passes its arguments to this through a shell.
  const char* root = std::getenv("VERILATOR_ROOT");
  std::string program =
      root != nullptr ? find_program(fmt::format("{}/bin/verilator_bin", root)) : "";
  if (program.empty()) program = find_program("verilator_bin");
  if (program.empty()) throw ToolError("RTL needs Verilator, and verilator_bin is not on the PATH");
  return program;
}

std::string verilator_include_folder() {
  const ProgramOutcome root = run_program({verilator_program(), "--getenv", "VERILATOR_ROOT"});
  return std::string(trim(root.output)) + "/include";
}

std::vector<std::string> source_arguments(const Design& design) {
  std::vector<std::string> arguments = {"-Wno-fatal", "--timing", "--assert", "--timescale",
                                        "1ns/1ps"};
  for (const std::string& define : design.defines) arguments.push_back("-D" + define);
  std::vector<std::string> folders = design.includes;
  for (const std::string& source : design.sources)
    folders.push_back(fs::path(source).parent_path());
  folders.push_back(design.folder());
  for (const std::string& folder : folders) {
    if (std::find(arguments.begin(), arguments.end(), "-I" + folder) != arguments.end()) continue;
    arguments.push_back("-I" + folder);
  }
  arguments.insert(arguments.end(), design.verilator_flags.begin(), design.verilator_flags.end());
  for (const std::string& list : design.filelists) {
    for (const ListedArgument& listed : read_file_list(list, design.folder()))
      arguments.push_back(listed.is_source ? plain_verilog(listed.text) : listed.text);
  }
  for (const std::string& source : design.sources) arguments.push_back(plain_verilog(source));
  return arguments;
}

std::string run_verilator(const Design& design, std::vector<std::string> arguments,
                          const std::vector<std::string>& last_sources) {
  arguments.insert(arguments.begin(), verilator_program());
  for (const std::string& argument : source_arguments(design)) arguments.push_back(argument);
  arguments.insert(arguments.end(), last_sources.begin(), last_sources.end());
  ProgramOutcome outcome = run_program(arguments, design.folder());
  if (outcome.status > 128) throw ToolError("Verilator crashed:\n" + outcome.output);
  if (outcome.status != 0) {
    throw InputError({design.file}, "Verilator cannot build this design:\n" +
                                        errors_in(outcome.output) + note_on_headers(arguments));
  }
  return std::move(outcome.output);
}

Interface read_interface(const Design& design, const std::string& scratch) {
  try {
    return elaborate(design, scratch, true);
  } catch (const InputError& error) {
    explain_unknown_names(design, scratch, error.what());
    throw;
  }
}

}  // namespace sensorbus::rtl
