#include "plan.h"

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "search.h"
#include "yield.h"

namespace sensorbus::sweep {
namespace {

void refuse_repeats(const Plan& plan) {
  std::vector<Keys> seen;
  const auto add = [&](const Keys& keys, const Origin& origin) {
    const auto same = [](const std::string& a, const std::string& b) {
      return a == b || a == "*" || b == "*";
    };
    for (const Keys& other : seen) {
      if (std::ranges::equal(keys, other, same))
        throw InputError(origin, fmt::format("{} is varied already", path_text(other)));
    }
    seen.push_back(keys);
  };
  for (const Axis& axis : plan.axes) add(axis.keys(), axis.origin());
  if (plan.limit) add(plan.limit->keys(), plan.limit->origin());
  // A width goes around the grid's value, but a range would take its place.
  for (const Tolerance& tolerance : plan.tolerances) {
    if (tolerance.is_range()) add(tolerance.keys(), tolerance.origin());
  }
  seen.clear();
  for (const Tolerance& tolerance : plan.tolerances) add(tolerance.keys(), tolerance.origin());
}

void check_draws(const Request& request) {
  if (request.tolerance.empty() && (request.draws > 0 || request.min_yield)) {
    throw InputError({request.draws > 0 ? "--draws" : "--min-yield"},
                     "nothing is drawn; add one, as in --tolerance 'onewire.hall.pullup=5 %'");
  }
  if (!request.min_yield || Yield{request.draws, request.draws}.reaches(request.min_yield)) return;
  throw InputError(
      {"--min-yield"},
      fmt::format("{} cannot show a yield of {}, even if all pass; it takes --draws {}",
                  counted(request.draws, "draw"), figure_text(*request.min_yield, "1"),
                  Yield::draws_to_show(*request.min_yield)));
}

}  // namespace

Plan::Plan(Request asked) : request(std::move(asked)) {
  for (const std::string& option : request.vary) axes.push_back(Axis::of_vary(option));
  if (request.limit) limit = Axis::of_limit(*request.limit);
  for (const std::string& option : request.tolerance) tolerances.emplace_back(option);
  refuse_repeats(*this);
  check_draws(request);
  check_size();
  for (const Axis& axis : axes) grid_ *= axis.size();
}

void Plan::check_size() const {
  double points = 1;
  std::vector<std::string> factors;
  const auto times = [&](std::uint64_t count, const std::string& what) {
    points *= static_cast<double>(count);
    if (count > 1) factors.push_back(fmt::format("{} {}", count, what));
  };
  times(request.scenarios.size(), "scenarios");
  for (const Axis& axis : axes) times(axis.size(), "values of " + axis.path());
  if (limit) times(usual_probes(limit->size()), "probes of " + limit->path());
  times(std::max<std::uint64_t>(request.draws, 1), "draws");
  times(request.seeds, "seeds");
  if (points == 0) throw InputError("the sweep has no points");
  if (points <= most_points) return;
  throw InputError(fmt::format("the sweep has {:.0f} points ({}), which is over the limit of {}",
                               points, join(factors, " x "), most_points));
}

std::uint64_t Plan::stride(std::size_t axis) const {
  std::uint64_t stride = 1;
  for (std::size_t later = axis + 1; later < axes.size(); ++later) stride *= axes[later].size();
  return stride;
}

std::vector<Assignment> Plan::assignments(std::uint64_t cell) const {
  std::vector<Assignment> set;
  set.reserve(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i)
    set.push_back({axes[i].path(), axes[i].at(cell / stride(i) % axes[i].size())});
  return set;
}

std::vector<Direction> Plan::directions() const {
  std::vector<Direction> all;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const Axis& axis = axes[i];
    all.push_back({short_name(axis.path()), axis.size(), stride(i), &axis,
                   [&axis](std::uint64_t index) { return axis.at(index).text; }});
  }
  all.push_back({"scenario", request.scenarios.size(), grid_, nullptr,
                 [this](std::uint64_t index) { return request.scenarios[index]; }});
  std::erase_if(all, [](const Direction& direction) { return direction.size == 1; });
  return all;
}

std::string Plan::short_name(const std::string& path) const {
  const std::string last = path.substr(path.rfind('.') + 1);
  bool clear = !parse_unsigned(last) && !last.ends_with('"');
  const auto against = [&](const Keys& keys) {
    clear = clear && (keys.back() != last || path_text(keys) == path);
  };
  for (const Axis& axis : axes) against(axis.keys());
  if (limit) against(limit->keys());
  for (const Tolerance& tolerance : tolerances) against(tolerance.keys());
  return clear ? last : path;
}

std::string Plan::label(std::uint64_t cell, const std::vector<Assignment>& set) const {
  std::vector<std::string> parts;
  if (request.scenarios.size() > 1 || set.empty())
    parts.push_back(request.scenarios[scenario_of(cell)]);
  for (const Assignment& each : set) parts.push_back(short_name(each.path) + "=" + each.value.text);
  return join(parts, ", ");
}

}  // namespace sensorbus::sweep
