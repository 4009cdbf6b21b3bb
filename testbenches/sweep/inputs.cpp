#include "inputs.h"

#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::sweep {
namespace {

namespace fs = std::filesystem;

void add_folder(const std::string& folder, std::vector<std::string>& files) {
  std::set<std::string> found;
  for (fs::recursive_directory_iterator
           entry(folder, fs::directory_options::follow_directory_symlink),
       end;
       entry != end; ++entry) {
    const fs::path& path = entry->path();
    if (path.filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (to_lower(path.extension().string()) == ".toml" &&
               Setting::load(path).find("top") == nullptr) {
      found.insert(path);
    }
  }
  if (found.empty()) throw InputError({folder}, "this folder holds no scenario (*.toml)");
  files.insert(files.end(), found.begin(), found.end());
}

// What of a scenario decides which designs are built.
std::string designs_of(const Scenario& scenario) {
  std::string text;
  const auto add = [&](const rtl::Design& design) {
    text += fmt::format("{} {}\n", design.file, design.rom ? design.rom->text() : "");
    for (const rtl::Assignment& each : design.parameters)
      text += fmt::format("{}={}\n", each.target.name, each.literal);
  };
  for (const onewire::BusSpec& bus : scenario.onewire) {
    for (const onewire::DeviceSpec& device : bus.devices) {
      if (const auto* rtl = std::get_if<onewire::RtlSpec>(&device.model)) add(rtl->design);
    }
  }
  for (const can::BusSpec& bus : scenario.can) {
    for (const can::NodeSpec& node : bus.nodes) {
      if (node.rtl) add(node.rtl->design);
    }
  }
  return text;
}

}  // namespace

std::vector<std::string> scenario_files(const std::vector<std::string>& files_and_folders) {
  std::vector<std::string> files;
  for (const std::string& path : files_and_folders)
    fs::is_directory(path) ? add_folder(path, files) : files.push_back(path);
  return files;
}

Inputs::Inputs(const Plan& plan, const rtl::OnCompile& on_compile) : plan_(plan) {
  std::vector<std::uint64_t> to_build;
  std::set<std::string> paths;
  {
    const OpenedFiles opened;
    for (const std::string& file : plan.request.scenarios) {
      Setting& root = roots_.emplace_back(Setting::load(file));
      for (const std::string& assignment : plan.request.set) root.assign(assignment);
      for (const std::uint64_t cell : check(roots_.size() - 1)) to_build.push_back(cell);
    }
    paths = opened.paths;
  }
  std::set<std::string> warnings;
  // Some values of a parameter may not build, and their points will say so. One must.
  std::map<std::size_t, std::exception_ptr> refusals;
  for (const std::uint64_t cell : to_build) {
    try {
      Scenario scenario = read({cell});
      Scenario again = scenario;
      warnings.insert(prepare(scenario, {.on_compile = on_compile}));
      // A look into the cache reads every source of the design, and a build reads more.
      const OpenedFiles opened;
      prepare(again);
      paths.insert(opened.paths.begin(), opened.paths.end());
      refusals[plan.scenario_of(cell)] = nullptr;
    } catch (const CrashError&) {  // its points will say so
    } catch (const InputError&) {
      refusals.try_emplace(plan.scenario_of(cell), std::current_exception());
    }
  }
  for (const auto& [scenario, refusal] : refusals) {
    if (refusal) std::rethrow_exception(refusal);
  }
  for (const std::string& text : warnings) verilator_warnings += text;
  files = InputFiles(plan.request.scenarios, paths);
}

// A value is refused only if it fits neither end of the other axes, for a grid may have corners
// that make no sense. The limit's axis is number `axes.size()`.
Scenario Inputs::read_any(std::size_t scenario, std::optional<std::size_t> axis,
                          std::uint64_t index) const {
  const std::size_t count = plan_.axes.size() + (plan_.limit ? 1 : 0);
  const std::uint64_t corners = 1U << std::min<std::size_t>(count, 6);
  std::exception_ptr first_error;
  for (std::uint64_t corner = 0; corner < corners; ++corner) {
    const auto index_on = [&](std::size_t which, const Axis& values) {
      return which == axis ? index : (corner >> which % 6 & 1) * (values.size() - 1);
    };
    PointId id{scenario * (plan_.cells() / plan_.request.scenarios.size())};
    for (std::size_t i = 0; i < plan_.axes.size(); ++i)
      id.cell += plan_.stride(i) * index_on(i, plan_.axes[i]);
    if (plan_.limit) id.step = index_on(plan_.axes.size(), *plan_.limit);
    try {
      Scenario nominal = read(id);
      for (const double end : {0.0, 1.0}) {
        if (!plan_.tolerances.empty()) read(id, end);
      }
      return nominal;
    } catch (const InputError&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

// Returns cells that between them need all of the scenario's designs.
std::vector<std::uint64_t> Inputs::check(std::size_t scenario) {
  const Scenario first = read_any(scenario, std::nullopt, 0);
  seeds_.push_back(first.seed);
  const std::string designs = designs_of(first);
  bool any_rtl = !designs.empty();
  std::vector<std::uint64_t> cells = {scenario * (plan_.cells() / plan_.request.scenarios.size())};
  for (std::size_t i = 0; i < plan_.axes.size() + (plan_.limit ? 1 : 0); ++i) {
    const Axis& axis = i < plan_.axes.size() ? plan_.axes[i] : plan_.limit.value();
    // A range's second value shows a step that the key does not take, such as half a device.
    std::set<std::uint64_t> indices = {0, std::min<std::uint64_t>(1, axis.size() - 1),
                                       axis.size() - 1};
    for (std::uint64_t index = 0; !axis.is_range() && index < axis.size(); ++index)
      indices.insert(index);
    bool changes_rtl = false;
    for (const std::uint64_t index : indices) {
      throw_if_interrupted();
      changes_rtl = designs_of(read_any(scenario, i, index)) != designs || changes_rtl;
    }
    if (!changes_rtl || i == plan_.axes.size()) continue;
    any_rtl = true;
    for (const std::uint64_t cell : std::vector(cells)) {
      for (std::uint64_t index = 1; index < axis.size(); ++index)
        cells.push_back(cell + index * plan_.stride(i));
    }
  }
  return any_rtl ? cells : std::vector<std::uint64_t>();
}

std::vector<Assignment> Inputs::values(const PointId& id, const Share& share) const {
  std::vector<Assignment> set = plan_.assignments(id.cell);
  if (plan_.limit) set.push_back({plan_.limit->path(), plan_.limit->at(id.step)});
  if (!share || plan_.tolerances.empty()) return set;
  Setting root = roots_[plan_.scenario_of(id.cell)];
  for (const Assignment& each : set) root.assign(each.text());
  for (const Tolerance& tolerance : plan_.tolerances) {
    for (const Keys& keys : expand(root, tolerance.keys(), tolerance.origin())) {
      const std::string path = path_text(keys);
      const Setting* nominal = find_at(root, keys);
      Value drawn(tolerance.value(
          path, nominal != nullptr ? std::optional(nominal->spelling()) : std::nullopt,
          share(path)));
      std::erase_if(set, [&](const Assignment& each) { return each.path == path; });
      set.push_back({path, std::move(drawn)});
    }
  }
  return set;
}

Scenario Inputs::read(const PointId& id, std::optional<double> share) const {
  Setting root = roots_[plan_.scenario_of(id.cell)];
  const Share fixed = share ? Share([&](const std::string&) { return *share; }) : Share();
  for (const Assignment& each : values(id, fixed)) {
    const auto varies = [&](const Axis& axis) { return axis.path() == each.path; };
    root.assign(each.text(), std::ranges::any_of(plan_.axes, varies) ? "--vary"
                             : plan_.limit && varies(*plan_.limit)   ? "--limit"
                                                                     : "--tolerance");
  }
  try {
    return read_scenario(root);
  } catch (const InputError& error) {
    const std::string& file = root.origin().source;
    const bool named = std::string_view(error.what()).starts_with(file);
    throw InputError({named || plan_.request.scenarios.size() == 1 ? "" : file}, error.what());
  }
}

// Every cell gets the same draws, so that cells differ by their own values alone.
Point Inputs::point(const PointId& id) const {
  Point point{.id = id, .seed = seeds_[plan_.scenario_of(id.cell)]};
  const std::uint64_t draw = id.trial / plan_.request.seeds;
  try {
    point.set = values(id, [&](const std::string& path) {
      return Random(point.seed, fmt::format("draw {} of {}", draw, path)).uniform();
    });
  } catch (const InputError& error) {
    point.set = values(id, {});
    point.end_with(Outcome::invalid, error.what());
  }
  for (const Assignment& each : point.set) {
    if (each.path == "seed") point.seed = static_cast<std::uint64_t>(each.value.number.value_or(0));
  }
  point.seed = (point.seed + id.trial % plan_.request.seeds) & INT64_MAX;
  return point;
}

Scenario Inputs::take_scenario(const Point& point) {
  Setting& root = roots_[plan_.scenario_of(point.id.cell)];
  for (const Assignment& each : point.set) root.assign(each.text());
  if (plan_.request.seeds > 1) root.assign(fmt::format("seed={}", point.seed));
  return read_scenario(root);
}

}  // namespace sensorbus::sweep
