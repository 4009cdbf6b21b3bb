#include "vhdl.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "build_cache.h"
#include "plain_source.h"

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

// Raise this when the repairs below change, so that cached translations are made again.
constexpr std::string_view repairs_version = "1";

// GHDL takes a vector as its bits, and a string without quotes.
std::string generic_value(const Design& design, const Assignment& generic) {
  if (generic.flag) return generic.number == 1 ? "true" : "false";
  std::string literal = replace_all(design.literal(generic), "\"", "");
  const Words halves = split(replace_all(literal, "_", ""), "'");
  if (halves.size() != 2 || generic.literal.starts_with('"')) return literal;
  const std::string digits = halves[1].substr(1);
  const std::optional<std::uint64_t> width = parse_unsigned(halves[0]);
  const std::optional<std::uint64_t> hex =
      to_lower(halves[1]).starts_with('h') ? parse_hex(digits) : std::nullopt;
  if (width && *width <= 64 && hex) return fmt::format("{:0{}b}", *hex, *width);
  throw InputError(generic.target.origin,
                   "write a vector generic in hex with its width, as in \"8'h4B\", or as bits");
}

std::string synthesize(const Design& design, Words command, const std::string& format,
                       const ScratchFolder& scratch) {
  command.insert(command.begin() + 2, "--out=" + format);
  const ProgramOutcome outcome = run_program(command, scratch.path(), scratch.file(format));
  if (outcome.status == 0) return read_file(scratch.file(format));
  throw InputError(
      {design.file},
      "GHDL cannot synthesize this design, and only synthesizable VHDL-2008 or VHDL-93 can "
      "be simulated:\n" +
          outcome.output.substr(0, 3000));
}

// "0101" or '1' or (7 downto 0 => 'X'), in Verilog; a name stays.
std::string verilog_value(const std::string& value) {
  if (value.starts_with('('))
    return value.find("'1'") != std::string::npos   ? "'1"
           : value.find("'0'") != std::string::npos ? "'0"
                                                    : "'x";
  if (!value.starts_with('"') && !value.starts_with('\'')) return value;
  return fmt::format("{}'b{}", value.size() - 2, value.substr(1, value.size() - 2));
}

// For each signal that a selection drives, its value `when others`.
std::map<std::string, std::string> defaults_in(const std::string& vhdl) {
  std::map<std::string, std::string> defaults;
  std::string target;
  for (const std::string& line : split(vhdl, "\n")) {
    const Words parts = words(line);
    if (line.starts_with("with ") && line.ends_with(" <=")) target = parts[parts.size() - 2];
    if (line.ends_with(" when others;"))
      defaults[target] = verilog_value(line.substr(0, line.rfind(" when others;")));
  }
  return defaults;
}

std::string repair_constants(std::string line) {
  for (std::size_t open = 0; (open = line.find('"', open)) != std::string::npos;) {
    const std::size_t close = line.find('"', open + 1);
    if (close == std::string::npos || line.find_first_not_of("01XZ", open + 1) != close) break;
    line.replace(open, close - open + 1, verilog_value(line.substr(open, close - open + 1)));
  }
  return line;
}

std::string repair_signed(const std::string& line) {
  const Words parts = words(line, " ;");
  if (parts.size() < 6 || parts[0] != "assign") return line;
  if (parts[3].starts_with("$signed(") && parts[4] == ">>")
    return replace_all(line, " >> ", " >>> ");
  if (parts.size() != 8 || (parts[7] != "sdiv" && parts[7] != "srem" && parts[7] != "smod"))
    return line;
  const std::string plain = fmt::format("$signed({}) {} $signed({})", parts[3], parts[4], parts[5]);
  return fmt::format("assign {} = {};", parts[1],
                     parts[7] == "smod"
                         ? fmt::format("({0} + $signed({1})) % $signed({1})", plain, parts[5])
                         : plain);
}

// GHDL 2.0 writes a netlist's Verilog with faults that change what it does: a case loses its
// default, a wide constant becomes a string, and some signed operators become unsigned. Its VHDL
// of the same netlist is right, and has the defaults.
std::string repair(const Design& design, const std::string& verilog, const std::string& vhdl) {
  const std::map<std::string, std::string> defaults = defaults_in(vhdl);
  std::string text = "/* verilator lint_off COMBDLY */\n/* verilator lint_off INITIALDLY */\n";
  std::string place;
  std::string case_target;  // empty once the case has a default
  for (const std::string& line : split(verilog, "\n")) {
    const Words parts = words(line);
    if (line.starts_with("/* ") && parts.size() >= 3) place = trim(line.substr(3, line.size() - 5));
    if (parts.size() >= 4 && parts[0].ends_with(':'))
      case_target = parts[0] == "default:" ? "" : parts[1];
    if (line == "endcase" && defaults.contains(case_target)) {
      text += fmt::format("default: {} <= {};\n", case_target, defaults.at(case_target));
    }
    if (line.ends_with("// posedge") || line.ends_with("// negedge")) {
      const std::string name = " " + parts[1];
      if (verilog.find(name, verilog.find(line) + line.size()) != std::string::npos) {
        throw InputError(
            {design.file},
            fmt::format(
                "GHDL loses the clock edge at {}. It does so for a register that is assigned "
                "by a variable index under an asynchronous reset; shift it, or reset it "
                "synchronously",
                place));
      }
    }
    text += repair_signed(repair_constants(line)) + "\n";
  }
  return text;
}

}  // namespace

bool is_vhdl(const std::string& file) {
  return to_lower(file).ends_with(".vhd") || to_lower(file).ends_with(".vhdl");
}

Design without_vhdl(const Design& design) {
  if (std::none_of(design.sources.begin(), design.sources.end(), is_vhdl)) return design;
  if (!std::all_of(design.sources.begin(), design.sources.end(), is_vhdl) ||
      !design.filelists.empty()) {
    throw InputError({design.file},
                     "VHDL and Verilog cannot be mixed, as GHDL translates a whole design");
  }
  const std::string ghdl = find_program("ghdl");
  if (ghdl.empty())
    throw ToolError("VHDL needs GHDL, and there is no ghdl on the PATH; Debian's package is ghdl");
  Words command = {ghdl, "--synth", "--std=08", "-fsynopsys", "-frelaxed"};
  for (const Assignment& generic : design.parameters) {
    command.push_back(fmt::format("-g{}={}", generic.target.name, generic_value(design, generic)));
  }
  for (const std::string& source : design.sources) command.push_back(plain_vhdl(source));
  command.emplace_back("-e");
  if (design.top) command.push_back(design.top.name);

  Fingerprint key;
  key.add(repairs_version).add_program(ghdl).add(join(command, "\n"));
  for (const std::string& source : design.sources) key.add(read_file(source));
  const std::string file = fmt::format("{}/{}.v", cache_folder(), key.hex());
  if (!fs::exists(file)) {
    const ScratchFolder scratch(cache_folder());
    const std::string verilog = synthesize(design, command, "verilog", scratch);
    write_file(scratch.file("repaired"),
               repair(design, verilog, synthesize(design, command, "raw-vhdl", scratch)));
    fs::rename(scratch.file("repaired"), file);
  }

  Design translated = design;
  translated.sources = {file};
  translated.parameters.clear();
  // VHDL knows no case, so each name takes the spelling of its declaration. The top comes last.
  const std::string verilog = read_file(file);
  const std::size_t top = verilog.rfind("\nmodule ");
  const Words declared = words(verilog.substr(top + 8, verilog.find(';', top) - top - 8), " \n(),");
  const auto respell = [&](Named& named) {
    for (const std::string& word : declared) {
      if (to_lower(word) == to_lower(named.name)) named.name = word;
    }
  };
  translated.top.name = declared.front();
  Pins& pins = translated.pins;
  for (Named* named : {&translated.clock, &translated.reset, &pins.inout, &pins.in, &pins.pull_low,
                       &pins.out, &pins.enable, &pins.enable_low}) {
    respell(*named);
  }
  for (Assignment& tie : translated.ties) respell(tie.target);
  return translated;
}

}  // namespace sensorbus::rtl
