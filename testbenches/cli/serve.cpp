#include <fmt/core.h>

#include <sensorbus/testbenches/platform/prepare.h>
#include <sensorbus/testbenches/platform/simulate.h>
#include <sensorbus/testbenches/serve/relay.h>

#include "conclude.h"

namespace sensorbus::cli {

ExitStatus serve(const Common& common, const RunArguments& arguments, const ServeArguments& port) {
  using Request = onewire::LiveBus::Request;
  Scenario scenario = load_scenario(common, arguments);
  onewire::BusSpec& bus = onewire::choose_bus(scenario, port.bus, "with --bus");
  if (bus.level != onewire::Level::bit)
    throw InputError(
        {scenario.file},
        fmt::format("a serial adapter needs edges, so the bus {} must have level = \"bit\"",
                    bus.name));
  // The client decides what is done and for how long, and the UART its timing.
  scenario.duration = std::chrono::years(10);
  scenario.expect.reset();
  bus.master.timing = onewire::MasterSpec().timing;
  bus.master.speed = onewire::Speed::standard;
  serve::Terminal::check_link(port.link);
  Conclusion conclusion(common, "serve");
  const OutputFolder out(common.out);
  stage_verilator_warnings(
      prepare(scenario, {arguments.waves ? out.staged("") : "", announce_build}), out);

  onewire::LiveBus live(bus, [&] {
    Result result =
        simulate(scenario, arguments.waves ? out.staged("bus.vcd") : "", out.staged(""));
    result.command = "serve";
    result.reproduce = fmt::format(
        "{} serve {}{}{}{} --seed {} --waves", shell_quote(common.program),
        shell_quote(common.input), options_text("--set", arguments.set),
        options_text("--pty", {port.link}), options_text("--bus", {bus.name}), scenario.seed);
    return stage(result, common, out);
  });
  live.call(Request::wait);
  {
    const serve::Terminal terminal(port.link);
    // OWFS does not take a name without a slash for a file.
    const std::string path =
        port.link.find('/') == std::string::npos ? "./" + port.link : port.link;
    fmt::print(stderr, "{}",
               printable(fmt::format(
                   "The bus {0} is a DS9097 at {1}. Ctrl-C ends it, and writes the result. Try:\n"
                   "  digitemp_DS9097 -s {1} -i -a\n"
                   "  owserver --foreground --passive={2} --8bit -p 127.0.0.1:4304\n",
                   bus.name, shell_quote(port.link), shell_quote(path))));
    serve::relay(terminal, live, [] {
      fmt::print(stderr, "The simulation is slower than real time, so a client may time out.\n");
    });
  }
  return conclusion.publish(out, live.finish(Request::stop),
                            [&](const Json& json) { return report::of_run(json, scenario); });
}

}  // namespace sensorbus::cli
