#include "curves.h"

namespace sensorbus::sweep {
namespace {

constexpr std::uint64_t most_knots = 200;
constexpr std::size_t most_families = 60;

// Those kept are evenly spread, with the first and the last among them.
bool is_drawn(std::uint64_t line, std::uint64_t count) {
  constexpr std::uint64_t gaps = Curves::most_lines - 1;
  return count <= Curves::most_lines ||
         (line * gaps + count - 2) / (count - 1) * (count - 1) / gaps == line;
}

}  // namespace

Curves Curves::of_grid(const Plan& plan) {
  Curves curves;
  for (const Direction& direction : plan.directions()) {
    if (curves.along.axis == nullptr && direction.axis != nullptr && direction.axis->spelling()) {
      curves.along = direction;
    } else if (curves.lines.size == 1) {
      curves.lines = direction;
    }
  }
  return curves;
}

Curves Curves::of_probes(const Plan& plan) {
  const Axis& axis = plan.limit.value();
  Curves curves;
  curves.by_step_ = true;
  curves.along = {plan.short_name(axis.path()), axis.size(), 1, &axis};
  curves.lines = {"", plan.cells(), 1, nullptr,
                  [&plan](std::uint64_t cell) { return plan.label(cell, plan.assignments(cell)); }};
  return curves;
}

void Curves::add(const std::string& name, const PointId& id, double value) {
  const std::uint64_t line = lines.index_of(id.cell);
  if (along.axis == nullptr || !is_drawn(line, lines.size)) return;
  if (families.size() == most_families && !families.contains(name)) return;
  const std::uint64_t index = by_step_ ? id.step : along.index_of(id.cell);
  Knot& knot = families[name][line]
                       [by_step_ ? index : index * std::min(most_knots, along.size) / along.size];
  if (knot.count == 0 || value < knot.least) {
    knot.x = along.axis->at(index).number.value_or(0);
    knot.least = value;
  }
  knot.sum += value;
  ++knot.count;
}

std::string Curves::line_name(std::uint64_t line) const {
  if (lines.size == 1) return "";
  return (lines.axis != nullptr ? lines.name + "=" : "") + lines.label(line);
}

}  // namespace sensorbus::sweep
