#include <fmt/core.h>

#include <sensorbus/models/petri/coloured/onewire_net.h>
#include <sensorbus/testbenches/nets/results.h>
#include <sensorbus/tlm/core/text.h>

#include "net_commands.h"

namespace sensorbus::cli {
namespace {

using namespace petri;

constexpr const char* command_name = "net onewire";

void refuse(const NetArguments& arguments, const std::vector<NetOption>& options,
            const char* cause) {
  for (const NetOption& option : options) {
    if (arguments.has(option.name)) throw InputError({option.name}, cause);
  }
}

ExitStatus explore_states(const Common& common, const NetArguments& arguments, int sensors,
                          const std::string& name) {
  refuse(arguments, with_replications({{"--duration"}}), "this does not go with --state-space");
  coloured::ColouredNet net = coloured::onewire_net(sensors, false);
  Net outline = net.outline();
  outline.name = name;
  const Questions questions{.required = {"no-deadlock", "live"}, .limits = limits_of(arguments)};
  const OutputFolder out(common.out);
  const Analysis analysis = analyse(outline, questions, Semantics::coloured, net.state_space());
  nets::AnalysisResult result{command_name, name, outline, analysis};
  return publish_net(out, stage(result, common, out), analysis.complete(), analysis.refuted());
}

ExitStatus run_paper(const Common& common, const NetArguments& arguments) {
  const auto sensors = static_cast<int>(arguments.count("--sensors", 100'000).value_or(5));
  const std::string name = "1-Wire with " + counted(sensors, "sensor");
  if (arguments.has("--state-space")) return explore_states(common, arguments, sensors, name);

  refuse(arguments, with_limits({}), "this goes with --state-space");
  const std::string duration = arguments.one("--duration").value_or("15 min");
  const double end = to_seconds(parse_option("--duration", duration, parse_time)) * 1e6;
  nets::SimulationResult result{command_name, name, name, plan_of(arguments),
                                confidence_of(arguments)};
  const OutputFolder out(common.out);
  result.estimates = replicate(result.plan, [&](std::size_t /*index*/, Random& random) {
    return coloured::onewire_net(sensors, true).simulate(random, end);
  });
  return publish_net(out, stage(result, common, out), true, false);
}

}  // namespace

NetCommand net_onewire() {
  return {"onewire",
          "Run the coloured net of 1-Wire by Cambronero et al. (2018)",
          "sensorbus net onewire --sensors 10 --replications 100 --confidence 90",
          with_limits(with_replications(
              {{"--sensors", "N", "How many sensors are on the bus (5)"},
               {"--duration", "TIME", "Of each run (15 min)"},
               {"--state-space", "", "Explore the untimed net instead of simulating"}})),
          run_paper,
          false};
}

}  // namespace sensorbus::cli
