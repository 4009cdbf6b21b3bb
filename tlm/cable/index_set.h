// A set of small numbers that is walked in order, at next to no cost for those that it lacks.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace sensorbus::onewire {

class IndexSet {
 public:
  /// Empty, and for numbers under `size`.
  explicit IndexSet(std::size_t size = 0) : words_((size + 63) / 64) {}

  void set(std::size_t index, bool member) {
    const std::uint64_t bit = std::uint64_t{1} << index % 64;
    words_[index / 64] = member ? words_[index / 64] | bit : words_[index / 64] & ~bit;
  }

  /// `visit` may remove the number that it is given.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      for (std::uint64_t word = words_[i]; word != 0; word &= word - 1)
        visit(64 * i + static_cast<std::size_t>(std::countr_zero(word)));
    }
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace sensorbus::onewire
