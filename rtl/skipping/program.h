// One evaluation of a design as a list of simple operations, translated from Verilator's C++.
#pragma once

#include <cstdint>
#include <vector>

#include "generated_code.h"

namespace sensorbus::rtl {

/// Where a member lies in the design's state, as the compiler laid it out.
struct Extent {
  std::size_t offset = 0;
  std::size_t bytes = 0;
};
/// By names such as "TOP.clk".
using Layout = std::map<std::string, Extent>;

struct Program {
  /// The index of a number: a variable, an element of one, a constant or a partial result.
  using Cell = std::uint32_t;

  /// Each is `to = a OP b` on unsigned numbers, but for the last seven.
  enum class Code : std::uint8_t {
    add,
    subtract,
    multiply,
    divide,  ///< gives 0 for a divisor of 0, like the next
    remainder,
    bit_and,
    bit_or,
    bit_xor,
    shift_left,
    shift_right,
    equal,
    unequal,
    less,
    not_less,
    count_ones,    ///< of `a`
    copy,          ///< to = a
    load,          ///< to = the cell that is the value of `b` beyond `a`
    store,         ///< the cell that is the value of `b` beyond `to` = a
    require_less,  ///< gives up unless a < b
    jump_unless,   ///< to the operation `to`, if `a` is 0
    give_up,       ///< stands for code that was not understood
  };

  struct Operation {
    Code code;
    bool wide;  ///< 64 bits rather than 32
    Cell to, a, b;
  };

  /// Cells in a row that stand for a part of the state.
  struct Variable {
    Cell first;
    std::size_t elements;
    std::size_t offset;
    std::size_t element_bytes;
  };

  std::vector<Operation> operations;
  std::vector<std::uint64_t> cells;  ///< the constants have their values
  std::vector<Variable> variables;
  Cell clock = 0;
  std::vector<Cell> outputs;
};

Program translate(const GeneratedCode& code, const Layout& layout);

}  // namespace sensorbus::rtl
