// A net compiled for markings that are packed into words, with a few bits for each place.
#pragma once

#include <cstdint>
#include <vector>

#include <sensorbus/models/petri/net.h>

namespace sensorbus::petri {

class PackedNet {
 public:
  using Word = std::uint64_t;

  /// Holds if a place's bits lie from `least` to `least + span`.
  struct Range {
    std::size_t word;
    Word mask;
    Word least;
    Word span;
    PlaceId place;

    bool holds(const Word* marking) const { return (marking[word] & mask) - least <= span; }
  };
  struct Change {
    std::size_t word;
    Word addend;
  };
  struct Move {
    std::vector<Range> needs;
    std::vector<Range> fits;  ///< what must hold for no place to outgrow its bits
    std::vector<Change> changes;

    bool enabled(const Word* marking) const {
      for (const Range& range : needs) {
        if (!range.holds(marking)) return false;
      }
      return true;
    }
  };

  /// Each place gets enough bits for its entry in `room`, and for the weights of its arcs.
  PackedNet(const Net& net, Marking room);

  std::size_t words() const { return words_; }
  const std::vector<Move>& moves() const { return moves_; }
  /// The most that each place can hold.
  Marking room() const;

  /// The words must be zero before.
  void pack(const Marking& marking, Word* packed) const;
  void unpack(const Word* packed, Marking& marking) const;

 private:
  struct Field {
    std::size_t word;
    int shift;
    Word most;
  };

  void lay_out(const Marking& room, int least_bits);
  Range range(PlaceId place, Word least, Word most) const;

  std::vector<Field> fields_;
  std::size_t words_ = 1;
  std::vector<Move> moves_;
};

}  // namespace sensorbus::petri
