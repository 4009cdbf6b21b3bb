#include "response_store.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

namespace sensorbus::onewire {
namespace {

constexpr std::size_t chunk_bytes = 1 << 18;

// Keys run to kilobytes, so four products are under way at once.
std::uint64_t hash_of(std::span<const double> key) {
  const auto mix = [](std::uint64_t hash, double value) {
    return std::rotl((hash ^ std::bit_cast<std::uint64_t>(value)) * 0x9E3779B97F4A7C15, 29);
  };
  std::array<std::uint64_t, 4> lanes{1, 2, 3, 4};
  for (; key.size() >= lanes.size(); key = key.subspan(lanes.size())) {
    lanes = {mix(lanes[0], key[0]), mix(lanes[1], key[1]), mix(lanes[2], key[2]),
             mix(lanes[3], key[3])};
  }
  std::uint64_t hash = 0;
  for (const std::uint64_t lane : lanes) hash = mix(hash, std::bit_cast<double>(lane));
  for (const double value : key) hash = mix(hash, value);
  return mix(hash, 0);
}

}  // namespace

void ResponseStore::clear() {
  std::ranges::fill(table_, nullptr);
  entries_ = 0;
  used_ = 0;
  next_chunk_ = 0;
  room_ = {};
}

void ResponseStore::find_room(std::size_t bytes) {
  used_ += room_.size();
  if (next_chunk_ == chunks_.size()) chunks_.emplace_back();
  Chunk& chunk = chunks_[next_chunk_++];
  if (const std::size_t size = std::max(bytes, chunk_bytes); chunk.size < size)
    chunk = {std::make_unique_for_overwrite<std::byte[]>(size), size};
  room_ = {chunk.bytes.get(), chunk.size};
}

ResponseStore::Entry& ResponseStore::at(std::span<const double> key) {
  if (2 * entries_ >= table_.size()) grow_table();
  const std::uint64_t hash = hash_of(key);
  const std::size_t last = table_.size() - 1;
  std::size_t place = hash & last;
  for (; table_[place] != nullptr; place = (place + 1) & last) {
    Entry& entry = *table_[place];
    if (entry.hash == hash && entry.size == key.size() &&
        std::memcmp(entry.key(), key.data(), key.size_bytes()) == 0)
      return entry;
  }
  ++entries_;
  table_[place] = new (allocate(sizeof(Entry) + key.size_bytes())) Entry{hash, key.size(), nullptr};
  std::ranges::copy(key, table_[place]->key());
  return *table_[place];
}

void ResponseStore::grow_table() {
  const std::vector<Entry*> old = std::exchange(table_, std::vector<Entry*>(2 * table_.size()));
  const std::size_t last = table_.size() - 1;
  for (Entry* entry : old) {
    if (entry == nullptr) continue;
    std::size_t place = entry->hash & last;
    while (table_[place] != nullptr) place = (place + 1) & last;
    table_[place] = entry;
  }
}

}  // namespace sensorbus::onewire
