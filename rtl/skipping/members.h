// Gives the members of Verilator's classes their cells in a Program, as they are first used.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>

#include "emitter.h"

namespace sensorbus::rtl {

/// A variable, or a part of one.
struct Place {
  Program::Cell first = 0;
  Plain shape;                   ///< with the extents that have yet to be indexed
  std::optional<Operand> index;  ///< in cells, from `first`
};

class Members {
 public:
  Members(const GeneratedCode& code, const Layout& layout, Program& program, Emitter& out)
      : code_(code), layout_(layout), program_(program), out_(out) {
    for (const auto& [instance, module] : code.instances) {
      for (const Plain& plain : module->plain) shapes_[{instance, plain.name}] = &plain;
    }
  }

  Place find(std::string_view instance, std::string_view name) {
    if (const auto known = places_.find({instance, name}); known != places_.end())
      return known->second;
    const auto shape = shapes_.find({instance, name});
    const auto extent = layout_.find(std::string(instance) + "." + std::string(name));
    if (shape == shapes_.end() || extent == layout_.end()) throw Untranslatable{};
    const Plain& plain = *shape->second;
    if (plain.real || extent->second.bytes != plain.elements() * plain.element_bytes)
      throw Untranslatable{};
    const Program::Cell first = out_.allocate(plain.elements());
    program_.variables.push_back(
        {first, plain.elements(), extent->second.offset, plain.element_bytes});
    return places_[{instance, name}] = {first, plain};
  }

  Place wide_constant(std::string_view name) {
    if (const auto known = places_.find({"", name}); known != places_.end()) return known->second;
    const auto constant = code_.wide_constants.find(name);
    if (constant == code_.wide_constants.end()) throw Untranslatable{};
    const std::vector<std::uint32_t>& words = constant->second;
    const Program::Cell first = out_.allocate(words.size());
    std::ranges::copy(words, program_.cells.begin() + first);
    return places_[{"", name}] = {first, {name, 4, {words.size()}}};
  }

 private:
  using Key = std::pair<std::string_view, std::string_view>;

  const GeneratedCode& code_;
  const Layout& layout_;
  Program& program_;
  Emitter& out_;
  std::map<Key, const Plain*> shapes_;
  std::map<Key, Place> places_;
};

}  // namespace sensorbus::rtl
