// Translates the expressions in one of Verilator's functions. It throws Untranslatable at any that
// it does not know exactly.
#pragma once

#include "members.h"

namespace sensorbus::rtl {

class ExpressionReader {
 protected:
  /// `self` is the instance that the function runs on.
  ExpressionReader(Tokens tokens, std::string_view self, Members& members, Emitter& out)
      : tokens_(tokens), self_(self), out_(out), members_(members) {}

  std::string_view peek(std::size_t ahead = 0) const {
    return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead] : "";
  }
  std::string_view take() {
    if (at_ >= tokens_.size()) throw Untranslatable{};
    return tokens_[at_++];
  }
  bool accept(std::initializer_list<std::string_view> wanted) {
    std::size_t count = 0;
    for (const std::string_view token : wanted) {
      if (peek(count++) != token) return false;
    }
    at_ += count;
    return true;
  }
  void expect(std::initializer_list<std::string_view> wanted) {
    if (!accept(wanted)) throw Untranslatable{};
  }

  Operand expression();
  Place place();

  /// Of a VlTriggerVec.
  static std::size_t count_triggers(const Place& vector);
  static Operand trigger(const Place& vector, std::size_t i);

  Tokens tokens_;
  std::size_t at_ = 0;
  std::string_view self_;
  Emitter& out_;
  std::map<std::string_view, Place> locals_;

 private:
  Place variable();
  Operand read(const Place& source);
  Operand primary();
  template <class Yes, class No>
  Operand choose(const Operand& test, Yes yes, No no);
  Operand operation(int least);

  Members& members_;
};

}  // namespace sensorbus::rtl
