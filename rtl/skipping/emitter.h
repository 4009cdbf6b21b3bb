// Writes a Program's operations for C++ expressions, by C++'s rules for the types of integers.
#pragma once

#include <map>
#include <string_view>
#include <vector>

#include "program.h"

namespace sensorbus::rtl {

/// Thrown for code that has no translation. It is no error: a proof that gets there gives up.
struct Untranslatable {};

/// After promotion. The later of two is their common type.
enum class Type : std::uint8_t { int32, uint32, uint64 };

struct Operand {
  Program::Cell cell = 0;
  Type type = Type::uint32;
  int bits = 32;  ///< the higher ones are 0; so an int32 with all 32 may be negative
};

class Emitter {
 public:
  using Code = Program::Code;
  using Cell = Program::Cell;

  explicit Emitter(Program& program) : program_(program) {}

  Cell allocate(std::size_t count);
  /// Returns its index.
  std::size_t emit(Code code, Cell to, Cell a = 0, Cell b = 0, bool wide = false);
  /// A jump, to be aimed with `land`.
  std::size_t jump_unless(const Operand& condition) {
    return emit(Code::jump_unless, 0, condition.cell);
  }
  std::size_t jump() { return jump_unless(constant(0)); }
  void land(std::size_t jump);

  Operand constant(std::uint64_t value, Type type = Type::uint32);
  /// If it is a constant.
  std::optional<std::uint64_t> value_of(const Operand& operand) const;
  Operand literal(std::string_view token);
  /// To an unsigned type of this size.
  Operand cast(Operand value, std::size_t bytes);
  Operand unary(std::string_view symbol, const Operand& value);
  Operand binary(std::string_view symbol, const Operand& a, const Operand& b);
  /// One of Verilator's, such as VL_GTS_III.
  Operand function(std::string_view name, const std::vector<Operand>& arguments);

  static Type common_type(const Operand& a, const Operand& b);

 private:
  Operand apply(Code code, const Operand& a, const Operand& b, Type type, int bits = 64);
  Operand extend_sign(const Operand& width, const Operand& value, std::size_t bytes);

  Program& program_;
  std::map<std::uint64_t, Cell> constants_;
};

}  // namespace sensorbus::rtl
