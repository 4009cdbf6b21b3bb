#include "grid_map.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus::sweep {
namespace {

GridMap::Side side_of(const Direction& direction) {
  GridMap::Side side{direction.name, {}, direction};
  const std::uint64_t tiles = std::min(direction.size, GridMap::most_tiles);
  for (std::uint64_t tile = 0; tile < tiles; ++tile)
    side.labels.push_back(direction.label((tile * direction.size + tiles - 1) / tiles));
  if (direction.axis == nullptr) return side;
  const std::string unit = direction.axis->spelling().value_or(SpelledNumber()).unit;
  const auto has_unit = [&](const std::string& label) {
    return read_number(label).value_or(SpelledNumber()).unit == unit && label.ends_with(unit);
  };
  if (unit.empty() || !std::ranges::all_of(side.labels, has_unit)) return side;
  for (std::string& label : side.labels)
    label = std::string(trim(label.substr(0, label.size() - unit.size())));
  side.name += fmt::format(" ({})", unit);
  return side;
}

std::size_t place_on(const GridMap::Side& side, std::uint64_t cell) {
  return side.direction.index_of(cell) * side.labels.size() / side.direction.size;
}

}  // namespace

GridMap::GridMap(const Plan& plan) : further_(plan.directions()) {
  if (further_.empty() || plan.limit) return;
  const auto take = [&] {
    const Direction first = further_.empty() ? Direction() : further_.front();
    if (!further_.empty()) further_.erase(further_.begin());
    return side_of(first);
  };
  across = take();
  down = take();
  if (across.direction.axis == nullptr) std::swap(across, down);  // file names need the room
  std::uint64_t count = 1;
  std::vector<std::string> names;
  for (const Direction& direction : further_) {
    count *= direction.size;
    names.push_back(direction.name);
  }
  coarse = count > most_sheets || std::max(across.direction.size, down.direction.size) > most_tiles;
  const std::vector rows(down.labels.size(), std::vector<Tile>(across.labels.size()));
  if (count > most_sheets) {
    sheets.push_back({"every " + listing(names, "and"), rows});
    further_.clear();
    return;
  }
  for (std::uint64_t sheet = 0; sheet < count; ++sheet) {
    std::vector<std::string> parts;
    std::uint64_t stride = count;
    for (const Direction& direction : further_) {
      stride /= direction.size;
      parts.push_back(direction.name + "=" + direction.label(sheet / stride % direction.size));
    }
    sheets.push_back({join(parts, ", "), rows});
  }
}

void GridMap::add(std::uint64_t cell, const Tile& tile) {
  if (sheets.empty()) return;
  std::size_t sheet = 0;
  for (const Direction& direction : further_)
    sheet = sheet * direction.size + direction.index_of(cell);
  Tile& sum = sheets[sheet].rows[place_on(down, cell)][place_on(across, cell)];
  sum.passed += tile.passed;
  sum.total += tile.total;
  if (!sum.cause) sum.cause = tile.cause;
}

char letter_of(std::size_t cause) {
  return cause < 26 ? static_cast<char>('A' + cause) : '#';
}

}  // namespace sensorbus::sweep
