#include "validate.h"

#include <filesystem>
#include <fnmatch.h>

#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/text.h>

#include "grouping.h"
#include "trial.h"

namespace sensorbus::conformance {
namespace {

using Source = rtl::Assignment::Source;

constexpr std::size_t most_waveforms = 8;

// A whole name means just that test; anything else is a glob, or a part of a name.
std::vector<Test> choose(std::vector<Test> tests, const std::vector<std::string>& patterns) {
  if (patterns.empty()) return tests;
  std::vector<std::string> names;
  names.reserve(tests.size());
  for (const Test& test : tests) names.push_back(test.name);
  const auto matches = [&](const std::string& name, const std::string& pattern) {
    if (std::find(names.begin(), names.end(), pattern) != names.end()) return name == pattern;
    return name.find(pattern) != std::string::npos ||
           fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
  };
  for (const std::string& pattern : patterns) {
    if (std::any_of(names.begin(), names.end(),
                    [&](const std::string& name) { return matches(name, pattern); }))
      continue;
    const std::string hint = suggest(pattern, names);
    throw InputError(
        {"--only " + shell_quote(pattern)},
        "no test has such a name; " + (hint.starts_with("did") ? hint : "--list shows them"));
  }
  std::erase_if(tests, [&](const Test& test) {
    return std::none_of(patterns.begin(), patterns.end(),
                        [&](const std::string& pattern) { return matches(test.name, pattern); });
  });
  return tests;
}

Validation outline(const Subject& subject, const Options& options, std::vector<Test>& tests) {
  const rtl::Design& design = subject.design;
  tests = Suite(subject).tests;
  Validation validation{.input = design.file,
                        .top = design.top.name,
                        .profile = rtl::profile_names[static_cast<std::size_t>(design.profile)],
                        .frequency = design.frequency.value,
                        .seed = options.seed,
                        .suite_size = tests.size()};
  tests = choose(std::move(tests), options.only);
  for (const Test& test : tests) validation.tests.push_back({test.name, test.rule, test.severity});
  return validation;
}

// What the design sends as its code, valid or not. A valid one from either command is believed.
Rom ask_for_rom(const Subject& subject, const onewire::RtlSpec& rtl) {
  const Test ask{.body = [](Tester& t) {
    std::uint64_t bits[2] = {0, 0};
    for (const bool search : {false, true}) {
      t.presence_after(t.pace.reset_low, t.subject.first_slot(t.pace));
      const auto slot = [&](bool bit) {
        t.pin.pulse(bit ? t.pace.write1_low : t.pace.write0_low, t.pace.slot);
        return t.pin.sampled();
      };
      for (int i = 0; i < 8; ++i) slot(((search ? 0xF0 : 0x33) >> i & 1) != 0);
      for (int i = 0; i < 64; ++i) {
        const bool bit = slot(true);
        bits[search] |= std::uint64_t{bit} << i;
        if (!search) continue;
        slot(true);
        slot(bit);
      }
      const bool believed =
          search && !Rom(bits[0]).valid() && (Rom(bits[1]).valid() || ~bits[0] == 0);
      // A note outlives a crash in the second command.
      note_activity(std::to_string(bits[believed]));
    }
  }};
  Rom rom;
  run_isolated(
      1, 1, [&](std::size_t) { return run_trial(subject, ask, {rtl}); },
      [&](std::size_t, const Isolated& done) {
        rom = Rom(parse_unsigned(done.activity).value_or(~std::uint64_t{0}));
      });
  return rom;
}

void add_firings(const Trial& trial, std::vector<monitors::MonitorStatistics>& monitors) {
  for (std::size_t m = 0; m < trial.firings.size(); ++m) {
    for (std::size_t t = 0; t < trial.firings[m].size(); ++t)
      monitors[m].transitions[t].firings += trial.firings[m][t];
  }
}

// The same test again, on a build that can record its signals. Only the moment of the finding is
// recorded: a whole test would take gigabytes.
void record_waveforms(const Subject& subject, const std::vector<Test>& tests,
                      const Options& options, Validation& validation) {
  std::vector<Group*> groups;
  for (Group& group : validation.groups) {
    if ((options.waves || validation.tests[group.tests.front()].failed()) &&
        groups.size() < most_waveforms)
      groups.push_back(&group);
  }
  if (groups.empty()) return;
  const std::string library =
      rtl::build(subject.design, {.trace = true, .on_compile = options.on_compile}).library;
  const auto name_of = [&](std::size_t i) { return tests[groups[i]->tests.front()].name + ".vcd"; };
  const auto record = [&](std::size_t i) {
    const std::size_t index = groups[i]->tests.front();
    const Finding& finding = *validation.tests[index].finding;
    // The run stops there, short of any crash that would lose the file's end.
    const Time until = std::max(finding.time + (finding.crashed ? 0us : 300us), 1ns);
    return run_trial(subject, tests[index],
                     {{.design = subject.design,
                       .trace = std::pair{finding.time - 1500us, until},
                       .library = library,
                       .trace_file = options.folder + "/" + name_of(i)},
                      "",
                      until});
  };
  run_isolated(groups.size(), options.jobs, record, [&](std::size_t i, const Isolated& done) {
    if (done.crash.empty()) {
      groups[i]->waveform = name_of(i);
    } else {
      std::filesystem::remove(options.folder + "/" + name_of(i));
    }
  });
}

}  // namespace

Validation list_tests(const rtl::Design& design, const Options& options) {
  std::vector<Test> tests;
  return outline({.design = design, .seed = options.seed}, options, tests);
}

Validation validate(const rtl::Design& design, const Options& options) {
  Subject subject{.design = design, .seed = options.seed};
  if (design.uses(Source::rom) && !design.rom) {
    subject.design.rom =
        Rom::make(subject.thermometer() ? onewire::ds18b20_family : onewire::ds2401_family,
                  Random(0, "rom").next());
  }
  std::vector<Test> tests;
  Validation validation = outline(subject, options, tests);

  rtl::BuiltDesign built =
      rtl::build(subject.design, {.coverage = options.coverage, .on_compile = options.on_compile});
  validation.verilator_warnings = std::move(built.warnings);
  validation.skipping = built.skipping;
  const onewire::RtlSpec rtl{.design = subject.design, .library = built.library};
  if (built.fixed_temperature || design.uses(Source::temperature))
    subject.temperature.emplace(built.fixed_temperature.value_or(Celsius{25.5625}));
  subject.rom = subject.design.rom ? *subject.design.rom : ask_for_rom(subject, rtl);
  if (subject.rom.valid()) validation.rom = subject.rom.text();

  ViolationLog unused;
  validation.monitors =
      onewire::Observer(onewire::shipped_monitors(), unused, {}).finish(0ns).monitors;
  if (options.coverage) validation.coverage.emplace();
  const ScratchFolder scratch;
  std::vector<std::vector<Margin>> margins(tests.size());
  std::size_t done_count = 0;
  const auto run = [&](std::size_t i) {
    TrialOptions trial{rtl};
    if (options.coverage) trial.rtl.coverage_file = scratch.file(std::to_string(i));
    if (options.waves && !options.folder.empty()) trial.bus_waves = scratch.file(tests[i].name);
    return run_trial(subject, tests[i], trial);
  };
  run_isolated(tests.size(), options.jobs, run, [&](std::size_t i, const Isolated& done) {
    const Trial trial = trial_from(done);
    TestResult& result = validation.tests[i];
    result.finding = trial.finding;
    result.simulated = trial.simulated;
    if (trial.finding)
      result.output =
          done.output.substr(done.output.size() - std::min<std::size_t>(done.output.size(), 2000));
    if (trial.finding && trial.finding->reach == Reach::fatal) result.severity = Severity::error;
    margins[i] = trial.margins;
    add_firings(trial, validation.monitors);
    if (options.coverage && done.crash.empty())
      validation.coverage->add(scratch.file(std::to_string(i)));
    options.on_progress(++done_count, tests.size());
  });
  for (const std::vector<Margin>& some : margins)
    validation.margins.insert(validation.margins.end(), some.begin(), some.end());

  validation.groups = group_by_cause(tests, validation.tests);
  if (options.folder.empty()) return validation;
  record_waveforms(subject, tests, options, validation);
  if (options.waves) {
    const std::size_t shown = validation.passed() ? 0 : validation.groups.front().tests.front();
    std::filesystem::copy_file(scratch.file(tests[shown].name), options.folder + "/bus.vcd");
  }
  return validation;
}

}  // namespace sensorbus::conformance
