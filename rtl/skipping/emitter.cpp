#include "emitter.h"

#include <algorithm>
#include <bit>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::rtl {
namespace {

int width_of(Type type) {
  return type == Type::uint64 ? 64 : 32;
}

std::uint64_t ones(std::size_t count) {
  return ~std::uint64_t{0} >> (64 - count);
}

// The operations are unsigned, which is right for a negative int only where its sign plays no part.
void refuse_negative(const Operand& value) {
  if (value.type == Type::int32 && value.bits == 32) throw Untranslatable{};
}

}  // namespace

Program::Cell Emitter::allocate(std::size_t count) {
  program_.cells.resize(program_.cells.size() + count);
  return static_cast<Cell>(program_.cells.size() - count);
}

std::size_t Emitter::emit(Code code, Cell to, Cell a, Cell b, bool wide) {
  program_.operations.push_back({code, wide, to, a, b});
  return program_.operations.size() - 1;
}

void Emitter::land(std::size_t jump) {
  program_.operations[jump].to = static_cast<Cell>(program_.operations.size());
}

Operand Emitter::constant(std::uint64_t value, Type type) {
  const auto [entry, added] = constants_.try_emplace(value);
  if (added) {
    entry->second = allocate(1);
    program_.cells.back() = value;
  }
  return {entry->second, type, static_cast<int>(std::bit_width(value))};
}

std::optional<std::uint64_t> Emitter::value_of(const Operand& operand) const {
  const auto entry = constants_.find(program_.cells[operand.cell]);
  if (entry == constants_.end() || entry->second != operand.cell) return std::nullopt;
  return entry->first;
}

Operand Emitter::literal(std::string_view token) {
  if (token == "true" || token == "false") return constant(token == "true" ? 1 : 0, Type::int32);
  const Type type = token.ends_with("ULL") ? Type::uint64
                    : token.ends_with('U') ? Type::uint32
                                           : Type::int32;
  token.remove_suffix(type == Type::uint64 ? 3 : type == Type::uint32 ? 1 : 0);
  const bool hex = token.starts_with("0x");
  const std::optional<std::uint64_t> value = hex ? parse_hex(token) : parse_unsigned(token);
  const bool octal = !hex && token.size() > 1 && token.front() == '0';
  if (!value || octal || *value > ones(type == Type::int32 ? 31 : width_of(type)))
    throw Untranslatable{};
  return constant(*value, type);
}

Type Emitter::common_type(const Operand& a, const Operand& b) {
  const Type type = std::max(a.type, b.type);
  if (type == Type::uint64) {
    refuse_negative(a);
    refuse_negative(b);
  }
  return type;
}

Operand Emitter::apply(Code code, const Operand& a, const Operand& b, Type type, int bits) {
  const Cell to = allocate(1);
  emit(code, to, a.cell, b.cell, type == Type::uint64);
  return {to, type, std::min(bits, width_of(type))};
}

Operand Emitter::cast(Operand value, std::size_t bytes) {
  const int bits = static_cast<int>(8 * bytes);
  if (bits == 64) refuse_negative(value);
  if (value.bits > bits)
    value = apply(Code::bit_and, value, constant(ones(bits)), value.type, bits);
  return {value.cell,
          bits < 32    ? Type::int32
          : bits == 32 ? Type::uint32
                       : Type::uint64,
          value.bits};
}

Operand Emitter::unary(std::string_view symbol, const Operand& value) {
  if (symbol == "!") return binary("==", value, constant(0));
  const Operand from = constant(symbol == "~" ? ones(width_of(value.type)) : 0);
  return apply(Code::subtract, from, value, value.type);
}

Operand Emitter::binary(std::string_view symbol, const Operand& a, const Operand& b) {
  if (symbol == ">") return binary("<", b, a);
  if (symbol == "<=") return binary(">=", b, a);
  if (symbol == "<<") {
    const auto most = static_cast<int>(std::min<std::uint64_t>(value_of(b).value_or(64), 64));
    return apply(Code::shift_left, a, b, a.type, a.bits + most);
  }
  if (symbol == ">>") {
    refuse_negative(a);
    return apply(Code::shift_right, a, b, a.type, a.bits);
  }
  const Type type = common_type(a, b);
  const int wider = std::max(a.bits, b.bits);
  if (symbol == "+") return apply(Code::add, a, b, type, wider + 1);
  if (symbol == "-") return apply(Code::subtract, a, b, type);
  if (symbol == "*") return apply(Code::multiply, a, b, type, a.bits + b.bits);
  if (symbol == "&") return apply(Code::bit_and, a, b, type, std::min(a.bits, b.bits));
  if (symbol == "|") return apply(Code::bit_or, a, b, type, wider);
  if (symbol == "^") return apply(Code::bit_xor, a, b, type, wider);
  if (symbol == "==") return apply(Code::equal, a, b, Type::int32, 1);
  if (symbol == "!=") return apply(Code::unequal, a, b, Type::int32, 1);
  if (type == Type::int32 && wider == 32) throw Untranslatable{};
  if (symbol == "<") return apply(Code::less, a, b, Type::int32, 1);
  if (symbol == ">=") return apply(Code::not_less, a, b, Type::int32, 1);
  throw Untranslatable{};
}

Operand Emitter::extend_sign(const Operand& width, const Operand& value, std::size_t bytes) {
  const std::uint64_t bits = value_of(width).value_or(0);
  if (bits == 0 || bits > 8 * bytes) throw Untranslatable{};
  const Operand own = cast(value, bytes);
  const Operand sign = constant(std::uint64_t{1} << (bits - 1), own.type);
  return binary("|", unary("-", binary("&", own, sign)), own);
}

// Each follows its definition in verilated_funcs.h.
Operand Emitter::function(std::string_view name, const std::vector<Operand>& arguments) {
  const auto is = [&](std::initializer_list<std::string_view> names, std::size_t count) {
    return arguments.size() == count && std::ranges::find(names, name) != names.end();
  };
  const std::size_t bytes = name.ends_with('Q') || name.ends_with("_64") ? 8 : 4;
  const auto argument = [&](std::size_t i) { return cast(arguments[i], bytes); };
  const auto count = [&] { return apply(Code::count_ones, argument(0), {}, Type::uint32, 7); };
  if (is({"VL_LIKELY", "VL_UNLIKELY"}, 1)) return binary("!=", arguments[0], constant(0));
  if (is({"VL_COUNTONES_I", "VL_COUNTONES_Q"}, 1)) return count();
  if (is({"VL_ONEHOT_I", "VL_ONEHOT_Q"}, 1)) return cast(binary("==", count(), constant(1)), 4);
  if (is({"VL_ONEHOT0_I", "VL_ONEHOT0_Q"}, 1)) return cast(binary("<", count(), constant(2)), 4);
  if (is({"VL_REDXOR_4", "VL_REDXOR_8", "VL_REDXOR_16", "VL_REDXOR_32", "VL_REDXOR_64"}, 1))
    return binary("&", count(), constant(1));
  if (is({"VL_REDXOR_2"}, 1))
    return binary("^", argument(0), binary(">>", argument(0), constant(1)));
  if (is({"VL_EXTENDS_II"}, 3)) return extend_sign(arguments[1], arguments[2], 4);
  if (is({"VL_EXTENDS_QI", "VL_EXTENDS_QQ"}, 3)) return extend_sign(arguments[1], arguments[2], 8);
  if (is({"VL_MULS_III", "VL_MULS_QQQ"}, 3)) {
    return binary("*", extend_sign(arguments[0], arguments[1], bytes),
                  extend_sign(arguments[0], arguments[2], bytes));
  }
  if (is({"VL_DIV_III", "VL_DIV_QQQ", "VL_MODDIV_III", "VL_MODDIV_QQQ"}, 3)) {
    refuse_negative(arguments[1]);
    refuse_negative(arguments[2]);
    return apply(name.starts_with("VL_DIV") ? Code::divide : Code::remainder, arguments[1],
                 arguments[2], common_type(arguments[1], arguments[2]), arguments[1].bits);
  }
  const std::string_view order = is({"VL_LTS_III", "VL_LTS_IQQ"}, 3)     ? "<"
                                 : is({"VL_LTES_III", "VL_LTES_IQQ"}, 3) ? "<="
                                 : is({"VL_GTS_III", "VL_GTS_IQQ"}, 3)   ? ">"
                                 : is({"VL_GTES_III", "VL_GTES_IQQ"}, 3) ? ">="
                                                                         : "";
  if (order.empty()) throw Untranslatable{};
  // With the sign bit inverted, signed numbers are in the order of unsigned ones.
  const auto biased = [&](std::size_t i) {
    return binary("^", extend_sign(arguments[0], argument(i), 8),
                  constant(std::uint64_t{1} << 63, Type::uint64));
  };
  return cast(binary(order, biased(1), biased(2)), 4);
}

}  // namespace sensorbus::rtl
