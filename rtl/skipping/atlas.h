// The states that a design has been in, and where each leads while its inputs stay as they are.
// States are compared in full, never by a hash alone.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

namespace sensorbus::rtl {

/// A state, with the way on from it. No output changes on that way before its last edge.
struct Landmark {
  std::string_view state;
  std::uint32_t outputs = 0;
  std::int64_t edges = 0;  ///< 0 while the way is unknown
  Landmark* end = nullptr;
  /// A way of equal strides: each has this many edges, and adds to the state what the one from
  /// `behind` did.
  std::int64_t period = 0;
  const Landmark* behind = nullptr;
  /// States along the way that were needed before, by their number of edges from here.
  std::map<std::int64_t, const Landmark*> stops;
};

class Atlas {
 public:
  static constexpr std::size_t most_bytes = 4 << 20;

  /// It stays where it is until `clear`.
  Landmark& add(std::string_view state, std::uint32_t outputs) {
    auto entry = landmarks_.find(state);
    if (entry == landmarks_.end()) {
      entry = landmarks_.try_emplace(std::string(state)).first;
      entry->second = {entry->first, outputs};
      bytes_ += state.size() + sizeof *entry + node_bytes;
    }
    return entry->second;
  }

  void add_stop(Landmark& from, std::int64_t edges, const Landmark& stop) {
    from.stops[edges] = &stop;
    bytes_ += node_bytes;
  }

  bool full() const { return bytes_ > most_bytes; }
  void clear() {
    landmarks_.clear();
    bytes_ = 0;
  }

 private:
  static constexpr std::size_t node_bytes = 64;  ///< what a container and the heap add, about

  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::unordered_map<std::string, Landmark, Hash, std::equal_to<>> landmarks_;
  std::size_t bytes_ = 0;
};

}  // namespace sensorbus::rtl
