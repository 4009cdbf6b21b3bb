#include <filesystem>
#include <iostream>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/rtl/cosim/infer.h>
#include <sensorbus/testbenches/conformance/validate.h>
#include <sensorbus/testbenches/results/json.h>
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "conclude.h"
#include "progress.h"

namespace sensorbus::cli {
namespace {

namespace fs = std::filesystem;

std::string assigned(const Setting& assignments, const std::vector<std::string>& path) {
  const Setting* at = &assignments;
  for (const std::string& key : path) at = at != nullptr ? at->find(key) : nullptr;
  return at != nullptr ? at->text() : "";
}

std::string ask_for_frequency(const rtl::Draft& draft, const Common& common) {
  if (common.json || isatty(STDIN_FILENO) == 0 || isatty(STDERR_FILENO) == 0) return "";
  fmt::print(stderr, "The frequency of {}, such as 50 MHz{}: ", draft.clock,
             draft.frequency_hint.empty() ? "" : " (" + draft.frequency_hint + ")");
  std::string answer;
  std::getline(std::cin, answer);
  throw_if_interrupted();
  return std::string(trim(answer));
}

// The design file for bare RTL: the one of the same name, or else a new one, drafted from the
// ports.
std::string design_file_for(const Common& common, const ValidateArguments& arguments) {
  std::vector<std::string> sources = {common.input};
  sources.insert(sources.end(), arguments.more_sources.begin(), arguments.more_sources.end());
  for (const std::string& source : sources) open_input(source);
  fs::path file = fs::path(common.input).replace_extension(".toml");
  if (fs::exists(file)) {
    if (sources.size() == 1 && Setting::load(file).find("top") != nullptr) {
      fmt::print(stderr, "using {}; delete it to work the design out afresh\n",
                 printable(file.string()));
      return file;
    }
    if (Setting::load(file).find("top") != nullptr) {
      throw InputError({file},
                       "there is a design file already; validate that, or delete it to work the "
                       "design out afresh");
    }
    file.replace_extension(".design.toml");
    if (fs::exists(file)) return file;
  }

  Setting assignments;
  for (const std::string& assignment : arguments.set) assignments.assign(assignment);
  rtl::Draft draft = rtl::infer_design(sources, assigned(assignments, {"top"}));
  std::string frequency = assigned(assignments, {"clock", "frequency"});
  if (frequency.empty() && !draft.clock.empty()) frequency = ask_for_frequency(draft, common);
  if (!frequency.empty())
    Setting::parse("frequency = '" + replace_all(frequency, "'", "") + "'", "")
        .find("frequency")
        ->quantity(Hertz{1e3}, Hertz{2e9});

  if (access(fs::absolute(file).parent_path().c_str(), W_OK) != 0) {
    fs::create_directories(common.out);
    file = common.out / file.filename();
  }
  const std::string text = draft.toml(sources, fs::absolute(file).parent_path(), frequency);
  write_file(file, "# Worked out from the ports. Check each line.\n" + text);
  fmt::print(stderr, "{}",
             printable(fmt::format("assumed from the ports, and written to {}:\n  {}\n",
                                   file.string(), join(words(text, "\n"), "\n  "))));
  for (const std::string& assignment : arguments.set) {
    if (assignment.starts_with("top") || assignment.starts_with("clock.frequency")) continue;
    fmt::print(stderr, "--set {} holds for this run only; to keep it, put it in that file\n",
               printable(shell_quote(assignment)));
  }
  if (frequency.empty() && !draft.clock.empty()) {
    throw InputError(
        {file},
        fmt::format(
            "the frequency of {} cannot be known from the RTL{}; put it in this file, or add "
            "--set 'clock.frequency=50 MHz'",
            draft.clock, draft.frequency_hint.empty() ? "" : " (" + draft.frequency_hint + ")"));
  }
  return file;
}

std::string list_text(const conformance::Validation& list, const Common& common) {
  std::string text;
  Json json = {{"schema", 1}, {"command", "validate"}, {"input", list.input}};
  for (const conformance::TestResult& test : list.tests) {
    text += fmt::format("{:30}{}{}\n", test.name,
                        test.severity == Severity::warning ? "(warning) " : "", test.rule);
    json["tests"].push_back(
        {{"name", test.name}, {"severity", to_text(test.severity)}, {"rule", test.rule}});
  }
  return common.json ? json_text(json) : text;
}

}  // namespace

ExitStatus validate(const Common& common, const ValidateArguments& arguments) {
  const bool bare = rtl::is_rtl_source(common.input);
  if (!bare && !arguments.more_sources.empty()) {
    throw InputError(
        fmt::format("'{}' is one argument too many: give one design file, or only RTL sources",
                    arguments.more_sources.front()));
  }
  const std::string file = bare ? design_file_for(common, arguments) : common.input;
  const Setting root = load_with(file, arguments.set);
  if (root.find("onewire") != nullptr)
    root.fail("this is a scenario, not a design file; `sensorbus run` takes it");
  const rtl::Design design = rtl::read_design(root);
  if (design.pins.can) {
    root.require("pins", "")
        .fail(
            "validate tests 1-Wire slaves; a CAN design is tested as a node of a scenario, with "
            "run");
  }
  conformance::Options options{.only = arguments.only,
                               .seed = arguments.seed ? parse_seed(*arguments.seed) : 1,
                               .jobs = arguments.jobs.value_or(processor_count()),
                               .coverage = arguments.coverage,
                               .waves = arguments.waves,
                               .on_compile = announce_build,
                               .on_progress = show_progress};
  if (arguments.list) {
    print(list_text(conformance::list_tests(design, options), common));
    return passed;
  }

  Conclusion conclusion(common, "validate");
  const OutputFolder out(common.out);
  options.folder = out.staged("");
  conformance::Validation validation = conformance::validate(design, options);
  stage_verilator_warnings(validation.verilator_warnings, out);
  for (conformance::Group& group : validation.groups) {
    if (!group.waveform.empty()) group.waveform = fs::path(common.out) / group.waveform;
    group.reproduce = fmt::format("{} validate {}{}{} --only {}", shell_quote(common.program),
                                  shell_quote(file), options_text("--set", arguments.set),
                                  arguments.seed ? " --seed " + *arguments.seed : "",
                                  validation.tests[group.tests.front()].name);
  }
  return conclusion.publish(out, stage(validation, common, out), report::of_validation);
}

}  // namespace sensorbus::cli
