#include "obstacle.h"

#include <algorithm>
#include <unordered_set>

#include <fmt/core.h>

namespace sensorbus::rtl {
namespace {

using Names = std::unordered_set<std::string_view>;
using Obstacle = std::optional<std::string>;

// Each remembered state is a copy of it.
constexpr std::size_t most_state_bytes = 1 << 20;

const Names keywords = {
    "if",      "else",       "while",          "do",        "goto",       "return",       "true",
    "false",   "const",      "void",           "double",    "__restrict", "CData",        "SData",
    "IData",   "EData",      "QData",          "VlWide",    "VlUnpacked", "VlTriggerVec", "vlSelf",
    "vlSymsp", "Vtop__Syms", "VL_ATTR_UNUSED", "VL_LIKELY", "VL_UNLIKELY"};
const Names trigger_methods = {"at", "any", "clear", "set", "andNot"};
// An edge that stops the design is never remembered, so it is always stepped.
const Names stops = {"VL_STOP_MT", "VL_FINISH_MT", "VL_FATAL_MT"};
// Verilator's operators, as in VL_ADD_W.
const Names operators = {
    "ADD",       "ALLONES",   "AND",    "ASSIGN", "ASSIGNBIT", "ASSIGNSEL", "BITSEL",  "CHANGEXOR",
    "CLEAN",     "CLOG2",     "CONCAT", "COND",   "CONST",     "CONSTHI",   "CONSTLO", "COUNTBITS",
    "COUNTONES", "DIV",       "DIVS",   "EQ",     "EXTEND",    "EXTENDS",   "GT",      "GTE",
    "GTES",      "GTS",       "ISTOR",  "ITOR",   "LT",        "LTE",       "LTES",    "LTS",
    "MODDIV",    "MODDIVS",   "MUL",    "MULS",   "NEGATE",    "NEQ",       "NOT",     "ONEHOT",
    "ONEHOT0",   "OR",        "POW",    "POWSS",  "REDAND",    "REDOR",     "REDXOR",  "REPLICATE",
    "RTOI",      "RTOIROUND", "SEL",    "SET",    "SHIFTL",    "SHIFTR",    "SHIFTRS", "STREAML",
    "SUB",       "XOR",       "ZERO"};

bool is_operator(std::string_view name) {
  return name.starts_with("VL_") && operators.contains(name.substr(3, name.find('_', 3) - 3));
}

// This only chooses the words. Whatever is not known to be harmless is an obstacle.
std::string cause_of(std::string_view name) {
  static const std::pair<std::string_view, std::string_view> causes[] = {
      {"VL_TIME", "$time"},
      {"RAND", "$random or $urandom"},
      {"VL_DIST", "$random or $urandom"},
      {"VL_WRITEF", "$display or another task that prints"},
      {"VL_WRITEMEM", "files"},
      {"VL_READMEM", "files"},
      {"VL_F", "files"},
      {"fget", "files"},
      {"feof", "files"},
      {"VL_NULL_CHECK", "a class"},
      {"VL_SYSTEM", "$system"},
      {"PLUSARGS", "plusargs"},
      {"Vdpi", "DPI"},
      {"VlQueue", "a queue or a dynamic array"},
      {"VlAssocArray", "an associative array"},
      {"VlClassRef", "a class"},
      {"VlEvent", "a named event"},
      {"string", "a string variable"}};
  for (const auto& [part, cause] : causes) {
    if (name.find(part) != std::string_view::npos) return fmt::format("it uses {}", cause);
  }
  return fmt::format("Verilator's code for it uses '{}', which may hide state", name);
}

class Inspector {
 public:
  explicit Inspector(const GeneratedCode& code) : code_(code) {
    for (const auto& [name, module] : code.modules) {
      for (const Plain& plain : module.plain) members_.insert(plain.name);
      members_.insert(module.constant.begin(), module.constant.end());
      others_.insert(module.other.begin(), module.other.end());
    }
  }

  Obstacle inspect(std::string_view name) {
    const auto function = code_.functions.find(name);
    if (function == code_.functions.end() || name.find("Vdpi") != std::string_view::npos)
      return cause_of(name);
    if (!seen_.insert(name).second) return std::nullopt;
    const Tokens body = function->second.body;
    Names locals(function->second.parameters.begin(), function->second.parameters.end());
    for (std::size_t i = 1; i + 1 < body.size(); ++i) {
      const std::string_view token = body[i];
      if (!is_name(token)) continue;
      if (const std::optional<Plain> local = plain_declaration(body.subspan(i)))
        locals.insert(local->name);
      Obstacle obstacle;
      if (token == "VL_WRITEF" && stops_after(body, i)) {
        i = closing(body, i + 1);
      } else if (token == "std") {
        obstacle = cause_of(body[std::min(i + 2, body.size() - 1)]);
      } else if (body[i - 1] == "->" || body[i - 1] == ".") {
        obstacle = inspect_member(body, i);
      } else if (!locals.contains(token) && !is_harmless(token)) {
        obstacle = inspect(token);
      }
      if (obstacle) return obstacle;
    }
    return std::nullopt;
  }

 private:
  static bool is_harmless(std::string_view name) {
    return keywords.contains(name) || stops.contains(name) || is_operator(name) ||
           name.starts_with("__Vlabel") || name.starts_with("Vtop__ConstPool__");
  }

  // The message of a failed assertion, or of $error.
  static bool stops_after(Tokens body, std::size_t call) {
    const std::size_t end = closing(body, call + 1);
    return end + 2 < body.size() && body[end + 1] == ";" && stops.contains(body[end + 2]);
  }

  Obstacle inspect_member(Tokens body, std::size_t i) const {
    const std::string_view name = body[i];
    if (const auto other = others_.find(name); other != others_.end())
      return cause_of(other->second);
    if (name == "_vm_contextp__" && i + 2 < body.size())
      return body[i + 2] == "assertOn" ? Obstacle() : cause_of(body[i + 2]);
    const bool known = body[i - 2] == "vlSymsp" ? code_.instances.contains(name)
                       : body[i - 2] == "_vm_contextp__"
                           ? body[i + 1] == "(" && body[i + 2] == ")"
                           : members_.contains(name) || trigger_methods.contains(name);
    return known ? Obstacle() : cause_of(name);
  }

  const GeneratedCode& code_;
  Names members_;
  std::map<std::string_view, std::string_view> others_;
  Names seen_;
};

}  // namespace

std::optional<std::string> find_obstacle(const GeneratedCode& code) {
  if (code.has_switch("VM_TIMING")) return "it uses delays or waits for events";
  if (code.has_switch("VM_TRACE")) return "it is built to record waveforms";
  if (code.has_switch("VM_COVERAGE")) return "it is built to count coverage";
  if (code.mentions("// $c ") || code.mentions("`systemc")) return "it holds C++ code of its own";
  if (code.mentions("__Vdpiexp")) return "it uses DPI";
  if (!code.instances.contains("TOP")) return "this version of Verilator writes unknown code";
  if (Obstacle obstacle = Inspector(code).inspect(GeneratedCode::entry)) return obstacle;
  std::size_t bytes = 0;
  for (const auto& [name, module] : code.instances) {
    for (const Plain& plain : module->plain) bytes += plain.elements() * plain.element_bytes;
  }
  if (bytes > most_state_bytes) return "it has over 1 MiB of state";
  return std::nullopt;
}

}  // namespace sensorbus::rtl
