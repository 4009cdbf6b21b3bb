// The memory in which a line's responses are kept, and found again. When it is full it is emptied,
// and used over.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace sensorbus::onewire {

class ResponseStore {
 public:
  /// A key, whose values follow it in memory, and what its owner has filed under it.
  struct Entry {
    std::uint64_t hash;
    std::size_t size;
    void* item;

    double* key() { return reinterpret_cast<double*>(this + 1); }
  };

  std::size_t used() const { return used_ + table_.size() * sizeof(void*); }
  /// Ends the life of all that it has given.
  void clear();

  /// Room that is not initialised. `bytes` must be a multiple of 8.
  void* allocate(std::size_t bytes) {
    if (bytes > room_.size()) find_room(bytes);
    used_ += bytes;
    void* const start = room_.data();
    room_ = room_.subspan(bytes);
    return start;
  }
  /// It is never destroyed.
  template <class Item>
  Item* keep(const Item& item) {
    static_assert(std::is_trivially_destructible_v<Item> && sizeof(Item) % sizeof(double) == 0);
    return new (allocate(sizeof(Item))) Item(item);
  }

  /// The entry whose key has all these bits. A new one has no item.
  Entry& at(std::span<const double> key);

 private:
  struct Chunk {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size;
  };

  void find_room(std::size_t bytes);
  void grow_table();

  std::size_t used_ = 0;
  std::vector<Chunk> chunks_;
  std::size_t next_chunk_ = 0;
  std::span<std::byte> room_;
  std::vector<Entry*> table_ = std::vector<Entry*>(64);  ///< open addressing, at most half full
  std::size_t entries_ = 0;
};

}  // namespace sensorbus::onewire
