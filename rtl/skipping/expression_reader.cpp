#include "expression_reader.h"

#include <algorithm>

namespace sensorbus::rtl {
namespace {

using Code = Program::Code;
using Cell = Program::Cell;

int precedence(std::string_view symbol) {
  static const std::map<std::string_view, int> levels = {
      {"||", 1}, {"&&", 2}, {"|", 3},  {"^", 4},  {"&", 5},  {"==", 6}, {"!=", 6}, {"<", 7},
      {">", 7},  {"<=", 7}, {">=", 7}, {"<<", 8}, {">>", 8}, {"+", 9},  {"-", 9},  {"*", 10}};
  const auto level = levels.find(symbol);
  return level != levels.end() ? level->second : 0;
}

}  // namespace

std::size_t ExpressionReader::count_triggers(const Place& vector) {
  if (!vector.shape.triggers || vector.shape.extents.size() != 1 || vector.index)
    throw Untranslatable{};
  return vector.shape.extents.front();
}

Operand ExpressionReader::trigger(const Place& vector, std::size_t i) {
  if (i >= count_triggers(vector)) throw Untranslatable{};
  return {static_cast<Cell>(vector.first + i), Type::int32, 1};
}

Place ExpressionReader::variable() {
  if (accept({"vlSelf", "->"})) return members_.find(self_, take());
  if (accept({"vlSymsp", "->"})) {
    const std::string_view instance = take();
    expect({"."});
    return members_.find(instance, take());
  }
  const std::string_view name = take();
  const auto local = locals_.find(name);
  return local != locals_.end() ? local->second : members_.wide_constant(name);
}

Place ExpressionReader::place() {
  Place found = variable();
  while (accept({"["}) || accept({".", "at", "("})) {
    std::vector<std::size_t>& extents = found.shape.extents;
    if (extents.empty()) throw Untranslatable{};
    const std::size_t extent = extents.front();
    extents.erase(extents.begin());
    const Operand index = expression();
    if (!accept({"]"})) expect({")"});
    if (const auto fixed = out_.value_of(index); fixed && *fixed < extent) {
      found.first += *fixed * found.shape.elements();
      continue;
    }
    out_.emit(Code::require_less, 0, index.cell, out_.constant(extent).cell);
    const Operand offset = out_.binary("*", index, out_.constant(found.shape.elements()));
    found.index = found.index ? out_.binary("+", *found.index, offset) : offset;
  }
  return found;
}

Operand ExpressionReader::read(const Place& source) {
  if (accept({".", "any", "(", ")"})) {
    Operand any = trigger(source, 0);
    for (std::size_t i = 1; i < count_triggers(source); ++i)
      any = out_.binary("|", any, trigger(source, i));
    return any;
  }
  if (!source.shape.extents.empty()) throw Untranslatable{};
  const std::size_t bytes = source.shape.element_bytes;
  Operand value = out_.cast({source.first, Type::uint64, static_cast<int>(8 * bytes)}, bytes);
  if (!source.index) return value;
  value.cell = out_.allocate(1);
  out_.emit(Code::load, value.cell, source.first, source.index->cell);
  return value;
}

Operand ExpressionReader::primary() {
  if (peek() == "~" || peek() == "-" || peek() == "!") {
    const std::string_view symbol = take();
    return out_.unary(symbol, primary());
  }
  for (const auto& [type, bytes] :
       {std::pair{"IData", 4}, {"QData", 8}, {"CData", 1}, {"SData", 2}}) {
    if (accept({"(", type, ")"})) return out_.cast(primary(), bytes);
  }
  if (accept({"("})) {
    const Operand value = expression();
    expect({")"});
    return value;
  }
  // Nothing turns them off.
  if (accept({"vlSymsp", "->", "_vm_contextp__", "->", "assertOn", "(", ")"}))
    return out_.literal("true");
  if (!is_name(peek()) || peek() == "true" || peek() == "false") return out_.literal(take());
  if (peek(1) != "(") return read(place());
  const std::string_view name = take();
  std::vector<Operand> arguments;
  while (accept({arguments.empty() ? "(" : ","})) arguments.push_back(expression());
  expect({")"});
  return out_.function(name, arguments);
}

template <class Yes, class No>
Operand ExpressionReader::choose(const Operand& test, Yes yes, No no) {
  const Cell result = out_.allocate(1);
  const std::size_t to_no = out_.jump_unless(test);
  const Operand a = yes();
  out_.emit(Code::copy, result, a.cell);
  const std::size_t to_end = out_.jump();
  out_.land(to_no);
  const Operand b = no();
  out_.emit(Code::copy, result, b.cell);
  out_.land(to_end);
  return {result, Emitter::common_type(a, b), std::max(a.bits, b.bits)};
}

Operand ExpressionReader::operation(int least) {
  Operand left = primary();
  while (precedence(peek()) >= least) {
    const std::string_view symbol = take();
    const auto right = [&] { return operation(precedence(symbol) + 1); };
    const auto truth = [&] { return out_.binary("!=", right(), out_.constant(0)); };
    const auto settled = [&] { return out_.literal(symbol == "||" ? "true" : "false"); };
    left = symbol == "&&"   ? choose(left, truth, settled)
           : symbol == "||" ? choose(left, settled, truth)
                            : out_.binary(symbol, left, right());
  }
  return left;
}

Operand ExpressionReader::expression() {
  const Operand value = operation(1);
  if (!accept({"?"})) return value;
  return choose(
      value, [&] { return expression(); }, [&] { return expect({":"}), expression(); });
}

}  // namespace sensorbus::rtl
