#include <fstream>

#include <fmt/core.h>

#include <sensorbus/models/petri/simulation/simulator.h>
#include <sensorbus/testbenches/nets/results.h>
#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>

#include "net_commands.h"

namespace sensorbus::cli {
namespace {

using namespace petri;

Experiment experiment_on(const Net& net, const NetArguments& arguments) {
  Experiment experiment(net);
  for (const auto& [option, set] : {std::pair("--delay", &Experiment::set_delay),
                                    std::pair("--weight", &Experiment::set_weight)}) {
    for (const std::string& text : arguments.all(option)) {
      const std::size_t equals = text.rfind('=');
      const Origin origin = origin_of(option, text);
      if (equals == std::string::npos)
        throw InputError(origin, "TRANSITION=VALUE is needed, as in send=3");
      (experiment.*set)(std::string(trim(text.substr(0, equals))), text.substr(equals + 1), origin);
    }
  }
  if (const auto time = arguments.one("--time"))
    experiment.time = parse_amount(*time, origin_of("--time", *time));
  if (const auto until = arguments.one("--until"))
    experiment.until.emplace(*until, net, origin_of("--until", *until));
  experiment.steps = arguments.count("--steps", 1'000'000'000'000);
  if (!experiment.time && !experiment.until && !experiment.steps) experiment.steps = 10'000;
  return experiment;
}

std::vector<Measure> simulate_with_log(const Experiment& experiment, Random& random,
                                       const std::string& path) {
  std::ofstream file(path, std::ios::binary);
  file << "step,time,transition,marking\n";
  std::uint64_t step = 0;
  std::vector<Measure> measures =
      simulate(experiment, random, [&](double time, TransitionId fired, const Marking& after) {
        file << fmt::format("{},{:.15g},{},{}\n", ++step, time,
                            csv_text(experiment.net.transitions[fired].name),
                            csv_text(to_text(experiment.net, after)));
      });
  file.close();
  if (!file) throw ToolError(fmt::format("cannot write '{}'", path));
  return measures;
}

ExitStatus run_experiment(const Common& common, const NetArguments& arguments) {
  const Net net = load_net(arguments);
  const Experiment experiment = experiment_on(net, arguments);
  nets::SimulationResult result{"net simulate", join(arguments.files, " "), net.name,
                                plan_of(arguments), confidence_of(arguments)};
  const OutputFolder out(common.out);
  result.estimates = replicate(result.plan, [&](std::size_t index, Random& random) {
    return index == 0 && arguments.has("--log")
               ? simulate_with_log(experiment, random, out.staged("firings.csv"))
               : simulate(experiment, random);
  });
  return publish_net(out, stage(result, common, out), !result.cut_off(), false);
}

}  // namespace

NetCommand net_simulate() {
  return {
      "simulate", "Play a net at random, and measure it",
      "sensorbus net simulate queue.net --delay 'serve=exponential(2)' --time 1e5 --replications "
      "20",
      with_replications(
          {{"--time", "TIME", "End at this time, in the net's unit"},
           {"--steps", "N", "End after so many firings (10,000 if no end is given)"},
           {"--until", "CONDITION", "End at a marking that meets it"},
           {"--delay", "NAME=DELAY",
            "A number, uniform(A,B), discrete(A,B), exponential(MEAN) or normal(MEAN,SD)"},
           {"--weight", "NAME=WEIGHT", "A transition's odds among those that are due together (1)"},
           {"--log", "", "Write the first run's firings to firings.csv"}}),
      run_experiment};
}

}  // namespace sensorbus::cli
