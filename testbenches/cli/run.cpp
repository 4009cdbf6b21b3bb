#include <fmt/core.h>

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/text.h>

#include "conclude.h"

namespace sensorbus::cli {

Scenario load_scenario(const Common& common, const RunArguments& arguments) {
  Setting root = load_with(common.input, arguments.set);
  if (arguments.seed) root.assign(fmt::format("seed={}", parse_seed(*arguments.seed)));
  return read_scenario(root);
}

ExitStatus run(const Common& common, const RunArguments& arguments) {
  Scenario scenario = load_scenario(common, arguments);
  Conclusion conclusion(common, "run");
  const OutputFolder out(common.out);
  stage_verilator_warnings(
      prepare(scenario, {arguments.waves ? out.staged("") : "", announce_build}), out);

  const std::string text = run_isolated([&] {
    Result result =
        simulate(scenario, arguments.waves ? out.staged("bus.vcd") : "", out.staged(""));
    result.reproduce =
        fmt::format("{} run {}{} --seed {}{}", shell_quote(common.program),
                    shell_quote(common.input), options_text("--set", arguments.set), scenario.seed,
                    scenario.at_transaction_level() != nullptr ? "" : " --waves");
    return stage(result, common, out);
  });
  return conclusion.publish(out, text,
                            [&](const Json& json) { return report::of_run(json, scenario); });
}

}  // namespace sensorbus::cli
