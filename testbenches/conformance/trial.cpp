#include "trial.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/tlm/kernel/simulation.h>
#include <sensorbus/tlm/trace/vcd_writer.h>

namespace sensorbus::conformance {
namespace {

using namespace onewire;

// So little capacitance that edges take a nanosecond, and a limit can be met exactly.
BusSpec ideal_bus(const Subject& subject, const RtlSpec& rtl) {
  const TapSpec tap{.capacitance = {1e-14}};
  return {"bus",
          {.length = {0}, .pullup = {4700}},
          {.tap = tap},
          {{.name = "the design",
            .tap = tap,
            .rom = subject.rom,
            .temperature = subject.temperature,
            .model = rtl}},
          shipped_monitors()};
}

Json or_null(std::optional<double> value) {
  return value ? Json(*value) : Json();
}

std::optional<double> optional_in(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

std::string encode(const Trial& trial) {
  Json json = {{"simulated", trial.simulated.count()},
               {"firings", trial.firings},
               {"margins", Json::array()}};
  if (const auto& finding = trial.finding)
    json["finding"] = {finding->symptom, finding->text, finding->time.count(), finding->reach};
  for (const Margin& m : trial.margins) {
    json["margins"].push_back(
        {m.name, m.label, m.lowest, m.highest, or_null(m.least), or_null(m.most), m.fraction});
  }
  return json_text(json);
}

}  // namespace

std::string run_trial(Subject subject, const Test& test, const TrialOptions& options) {
  BusSpec bus = ideal_bus(subject, options.rtl);
  test.arrange(bus);
  subject.temperature = bus.devices.front().temperature;
  note_activity("power-up");
  prepare_simulation();

  Trial trial;
  ViolationLog log;
  std::optional<Tester> tester;
  rtl::Bridge bridge;
  Bench bench(bus, bridge, log, [&](MasterDriver& driver) {
    tester.emplace(subject, bench, driver, log);
    try {
      test.body(*tester);
      tester->check_health();
    } catch (const Finding& finding) {
      trial.finding = finding;
    }
    tester->pin.idle(300us);  // so that a waveform shows what came next
    end_simulation();
  });
  std::optional<VcdWriter> waves;
  if (!options.bus_waves.empty()) {
    waves.emplace(options.bus_waves, std::vector{bus.name});
    bench.master_tap().listen([&](bool level) { waves->change(0, now(), level); });
  }
  run_simulation(options.until);

  bridge.finish();
  try {
    if (tester && !trial.finding) tester->check_health();
  } catch (const Finding& finding) {
    trial.finding = finding;
  }
  if (waves) waves->finish(now());
  trial.simulated = now();
  if (tester) trial.margins = tester->margins;
  for (const monitors::MonitorStatistics& monitor : bench.finish().monitors) {
    std::vector<std::uint64_t>& firings = trial.firings.emplace_back();
    for (const auto& transition : monitor.transitions) firings.push_back(transition.firings);
  }
  return encode(trial);
}

Trial trial_from(const Isolated& done) {
  if (!done.crash.empty()) {
    return {Finding{done.crash, fmt::format("During {}, the design {}.", done.activity, done.crash),
                    done.time, Reach::fatal, true},
            done.time};
  }
  const Json json = Json::parse(done.value);
  Trial trial{.simulated = Time{json["simulated"].get<Time::rep>()}, .firings = json["firings"]};
  if (json.contains("finding")) {
    const Json& finding = json["finding"];
    trial.finding = {finding[0], finding[1], Time{finding[2].get<Time::rep>()}, finding[3]};
  }
  for (const Json& m : json["margins"])
    trial.margins.push_back({m[0], m[1], m[2], m[3], optional_in(m[4]), optional_in(m[5]), m[6]});
  return trial;
}

}  // namespace sensorbus::conformance
