#include "prover.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace sensorbus::rtl {
namespace {

using Code = Program::Code;
__extension__ using Wide = __int128;

static_assert(std::endian::native == std::endian::little);

constexpr std::uint64_t all = ~std::uint64_t{0};
constexpr std::int64_t most_edges = std::int64_t{1} << 61;
constexpr int most_loops = 1 << 20;

std::uint64_t bits_of(std::int64_t slope) {
  return static_cast<std::uint64_t>(slope);
}

// Where no number has a slope. Returns false for what C++ leaves undefined.
inline bool compute(const Program::Operation& operation, std::uint64_t a, std::uint64_t b,
                    std::uint64_t& result) {
  const std::uint64_t width = operation.wide ? 64 : 32;
  switch (operation.code) {
    case Code::add: result = a + b; break;
    case Code::subtract: result = a - b; break;
    case Code::multiply: result = a * b; break;
    case Code::divide: result = b != 0 ? a / b : 0; break;
    case Code::remainder: result = b != 0 ? a % b : 0; break;
    case Code::bit_and: result = a & b; break;
    case Code::bit_or: result = a | b; break;
    case Code::bit_xor: result = a ^ b; break;
    case Code::shift_left:
    case Code::shift_right:
      if (b >= width) return false;
      result = operation.code == Code::shift_left ? a << b : a >> b;
      break;
    case Code::equal: result = a == b ? 1 : 0; break;
    case Code::unequal: result = a != b ? 1 : 0; break;
    case Code::less: result = a < b ? 1 : 0; break;
    case Code::not_less: result = a >= b ? 1 : 0; break;
    case Code::count_ones: result = std::popcount(a); break;
    default: return false;
  }
  result &= all >> (64 - width);
  return true;
}

}  // namespace

Prover::Prover(Program program) : program_(std::move(program)) {
  cells_.reserve(program_.cells.size());
  for (const std::uint64_t value : std::exchange(program_.cells, {})) cells_.push_back({value});
}

template <class Visit>
void Prover::for_each_element(std::string_view from, std::string_view to, Visit visit) {
  for (const Program::Variable& variable : program_.variables) {
    const std::size_t bytes = variable.element_bytes;
    for (std::size_t i = 0; i < variable.elements; ++i) {
      const std::size_t offset = variable.offset + i * bytes;
      const auto read = [&](std::string_view state) {
        std::uint64_t value = static_cast<unsigned char>(state[offset]);
        if (bytes > 1) std::memcpy(&value, &state[offset], bytes);
        return value;
      };
      visit(cells_[variable.first + i], read(from), read(to), bytes);
    }
  }
}

std::int64_t Prover::strides(std::string_view from, std::string_view to, std::int64_t edges,
                             std::int64_t least) {
  last_ = most_edges / edges;
  least_ = std::max<std::int64_t>(least, 1);
  // A byte that changes must belong to a variable that the program has.
  std::size_t changed = 0;
  for (std::size_t i = 0; i < from.size(); ++i) changed += from[i] != to[i] ? 1 : 0;
  for_each_element(from, to, [&](Line& cell, auto before, auto after, std::size_t bytes) {
    cell = {before, static_cast<std::int64_t>(after - before)};
    keep(cell, 0, all >> (64 - 8 * bytes));
    for (auto difference = before ^ after; difference != 0; difference >>= 8)
      changed -= (difference & 0xFF) != 0 ? 1 : 0;
  });
  if (changed != 0) return 0;

  std::vector<Line> outputs;
  outputs.reserve(program_.outputs.size());
  for (const Program::Cell output : program_.outputs) outputs.push_back({cells_[output].value});
  for (std::int64_t edge = 0; edge < edges; ++edge) {
    cells_[program_.clock].value ^= 1;
    if (!evaluate()) return 0;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      if (cells_[program_.outputs[i]] != outputs[i]) return 0;
    }
  }
  // For k = 0, this also holds the translation to what the compiled design did.
  bool same = true;
  for_each_element(from, to, [&](Line& cell, auto before, auto after, std::size_t) {
    same = same && cell == Line{after, static_cast<std::int64_t>(after - before)};
  });
  return same && last_ >= least_ ? static_cast<std::int64_t>(last_) : 0;
}

bool Prover::evaluate() {
  Line* const cells = cells_.data();
  const Program::Operation* const first = program_.operations.data();
  const Program::Operation* const end = first + program_.operations.size();
  int loops = 0;
  for (const Program::Operation* next = first; next != end;) {
    const Program::Operation& operation = *next++;
    const Line a = cells[operation.a];
    const Line b = cells[operation.b];
    switch (operation.code) {
      case Code::copy: cells[operation.to] = a; break;
      case Code::load: cells[operation.to] = cells[operation.a + b.value]; break;
      case Code::store: cells[operation.to + b.value] = a; break;
      case Code::require_less:
        if (a.slope != 0 || a.value >= b.value) return false;
        break;
      case Code::jump_unless:
        if (a.slope != 0) keep_order(a, {}, true);
        if (a.value != 0) break;
        if (first + operation.to < next && ++loops > most_loops) return false;
        next = first + operation.to;
        break;
      default:
        if (a.slope != 0 || b.slope != 0) {
          cells[operation.to] = sloped(operation, a, b);
          if (last_ < least_) return false;
        } else if (std::uint64_t value = 0; compute(operation, a.value, b.value, value)) {
          cells[operation.to] = {value};
        } else {
          return false;
        }
    }
  }
  return last_ >= least_;
}

Prover::Line Prover::sloped(const Program::Operation& operation, Line a, Line b) {
  std::uint64_t value = 0;
  if (!compute(operation, a.value, b.value, value)) return give_up();
  const auto with = [&](std::uint64_t slope) { return fit(value, slope, operation.wide); };
  const std::uint64_t sa = bits_of(a.slope);
  const std::uint64_t sb = bits_of(b.slope);
  switch (operation.code) {
    case Code::add: return with(sa + sb);
    case Code::subtract: return with(sa - sb);
    case Code::multiply: return sa != 0 && sb != 0 ? give_up() : with(sa * b.value + sb * a.value);
    case Code::bit_and: return mask(a, b);
    case Code::bit_or: return with(sa + sb - bits_of(mask(a, b).slope));
    case Code::bit_xor: return with(sa + sb - 2 * bits_of(mask(a, b).slope));
    case Code::equal:
    case Code::unequal: return keep_order(a, b, true), Line{value};
    case Code::less:
    case Code::not_less: return keep_order(a, b, false), Line{value};
    default: break;
  }
  if (sb != 0) return give_up();
  switch (operation.code) {
    case Code::shift_left: return with(sa << b.value);
    case Code::shift_right: return divide(a, std::uint64_t{1} << b.value);
    case Code::divide: return b.value != 0 ? divide(a, b.value) : Line{};
    case Code::remainder:
      return b.value != 0 ? with(sa - bits_of(divide(a, b.value).slope) * b.value) : Line{};
    default: return give_up();
  }
}

// Lowers the last k to where the line is still within these bounds.
void Prover::keep(Line line, std::uint64_t lowest, std::uint64_t highest) {
  if (line.slope > 0) last_ = std::min(last_, (highest - line.value) / bits_of(line.slope));
  if (line.slope < 0) last_ = std::min(last_, (line.value - lowest) / -bits_of(line.slope));
}

// A result that is right modulo 2^32 or 2^64 is right for as long as it does not wrap.
Prover::Line Prover::fit(std::uint64_t value, std::uint64_t slope, bool wide) {
  const Line line{value,
                  wide ? static_cast<std::int64_t>(slope) : static_cast<std::int32_t>(slope)};
  keep(line, 0, wide ? all : all >> 32);
  return line;
}

// The quotient is a line if the divisor divides the slope. Otherwise it must stay as it is.
Prover::Line Prover::divide(Line a, std::uint64_t divisor) {
  if (Wide{a.slope} % divisor == 0)
    return {a.value / divisor, static_cast<std::int64_t>(Wide{a.slope} / divisor)};
  const std::uint64_t lowest = a.value - a.value % divisor;
  keep(a, lowest, lowest + std::min(divisor - 1, all - lowest));
  return {a.value / divisor};
}

// The bits below the slope's lowest never change. The mask may pass a run of bits from there on,
// which then has the slope. Any higher bit that it passes or that ends this run must stay as it is.
Prover::Line Prover::mask(Line a, Line b) {
  if (a.slope == 0) std::swap(a, b);
  if (b.slope != 0) return give_up();
  const std::uint64_t value = a.value & b.value;
  const int moving = std::countr_zero(bits_of(a.slope));
  const std::uint64_t passed = b.value >> moving;
  if (passed == 0) return {value};
  const int run = std::countr_one(passed);
  const int fixed = moving + (run > 0 ? run : std::countr_zero(passed));
  if (fixed < 64) {
    const std::uint64_t low_bits = (std::uint64_t{1} << fixed) - 1;
    keep(a, a.value & ~low_bits, a.value | low_bits);
  }
  return {value, run > 0 ? a.slope : 0};
}

// Lowers the last k to where a < b, and with `equality` a == b too, is still as at the start.
void Prover::keep_order(Line a, Line b, bool equality) {
  const Wide gap = Wide{a.value} - b.value;
  const Wide slope = Wide{a.slope} - b.slope;
  Wide last = last_;
  if (gap < 0 && slope > 0) last = (-gap - 1) / slope;
  if (gap >= 0 && slope < 0) last = (gap - (equality ? 1 : 0)) / -slope;
  if (gap == 0 && slope != 0 && equality) last = 0;
  last_ = static_cast<std::uint64_t>(std::min<Wide>(last_, last));
}

Prover::Line Prover::give_up() {
  last_ = 0;
  return {};
}

}  // namespace sensorbus::rtl
