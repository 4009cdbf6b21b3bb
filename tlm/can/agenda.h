// What a CAN bus has yet to do, in the order of time. Alarms come nearly in order, and so do edges,
// so each kind has a sorted ring. Only what would have to go far back in its ring goes on a heap.
#pragma once

#include <array>
#include <cstdint>
#include <queue>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus::can {

class Tap;

class Agenda {
 public:
  struct Entry {
    Time time;
    std::uint64_t order;  ///< among those of the same time
    Tap* tap;
    int cause;   ///< an index into `Tap::acting_`
    int change;  ///< 0 for an alarm

    bool operator>(const Entry& other) const {
      return time != other.time ? time > other.time : order > other.order;
    }
  };

  void add(const Entry& entry) {
    if (!(entry.change == 0 ? alarms_ : edges_).add(entry)) others_.push(entry);
  }

  /// Null if there is none.
  const Entry* first() const {
    const Entry* first = earlier(alarms_.first(), edges_.first());
    return others_.empty() ? first : earlier(first, &others_.top());
  }

  /// `entry` is what `first` returned.
  Entry take(const Entry* entry) {
    const Entry taken = *entry;
    if (!alarms_.drop(entry) && !edges_.drop(entry)) others_.pop();
    return taken;
  }

 private:
  class Ring {
   public:
    bool add(const Entry& entry) {
      const std::size_t count = end_ - begin_;
      if (count == size || (count > reach && at(end_ - reach) > entry)) return false;
      std::size_t place = end_++;
      for (; place != begin_ && at(place - 1) > entry; --place) at(place) = at(place - 1);
      at(place) = entry;
      return true;
    }
    const Entry* first() const { return begin_ != end_ ? &entries_[begin_ % size] : nullptr; }
    bool drop(const Entry* entry) {
      if (entry != &at(begin_)) return false;
      ++begin_;
      return true;
    }

   private:
    static constexpr std::size_t size = 256;
    static constexpr std::size_t reach = 24;

    Entry& at(std::size_t place) { return entries_[place % size]; }

    std::array<Entry, size> entries_{};
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
  };

  static const Entry* earlier(const Entry* a, const Entry* b) {
    return a == nullptr || (b != nullptr && *a > *b) ? b : a;
  }

  Ring alarms_;
  Ring edges_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> others_;
};

}  // namespace sensorbus::can
