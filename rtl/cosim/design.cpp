#include "design.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/onewire/scratchpad.h>

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;
using Source = Assignment::Source;

// Names go into generated Verilog, so nothing but a plain identifier may pass.
Named identifier(const std::string& name, const Setting& setting) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '$'; };
  if (name.empty() || !std::all_of(name.begin(), name.end(), plain) || name.front() == '$' ||
      std::isdigit(static_cast<unsigned char>(name.front())) != 0) {
    setting.fail(fmt::format("'{}' is not a Verilog name", name));
  }
  return {name, setting.origin()};
}

Named identifier(const Setting& setting) {
  return identifier(setting.text(), setting);
}

// Such as 64'h28FF or 'd12.
bool is_based_number(const std::string& text) {
  const std::size_t tick = text.find_first_not_of("0123456789");
  if (tick == std::string::npos || text[tick] != '\'') return false;
  const std::string rest = to_lower(text.substr(tick + 1));
  const std::size_t base = rest.starts_with('s') ? 1 : 0;
  return rest.size() > base + 1 && rest.find_first_of("bodh") == base &&
         rest.find_first_not_of("0123456789abcdef_", base + 1) == std::string::npos;
}

// Nothing if it is too large.
std::optional<std::int64_t> value_of_based(const std::string& text) {
  const std::string plain = replace_all(to_lower(text), "_", "");
  const std::size_t letter = plain.find_first_of("bodh");
  constexpr int bases[] = {2, 8, 10, 16};
  const char* const end = plain.data() + plain.size();
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(plain.data() + letter + 1, end, value,
                                             bases[std::string_view("bodh").find(plain[letter])]);
  return stop == end && error == std::errc() ? std::optional(value) : std::nullopt;
}

std::string integer_literal(std::int64_t value) {
  if (value == static_cast<std::int32_t>(value)) return std::to_string(value);
  return fmt::format("64'h{:X}", static_cast<std::uint64_t>(value));
}

Assignment read_assignment(const Setting& setting, const std::vector<std::string>& placeholders) {
  Assignment assignment{identifier(setting.key(), setting)};
  if (setting.kind() == Setting::Kind::integer || setting.kind() == Setting::Kind::flag) {
    assignment.number = setting.kind() == Setting::Kind::flag
                            ? (setting.flag() ? 1 : 0)
                            : setting.integer(INT64_MIN, INT64_MAX);
    assignment.literal = integer_literal(*assignment.number);
    assignment.flag = setting.kind() == Setting::Kind::flag;
  } else if (setting.kind() == Setting::Kind::real) {
    assignment.literal = fmt::format("{:#}", setting.parsed(parse_number));
  } else if (const std::string text = setting.text(); text.starts_with('$')) {
    assignment.source = static_cast<Source>(1 + setting.choice(placeholders));
  } else if (is_based_number(text)) {
    assignment.literal = text;
    assignment.number = value_of_based(text);
  } else if (text.find_first_of("\"\\\n`") != std::string::npos) {
    setting.fail("a string for Verilog cannot hold a quote, a backslash or a line break");
  } else {
    assignment.literal = '"' + text + '"';
  }
  return assignment;
}

void read_ties(const Setting& table, Design& design) {
  for (const Setting& entry : table.entries()) {
    const Assignment& tie = design.ties.emplace_back(
        read_assignment(entry, {"$frequency", "$frequency_mhz", "$rom", "$temperature"}));
    if (tie.literal.starts_with('"') || entry.kind() == Setting::Kind::real) {
      entry.fail("an input is tied to a whole number, such as 1, 0x191 or \"64'h28FF\"");
    }
  }
}

std::vector<std::string> read_paths(const Setting* list) {
  std::vector<std::string> paths;
  if (list == nullptr) return paths;
  for (const Setting& item : list->items()) paths.push_back(fs::absolute(item.file()).string());
  return paths;
}

void read_defines(const Setting& defines, Design& design) {
  if (defines.kind() != Setting::Kind::table) {
    for (const Setting& item : defines.items()) {
      design.defines.push_back(item.text());
      identifier(split(item.text(), "=").front(), item);
    }
    return;
  }
  for (const Setting& entry : defines.entries()) {
    const std::string name = identifier(entry.key(), entry).name;
    if (entry.kind() != Setting::Kind::flag) {
      design.defines.push_back(
          name + "=" + entry.parsed([](std::string_view text) { return std::string(text); }));
    } else if (entry.flag()) {
      design.defines.push_back(name);
    }
  }
}

Pins read_pins(const Setting& table) {
  table.allow({"inout", "in", "pull_low", "out", "enable", "enable_low", "rx", "tx"});
  Pins pins{.can = table.find("rx") != nullptr};
  std::string style;
  for (const auto& [key, pin] : {std::pair{"inout", &pins.inout},
                                 {"in", &pins.in},
                                 {"pull_low", &pins.pull_low},
                                 {"out", &pins.out},
                                 {"enable", &pins.enable},
                                 {"enable_low", &pins.enable_low},
                                 {"rx", &pins.in},
                                 {"tx", &pins.out}}) {
    if (const Setting* port = table.find(key)) {
      *pin = identifier(*port);
      style += (style.empty() ? "{" : ", ") + std::string(key);
    }
  }
  const std::vector<std::string> styles = {
      "{inout}",           "{in, pull_low}",        "{in, out}",
      "{in, out, enable}", "{in, out, enable_low}", "{rx, tx}"};
  if (std::find(styles.begin(), styles.end(), style + "}") == styles.end()) {
    table.fail("these pins are not a pin style; expected " + listing(styles));
  }
  return pins;
}

void read_clock_and_reset(const Setting& root, Design& design) {
  if (const Setting* clock = root.find("clock")) {
    clock->allow({"port", "frequency", "error", "tolerance"});
    design.clock = identifier(clock->require("port", "\"clk\""));
    design.frequency = clock->require("frequency", "\"50 MHz\"").quantity(Hertz{1e3}, Hertz{2e9});
    if (const Setting* error = clock->find("error")) design.clock_error = read_clock_error(*error);
    if (const Setting* tolerance = clock->find("tolerance"))
      design.clock_tolerance = tolerance->quantity(Fraction{0}, Fraction{0.5});
  }
  if (const Setting* reset = root.find("reset")) {
    reset->allow({"port", "active"});
    design.reset = identifier(reset->require("port", "\"rst_n\""));
    design.reset_active_low = reset->require("active", "\"low\"").choice({"high", "low"}) == 1;
  }
  if (const Setting* startup = root.find("startup")) design.startup = startup->time(1ms, 10s);
}

}  // namespace

bool Design::uses(Source source) const {
  const auto match = [&](const Assignment& assignment) { return assignment.source == source; };
  return std::any_of(parameters.begin(), parameters.end(), match) ||
         std::any_of(ties.begin(), ties.end(), match);
}

std::string Design::folder() const {
  return fs::absolute(file).parent_path().string();
}

std::string Design::literal(const Assignment& assignment) const {
  const Origin& origin = assignment.target.origin;
  switch (assignment.source) {
    case Source::constant: return assignment.literal;
    case Source::temperature: return "$signed(temperature)";
    case Source::rom:
      if (!rom)
        throw InputError(origin, "$rom needs a ROM code; add one, as in rom = \"28-000000c8cf9b\"");
      return fmt::format("64'h{:016X}", rom->bits());
    case Source::frequency:
    case Source::frequency_mhz: break;
  }
  if (!clock) throw InputError(origin, "the design has no clock, so it has no frequency");
  const double value = frequency.value / (assignment.source == Source::frequency ? 1 : 1e6);
  return integer_literal(std::llround(value));
}

Fraction read_clock_error(const Setting& setting) {
  return setting.quantity(Fraction{-0.9}, Fraction{9});
}

void read_parameters(const Setting& table, Design& design) {
  for (const Setting& entry : table.entries()) {
    std::erase_if(design.parameters,
                  [&](const Assignment& old) { return old.target.name == entry.key(); });
    design.parameters.push_back(read_assignment(entry, {"$frequency", "$frequency_mhz", "$rom"}));
  }
}

Design read_design(const Setting& root) {
  root.check_format(1);
  root.allow({"format", "top", "sources", "filelist", "includes", "defines", "verilator_flags",
              "parameters", "clock", "reset", "startup", "pins", "tie", "profile", "rom",
              "temperature", "power", "power_up", "cycles"});
  Design design{.file = root.origin().source,
                .top = identifier(root.require("top", "\"my_slave\""))};
  design.sources = read_paths(root.find("sources"));
  design.filelists = read_paths(root.find("filelist"));
  design.includes = read_paths(root.find("includes"));
  if (design.sources.empty() && design.filelists.empty()) {
    root.fail("there is no RTL; add it, as in sources = [\"my_slave.sv\"]");
  }
  if (const Setting* defines = root.find("defines")) read_defines(*defines, design);
  if (const Setting* flags = root.find("verilator_flags")) {
    for (const Setting& item : flags->items()) {
      for (const std::string& word : words(item.text())) design.verilator_flags.push_back(word);
    }
  }
  if (const Setting* parameters = root.find("parameters")) read_parameters(*parameters, design);
  if (const Setting* ties = root.find("tie")) read_ties(*ties, design);
  design.pins = read_pins(root.require("pins", R"({ in = "dq_i", pull_low = "dq_oe" })"));
  read_clock_and_reset(root, design);
  if (const Setting* profile = root.find("profile")) {
    design.profile = static_cast<Profile>(profile->choice(profile_names));
  }
  if (const Setting* code = root.find("rom")) design.rom = code->parsed(onewire::Rom::parse);
  if (const Setting* temperature = root.find("temperature"))
    design.temperature = temperature->quantity(onewire::coldest, onewire::hottest);
  if (const Setting* power = root.find("power"))
    design.parasite = power->choice({"external", "parasite"}) == 1;
  if (const Setting* power_up = root.find("power_up"))
    design.starts_at_zero = power_up->choice({"random", "zero"}) == 1;
  read_cycles(root, design);
  return design;
}

void read_cycles(const Setting& table, Design& design) {
  if (const Setting* cycles = table.find("cycles"))
    design.skip = cycles->choice({"skip", "step"}) == 0;
}

}  // namespace sensorbus::rtl
