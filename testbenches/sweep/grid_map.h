// Which cells pass, over the grid's first two directions. A large grid is drawn in coarser tiles.
#pragma once

#include "plan.h"

namespace sensorbus::sweep {

class GridMap {
 public:
  static constexpr std::uint64_t most_tiles = 60;  ///< in each direction
  static constexpr std::uint64_t most_sheets = 12;

  struct Tile {
    std::uint64_t passed = 0;  ///< points, or draws
    std::uint64_t total = 0;
    std::optional<std::size_t> cause;  ///< of the first cell in it that fails
  };

  struct Side {
    std::string name;  ///< with the unit, if the labels share one
    std::vector<std::string> labels;
    Direction direction;
  };

  /// One for each value of the further directions; or one for them all, if they have too many.
  struct Sheet {
    std::string title;
    std::vector<std::vector<Tile>> rows;
  };

  explicit GridMap(const Plan& plan);
  void add(std::uint64_t cell, const Tile& tile);

  Side across;
  Side down;
  std::vector<Sheet> sheets;  ///< none if there is only one cell, or a search in each
  bool coarse = false;        ///< a tile stands for several cells

 private:
  std::vector<Direction> further_;
};

/// A to Z, and then #.
char letter_of(std::size_t cause);

}  // namespace sensorbus::sweep
