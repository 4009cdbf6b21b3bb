// A parser for the small part of C++ that Verilator writes. Calls are expanded in place.
#include "program.h"

#include <algorithm>

#include "expression_reader.h"

namespace sensorbus::rtl {
namespace {

using Code = Program::Code;
using Cell = Program::Cell;

constexpr int deepest_call = 32;

struct Shared {
  const GeneratedCode& code;
  Program& program;
  Emitter& out;
  Members& members;
};

Tokens body_of(const GeneratedCode& code, std::string_view function) {
  const auto found = code.functions.find(function);
  if (found == code.functions.end()) throw Untranslatable{};
  return found->second.body;
}

// One call of one function.
class Call : ExpressionReader {
 public:
  Call(const Shared& shared, std::string_view function, std::string_view self, int depth)
      : ExpressionReader(body_of(shared.code, function), self, shared.members, shared.out),
        shared_(shared),
        depth_(depth) {
    if (depth > deepest_call) throw Untranslatable{};
  }

  void translate() {
    statement();
    for (const auto& [label, jump] : gotos_) shared_.program.operations[jump].code = Code::give_up;
  }

 private:
  void statement() {
    if (accept({"{"})) {
      while (!accept({"}"})) statement();
    } else if (accept({"if", "(", "false", "&&", "vlSelf", ")", "{", "}"})) {
      return;
    } else if (accept({"if"})) {
      const std::size_t to_else = out_.jump_unless(condition());
      statement();
      if (!accept({"else"})) return out_.land(to_else);
      const std::size_t to_end = out_.jump();
      out_.land(to_else);
      statement();
      out_.land(to_end);
    } else if (accept({"while"})) {
      const auto top = static_cast<Cell>(shared_.program.operations.size());
      const std::size_t to_end = out_.jump_unless(condition());
      statement();
      shared_.program.operations[out_.jump()].to = top;
      out_.land(to_end);
    } else if (peek(1) == ":") {
      // Verilator jumps only forwards.
      const auto [first, last] = gotos_.equal_range(take());
      std::for_each(first, last, [&](const auto& entry) { out_.land(entry.second); });
      gotos_.erase(first, last);
      take();
    } else {
      const std::size_t start = at_;
      attempt([&] { simple_statement(); });
      for (at_ = start; take() != ";";) {
        if (peek() == "{") throw Untranslatable{};
      }
    }
  }

  // Code that is not understood is in the way only if it runs.
  template <class Work>
  void attempt(Work work) {
    const std::size_t size = shared_.program.operations.size();
    try {
      work();
    } catch (const Untranslatable&) {
      shared_.program.operations.resize(size);
      out_.emit(Code::give_up, 0);
    }
  }

  Operand condition() {
    const std::size_t end = closing(tokens_, at_) + 1;
    Operand value = out_.constant(0);
    attempt([&] {
      expect({"("});
      // Only the truth counts here, so the hint needs no operation.
      if (peek().ends_with("LIKELY") && closing(tokens_, at_ + 1) + 2 == end) take();
      value = expression();
      expect({")"});
    });
    at_ = end;
    return value;
  }

  void simple_statement() {
    if (peek() == ";" || peek() == "Vtop__Syms") return;
    if (accept({"goto"})) {
      gotos_.emplace(take(), out_.jump());
    } else if (const std::optional<Plain> local = plain_declaration(tokens_.subspan(at_))) {
      while (take() != local->name) continue;
      if (local->real) return;
      const Place& place = locals_[local->name] = {out_.allocate(local->elements()), *local};
      if (local->triggers) clear(place);
    } else if (accept({"VL_ZERO_W", "("})) {
      zero_words();
    } else if (peek() == "VL_ADD_W" || peek() == "VL_SUB_W") {
      add_words(take() == "VL_SUB_W");
    } else if (peek(1) == "(") {
      call();
    } else if (const Place target = place(); accept({"."})) {
      change_triggers(target);
    } else {
      expect({"="});
      assign(target, expression());
    }
    expect({";"});
  }

  void call() {
    const std::string_view function = take();
    std::string_view instance = self_;
    if (!accept({"(", "vlSelf", ")"})) {
      expect({"(", "(", "&", "vlSymsp", "->"});
      instance = take();
      expect({")", ")"});
    }
    Call(shared_, function, instance, depth_ + 1).translate();
  }

  void assign(const Place& target, Operand value) {
    if (!target.shape.extents.empty()) throw Untranslatable{};
    value = target.shape.triggers ? out_.binary("!=", value, out_.constant(0))
                                  : out_.cast(value, target.shape.element_bytes);
    out_.emit(target.index ? Code::store : Code::copy, target.first, value.cell,
              target.index ? target.index->cell : 0);
  }

  // VlWide

  // The first cell of the next argument.
  Cell words(std::size_t count) {
    expect({","});
    const Place wide = place();
    const Plain& shape = wide.shape;
    if (wide.index || shape.element_bytes != 4 || shape.extents.size() != 1 ||
        shape.extents.front() < count)
      throw Untranslatable{};
    return wide.first;
  }

  std::size_t number() { return out_.value_of(out_.literal(take())).value_or(0); }

  void zero_words() {
    const std::size_t count = (number() + 31) / 32;
    const Cell to = words(count);
    expect({")"});
    for (Cell i = 0; i < count; ++i) out_.emit(Code::copy, to + i, out_.constant(0).cell);
  }

  void add_words(bool subtract) {
    expect({"("});
    const std::size_t count = number();
    const Cell to = words(count);
    const Cell left = words(count);
    const Cell right = words(count);
    expect({")"});
    Operand sum = out_.constant(subtract ? 1 : 0, Type::uint64);
    for (Cell i = 0; i < count; ++i) {
      const Operand term = subtract ? out_.unary("~", {right + i}) : Operand{right + i};
      sum = out_.binary("+", out_.binary("+", sum, {left + i}), term);
      out_.emit(Code::copy, to + i, out_.cast(sum, 4).cell);
      sum = out_.binary(">>", sum, out_.constant(32));
    }
  }

  // VlTriggerVec

  void clear(const Place& vector) {
    for (std::size_t i = 0; i < count_triggers(vector); ++i)
      out_.emit(Code::copy, trigger(vector, i).cell, out_.constant(0).cell);
  }

  void change_triggers(const Place& vector) {
    if (accept({"clear", "(", ")"})) return clear(vector);
    const bool set = accept({"set", "("});
    if (!set) expect({"andNot", "("});
    const Place a = place();
    if (!set) expect({","});
    const Place b = set ? vector : place();
    expect({")"});
    for (std::size_t i = 0; i < count_triggers(vector); ++i) {
      out_.emit(set ? Code::bit_or : Code::less, trigger(vector, i).cell, trigger(b, i).cell,
                trigger(a, i).cell);
    }
  }

  const Shared& shared_;
  int depth_;
  std::multimap<std::string_view, std::size_t> gotos_;
};

}  // namespace

Program translate(const GeneratedCode& code, const Layout& layout) {
  Program program;
  Emitter out(program);
  out.constant(0);  // the cell of an operand that an operation does not have
  Members members(code, layout, program, out);
  try {
    program.clock = members.find("TOP", "clk").first;
    program.outputs = {members.find("TOP", "pull_low").first,
                       members.find("TOP", "drive_high").first};
    const Shared shared{code, program, out, members};
    Call(shared, GeneratedCode::entry, "TOP", 0).translate();
  } catch (const Untranslatable&) {
    program.operations = {{Code::give_up}};
  }
  return program;
}

}  // namespace sensorbus::rtl
