#include "generated_code.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::rtl {
namespace {

bool in_word(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

std::size_t through(std::string_view text, std::string_view end) {
  return std::min(text.find(end), text.size() - std::min(text.size(), end.size())) + end.size();
}

// The length of what means nothing at the start of `text`.
std::size_t blank_length(std::string_view text) {
  if (text.front() <= ' ') return std::max<std::size_t>(1, text.find_first_not_of(" \n"));
  if (text.front() != '#' && text.front() != '/' && text.front() != 'V') return 0;
  if (text.starts_with("#ifdef VL_DEBUG")) return through(text, "\n#endif");
  if (text.starts_with('#') || text.starts_with("//") || text.starts_with("VL_DEBUG_IF("))
    return through(text, "\n");
  return text.starts_with("/*") ? through(text, "*/") : 0;
}

std::size_t token_length(std::string_view text) {
  std::size_t length = 1;
  if (in_word(text.front())) {
    const bool number = !is_name(text);
    while (length < text.size() && (in_word(text[length]) || (number && text[length] == '.')))
      ++length;
    return length;
  }
  if (text.front() == '"') {
    while (length < text.size() && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
    return length + 1;
  }
  for (const std::string_view pair :
       {"->", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "::", "++", "--"}) {
    if (text.starts_with(pair)) return 2;
  }
  return 1;
}

std::vector<std::string_view> tokens_of(std::string_view text) {
  std::vector<std::string_view> tokens;
  tokens.reserve(text.size() / 8);
  while (!text.empty()) {
    const std::size_t blank = blank_length(text);
    const std::size_t length = std::min(blank > 0 ? blank : token_length(text), text.size());
    if (blank == 0) tokens.push_back(text.substr(0, length));
    text.remove_prefix(length);
  }
  return tokens;
}

std::string_view at(Tokens tokens, std::size_t index) {
  return index < tokens.size() ? tokens[index] : "";
}

bool add_extent(std::string_view token, Plain& plain) {
  plain.extents.insert(plain.extents.begin(), parse_unsigned(token).value_or(0));
  return plain.extents.front() > 0;
}

// Returns the number of tokens in the type, or 0 if it is not plain.
std::size_t read_type(Tokens tokens, Plain& plain) {
  static const std::map<std::string_view, std::size_t> numbers = {
      {"CData", 1}, {"SData", 2}, {"IData", 4}, {"EData", 4}, {"QData", 8}, {"double", 8}};
  const std::string_view type = at(tokens, 0);
  if (const auto number = numbers.find(type); number != numbers.end()) {
    plain.element_bytes = number->second;
    plain.real = type == "double";
    return 1;
  }
  if (at(tokens, 1) != "<") return 0;
  std::size_t extent = 2;
  if (type == "VlUnpacked") {
    extent += read_type(tokens.subspan(2), plain) + 1;
    if (extent == 3) return 0;
  } else if (type == "VlWide" || type == "VlTriggerVec") {
    plain.triggers = type == "VlTriggerVec";
    plain.element_bytes = plain.triggers ? 1 : 4;
  } else {
    return 0;
  }
  return add_extent(at(tokens, extent), plain) && at(tokens, extent + 1) == ">" ? extent + 2 : 0;
}

// As in VL_IN8(name,msb,lsb) and VL_OUTW(name,msb,lsb,words).
std::optional<Plain> port_declaration(Tokens tokens) {
  static const std::map<std::string_view, std::size_t> sizes = {
      {"8", 1}, {"16", 2}, {"", 4}, {"64", 8}, {"W", 4}};
  for (const std::string_view direction : {"VL_INOUT", "VL_IN", "VL_OUT"}) {
    if (!at(tokens, 0).starts_with(direction)) continue;
    const auto size = sizes.find(tokens[0].substr(direction.size()));
    if (size == sizes.end() || !is_name(at(tokens, 2))) break;
    Plain plain{tokens[2], size->second};
    if (size->first != "W" || add_extent(at(tokens, 8), plain)) return plain;
  }
  return std::nullopt;
}

}  // namespace

std::size_t Plain::elements() const {
  std::size_t count = 1;
  for (const std::size_t extent : extents) count *= extent;
  return count;
}

std::optional<Plain> plain_declaration(Tokens tokens) {
  Plain plain;
  const std::size_t length = read_type(tokens, plain);
  if (length == 0 || !is_name(at(tokens, length))) return std::nullopt;
  plain.name = tokens[length];
  return plain;
}

std::size_t closing(Tokens tokens, std::size_t open) {
  int depth = 0;
  for (std::size_t i = open; i < tokens.size(); ++i) {
    const char c = tokens[i].front();
    if (c == '(' || c == '{' || c == '[') ++depth;
    if ((c == ')' || c == '}' || c == ']') && --depth == 0) return i;
  }
  return tokens.size();
}

bool is_name(std::string_view token) {
  return !token.empty() && in_word(token.front()) && token.front() > '9';
}

std::string GeneratedCode::collect(const std::string& folder) {
  std::string text;
  for (const std::string& line : split(read_file(folder + "/Vtop_classes.mk"), "\n")) {
    if (line.starts_with("VM_") && line.ends_with(" = 1")) text += "// " + line + "\n";
  }
  std::set<std::string> files;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    const std::string name = file.path().filename();
    const bool code = name.ends_with(".cpp") && name.find("__DepSet_") != std::string::npos &&
                      !name.ends_with("__Slow.cpp");
    const bool declarations = name.ends_with(".h") || name.starts_with("Vtop__ConstPool_");
    if (name.starts_with("Vtop_") && (code || declarations)) files.insert(file.path());
  }
  for (const std::string& file : files) text += read_file(file);
  return text;
}

GeneratedCode::GeneratedCode(std::string text) : text_(std::move(text)), tokens_(tokens_of(text_)) {
  const Tokens all = tokens_;
  Tokens symbols;
  std::size_t start = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == ";") start = i + 1;
    if (all[i] != "{") continue;
    const std::size_t end = closing(all, i);
    if (end == all.size()) break;
    const Tokens head = all.subspan(start, i - start);
    const Tokens body = all.subspan(i, end + 1 - i);
    const auto open = std::ranges::find(head, "(");
    if (at(head, 0) == "class" && at(head, 1) == "Vtop__Syms") {
      symbols = body;
    } else if (at(head, 0) == "class") {
      read_module(at(head, 1), body);
    } else if (at(head, 0) == "extern" && at(head, 1) == "const") {
      read_constant(head.subspan(2), body);
    } else if (open != head.begin() && open != head.end()) {
      functions[open[-1]] = {{open, head.end()}, body};
    }
    i = end;
    start = end + 1;
  }
  read_instances(symbols);
}

bool GeneratedCode::has_switch(std::string_view name) const {
  return mentions(fmt::format("// {} = 1\n", name));
}

void GeneratedCode::read_module(std::string_view name, Tokens body) {
  // Long lists of members are grouped in anonymous structs.
  static const std::set<std::string_view> framing = {"{", "}", "public", "private", ":", "struct"};
  Module& module = modules[name];
  for (auto start = body.begin(); start != body.end();) {
    const auto end = std::find(start, body.end(), ";");
    Tokens member(start, end);
    start = end == body.end() ? end : end + 1;
    while (!member.empty() && framing.contains(member.front())) member = member.subspan(1);
    if (member.size() < 2) continue;
    std::optional<Plain> plain = port_declaration(member);
    if (!plain) plain = plain_declaration(member);
    if (plain && (plain->name == member.back() || member.front().starts_with("VL_"))) {
      module.plain.push_back(*plain);
    } else if (member[0] == "static" && member[1] == "constexpr") {
      module.constant.push_back(std::ranges::find(member, "=")[-1]);
    } else if (member[0].starts_with("Vtop_") && member[1] == "*") {
      module.constant.push_back(member.back());
    } else {
      module.other[member.back()] = member[0] == "std" ? at(member, 2) : member[0];
    }
  }
}

// As in: VlWide<3> name = {{0x1, 0x2, 0x3}}
void GeneratedCode::read_constant(Tokens head, Tokens body) {
  const std::optional<Plain> plain = plain_declaration(head);
  if (!plain || head.front() != "VlWide") return;
  std::vector<std::uint32_t> words;
  for (const std::string_view token : body) {
    if (token == "{" || token == "}" || token == ",") continue;
    const std::optional<std::uint64_t> word = parse_hex(token);
    if (!word || !token.starts_with("0x") || *word >> 32 != 0) return;
    words.push_back(static_cast<std::uint32_t>(*word));
  }
  if (words.size() == plain->elements()) wide_constants[plain->name] = std::move(words);
}

void GeneratedCode::read_instances(Tokens body) {
  for (std::size_t i = 0; i + 2 < body.size(); ++i) {
    const auto module = modules.find(body[i]);
    if (module != modules.end() && body[i + 2] == ";") instances[body[i + 1]] = &module->second;
  }
}

}  // namespace sensorbus::rtl
