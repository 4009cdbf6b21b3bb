// The C++ that Verilator made of a design, cut into tokens, functions and members. Whether and how
// far a design's cycles may be skipped is decided from this, as it is what really runs.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sensorbus::rtl {

using Tokens = std::span<const std::string_view>;

/// A variable that is nothing but its bytes: a number, or an array of them.
struct Plain {
  std::string_view name;
  std::size_t element_bytes = 0;
  std::vector<std::size_t> extents;  ///< the outermost first
  bool real = false;
  bool triggers = false;  ///< a VlTriggerVec, which is an array of bool

  std::size_t elements() const;
};

/// The declaration that `tokens` start with, if it is of such a variable.
std::optional<Plain> plain_declaration(Tokens tokens);
/// The index of the bracket that closes the one at `open`, or the size if there is none.
std::size_t closing(Tokens tokens, std::size_t open);
bool is_name(std::string_view token);

class GeneratedCode {
 public:
  /// What runs at each change of an input, the clock included.
  static constexpr std::string_view entry = "Vtop___024root___eval";

  struct Function {
    Tokens parameters;
    Tokens body;  ///< with its braces
  };

  struct Module {
    std::vector<Plain> plain;
    std::vector<std::string_view> constant;  ///< parameters, and pointers to other modules
    std::map<std::string_view, std::string_view> other;  ///< with their types
  };

  /// The text to read, from Verilator's output folder. Code that runs only at the start or the end
  /// is left out.
  static std::string collect(const std::string& folder);

  explicit GeneratedCode(std::string text);
  GeneratedCode(const GeneratedCode&) = delete;
  GeneratedCode& operator=(const GeneratedCode&) = delete;

  /// Whether a switch of Verilator's makefile, such as VM_TIMING, is on.
  bool has_switch(std::string_view name) const;
  bool mentions(std::string_view text) const { return text_.find(text) != std::string::npos; }

  std::map<std::string_view, Function> functions;
  std::map<std::string_view, Module> modules;
  std::map<std::string_view, const Module*> instances;  ///< those that Verilator did not inline
  std::map<std::string_view, std::vector<std::uint32_t>> wide_constants;  ///< the low word first

 private:
  void read_module(std::string_view name, Tokens body);
  void read_constant(Tokens head, Tokens body);
  void read_instances(Tokens body);

  std::string text_;
  std::vector<std::string_view> tokens_;
};

}  // namespace sensorbus::rtl
