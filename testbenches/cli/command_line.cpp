// The command line. This is the only file that includes CLI11.
#include <cstdio>
#include <functional>

#include <CLI/CLI.hpp>

#include <sensorbus/program.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "commands.h"
#include "net_commands.h"

namespace sensorbus::cli {
namespace {

struct Command {
  const char* name;
  const char* purpose;
  const char* input;
  const char* input_help;
  const char* example;
  std::vector<std::string>* inputs = nullptr;  ///< if it takes several
};

class Program {
 public:
  explicit Program(const char* called_as) {
    common_.program = called_as;
    app_.set_version_flag("--version", "sensorbus " SENSORBUS_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Exit status: 0 passed, 1 the bus or design failed, 2 bad input, 3 the tool failed.");
    add_run();
    add_validate();
    add_sweep();
    add_merge();
    add_check();
    add_net();
    add_serve();
    add_starting();
  }

  int execute(int argc, char** argv) {
    if (argc > 1) expect_command(argv[1], names_);
    if (argc > 2 && argv[1] == std::string_view("net")) expect_command(argv[2], net_names_);
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& help) {
      return app_.exit(help);
    } catch (const CLI::ParseError& error) {
      throw InputError(std::string(error.what()) + "; --help lists the options");
    }
    if (chosen_) return chosen_();
    std::fputs(app_.help().c_str(), stderr);
    return bad_input;
  }

 private:
  static void expect_command(const std::string& word, const std::vector<std::string>& names) {
    if (word.starts_with('-') || std::find(names.begin(), names.end(), word) != names.end()) return;
    throw InputError("unknown command '" + word + "'; " + suggest(word, names));
  }

  CLI::App& add_bare(const char* name, const char* purpose, const char* example,
                     const std::function<ExitStatus()>& action) {
    names_.emplace_back(name);
    return bind(*app_.add_subcommand(name, purpose), example, action);
  }

  CLI::App& add(const Command& about, const std::function<ExitStatus()>& action) {
    CLI::App& command = add_bare(about.name, about.purpose, about.example, action);
    (about.inputs != nullptr ? command.add_option(about.input, *about.inputs, about.input_help)
                             : command.add_option(about.input, common_.input, about.input_help))
        ->required()
        ->type_name("");
    add_output(command);
    command.add_flag("--no-report", common_.no_report, "Write no report.html");
    command
        .add_option("--baseline", common_.baseline,
                    "An earlier result, or its folder, to compare with")
        ->type_name("PATH");
    return command;
  }

  CLI::App& bind(CLI::App& command, const char* example,
                 const std::function<ExitStatus()>& action) {
    command.footer(std::string("Example: ") + example);
    command.callback([this, action] { chosen_ = action; });
    return command;
  }

  void add_output(CLI::App& command) {
    command.add_option("--out", common_.out, "The output folder (sensorbus-out)")->type_name("DIR");
    command.add_flag("--json", common_.json, "Print the result as JSON, and nothing else");
  }

  static void add_list(CLI::App& command, const char* name, std::vector<std::string>& values,
                       const char* type, const char* help) {
    // Bound to the vector itself, CLI11 would split a value in brackets and swallow later
    // arguments.
    command.add_option(name)->description(help)->type_name(type)->expected(1)->take_all()->each(
        [&values](const std::string& value) { values.push_back(value); });
  }

  static CLI::Option* add_count(CLI::App& command, const char* name, std::optional<unsigned>& count,
                                unsigned most, const char* help) {
    const auto read = [name, most, &count](const std::string& text) {
      const std::uint64_t number = parse_unsigned(text).value_or(0);
      if (number == 0 || number > most)
        throw InputError({name + (" " + shell_quote(text))},
                         "a whole number from 1 to " + std::to_string(most) + " is needed");
      count = number;
    };
    return command.add_option_function<std::string>(name, read, help)->type_name("N");
  }

  void add_run() {
    CLI::App& command = add({"run", "Simulate a scenario", "SCENARIO", "A TOML file",
                             "sensorbus run hall.toml --set 'onewire.hall.length=60 m' --waves"},
                            [this] { return run(common_, run_); });
    add_run_options(command);
  }

  void add_serve() {
    CLI::App& command = add({"serve", "Put a 1-Wire bus behind a serial port, for digitemp or OWFS",
                             "SCENARIO", "A TOML file", "sensorbus serve hall.toml --pty ./ttyOW"},
                            [this] { return serve(common_, run_, serve_); });
    command.add_option("--pty", serve_.link, "The name to give the port")
        ->required()
        ->type_name("LINK");
    command.add_option("--bus", serve_.bus, "Which bus, if there are several")->type_name("NAME");
    add_run_options(command);
  }

  void add_starting() {
    add_bare("init", "Write a commented scenario to start from", "sensorbus init hall.toml",
             [this] { return init(common_); })
        .add_option("FILE", common_.input, "Its name (scenario.toml)")
        ->type_name("");
    add_bare("examples", "Print the folder of the shipped examples",
             "sensorbus run \"$(sensorbus examples)/demo.toml\"", examples);
    CLI::App& command =
        add_bare("build", "Build a design into the cache, and show Verilator's warnings",
                 "sensorbus build my_slave.toml", [this] { return build(common_, run_.set); });
    command.add_option("DESIGN", common_.input, "A design file")->required()->type_name("");
    add_list(command, "--set", run_.set, "PATH=VALUE",
             "Change a value of the design file; may be repeated");
  }

  void add_run_options(CLI::App& command) {
    add_list(command, "--set", run_.set, "PATH=VALUE",
             "Change a value of the scenario; may be repeated");
    command.add_option("--seed", run_.seed, "In place of the scenario's seed")->type_name("N");
    command.add_flag("--waves", run_.waves, "Write bus.vcd");
  }

  void add_validate() {
    CLI::App& command = add({"validate", "Run the conformance suite on an FPGA slave", "DESIGN",
                             "A design file, or a Verilog or VHDL source",
                             "sensorbus validate my_slave.v --set 'clock.frequency=50 MHz'"},
                            [this] { return validate(common_, validate_); });
    command.add_option("SOURCE", validate_.more_sources, "Further sources, if DESIGN is one")
        ->type_name("");
    add_list(command, "--set", validate_.set, "PATH=VALUE",
             "Change a value of the design file; may be repeated");
    add_list(command, "--only", validate_.only, "PATTERN",
             "Run the tests with this name, glob or part of a name; may be repeated");
    command.add_flag("--list", validate_.list, "List the tests and their rules, and run nothing");
    command.add_flag("--coverage", validate_.coverage, "Measure line and toggle coverage");
    command.add_option("--seed", validate_.seed, "For the random tests (1)")->type_name("N");
    add_count(command, "--jobs", validate_.jobs, 1024, "How many tests run at once (all cores)");
    command.add_flag("--waves", validate_.waves, "Write waveforms for warnings too, and bus.vcd");
  }

  void add_sweep() {
    CLI::App& command = add({"sweep", "Simulate scenarios over a grid of values", "SCENARIO",
                             "TOML files, or folders of them",
                             "sensorbus sweep hall.toml --vary 'onewire.hall.pullup=1 kohm,4.7 "
                             "kohm' --limit 'onewire.hall.length=1 m..500 m'",
                             &sweep_.inputs},
                            [this] { return sweep(common_, sweep_); });
    add_list(command, "--vary", sweep_.vary, "PATH=VALUES",
             "A,B,C or FROM..TO:STEP; each use adds a direction to the grid");
    command.add_option("--limit", sweep_.limit, "Search for the last value that passes")
        ->type_name("PATH=FROM..TO");
    add_list(command, "--set", sweep_.set, "PATH=VALUE",
             "Change a value of every scenario; may be repeated");
    add_list(command, "--tolerance", sweep_.tolerance, "PATH=WIDTH",
             "Draw at random within 5%, 0.2V or FROM..TO; may be repeated");
    add_count(command, "--draws", sweep_.draws, 1'000'000,
              "How many draws at each grid point (100)");
    command.add_option("--min-yield", sweep_.min_yield, "Pass if this yield is shown, such as 95%")
        ->type_name("SHARE");
    add_count(command, "--seeds", sweep_.seeds, 1'000'000, "How many seeds at each point (1)");
    command.add_option("--seed", sweep_.seed, "The first seed, in place of the scenario's")
        ->type_name("N");
    add_list(command, "--record", sweep_.record, "FIGURE",
             "Keep this figure of each point's result; may be repeated");
    add_count(command, "--jobs", sweep_.jobs, 1024,
              "How many points run at once (all cores; 1 in a Slurm task)");
    command.add_option("--timeout", sweep_.timeout, "For each point (10 min)")->type_name("TIME");
    command.add_option("--memory", sweep_.memory, "For each point (2 GiB)")->type_name("SIZE");
    command.add_flag("--resume", sweep_.resume, "Carry on with the sweep in the output folder");
    command.add_option("--shard", sweep_.shard, "Run part I of N, counted from 0")
        ->type_name("I/N");
    CLI::Option* slurm =
        command.add_flag("--slurm", sweep_.slurm, "Run as a Slurm job array, wait and merge")
            ->excludes("--shard");
    add_count(command, "--tasks", sweep_.tasks, 100'000,
              "How many Slurm tasks (one for 50 points, up to 100)")
        ->needs(slurm);
    add_list(command, "--sbatch", sweep_.sbatch, "OPTION",
             "For sbatch, as in --sbatch=--time=30; may be repeated");
    command.get_option("--sbatch")->needs(slurm);
    command.add_flag("--no-results", sweep_.no_results)->group("");
    add_allow_known(command);
  }

  void add_merge() {
    add_allow_known(add({"merge", "Join the shards of a sweep", "DIR", "Their output folders",
                         "sensorbus merge shard0 shard1 --out whole", &sweep_.inputs},
                        [this] { return merge(common_, sweep_); }));
  }

  void add_allow_known(CLI::App& command) {
    command
        .add_flag("--allow-known", sweep_.allow_known,
                  "Pass if all that fails failed alike in the baseline")
        ->needs("--baseline");
  }

  void add_check() {
    CLI::App& command =
        add({"check", "Run the monitors on a recorded waveform", "CAPTURE",
             "A VCD, sigrok .sr or CSV file", "sensorbus check board.sr --onewire D0"},
            [this] { return check(common_, check_); });
    CLI::Option* onewire =
        command.add_option("--onewire", check_.onewire, "The signal that is the 1-Wire line")
            ->type_name("SIGNAL");
    CLI::Option* can =
        command.add_option("--can", check_.can, "The signal that is a CAN transceiver's RX pin")
            ->type_name("SIGNAL")
            ->excludes(onewire);
    can->needs(command.add_option("--bitrate", check_.bitrate, "The CAN bus's, such as 500k")
                   ->type_name("RATE")
                   ->needs(can));
    command.add_option("--sample-point", check_.sample_point, "Where in a CAN bit to sample (75%)")
        ->type_name("SHARE")
        ->needs(can);
    add_list(command, "--monitor", check_.monitors, "FILE",
             "Add a monitor of your own; may be repeated");
    add_list(command, "--severity", check_.severities, "RULE=LEVEL",
             "Make a rule an error, a warning or off; may be repeated");
    add_list(command, "--ows", check_.ows, "CODE",
             "The device with this ROM code is an OWS; may be repeated");
    can->excludes("--ows");
    command.add_flag("--overdrive", check_.overdrive, "The recording starts at overdrive speed")
        ->excludes(can);
  }

  void add_net() {
    names_.emplace_back("net");
    CLI::App& group = *app_.add_subcommand("net", "Analyse, simulate and convert Petri nets");
    group.require_subcommand(0, 1);
    group.footer("Example: sensorbus net analyze plant.net");
    for (const NetCommand& about :
         {net_analyze(), net_simulate(), net_convert(), net_arduino(), net_onewire()}) {
      net_names_.emplace_back(about.name);
      CLI::App& command = bind(*group.add_subcommand(about.name, about.purpose), about.example,
                               [this, action = about.run] { return action(common_, net_); });
      add_output(command);
      if (about.takes_files) {
        command.add_option("FILE", net_.files, ".net, .ndr, PNML or Romeo; merged by node name")
            ->required()
            ->type_name("");
      }
      for (const auto& [name, values, help] : about.options) {
        std::vector<std::string>& given = net_.given[name];
        if (*values == '\0') {
          command.add_flag_callback(
              name, [&given] { given.emplace_back(); }, help);
        } else {
          add_list(command, name, given, values, help);
          command.get_option(name)->type_size(static_cast<int>(words(values).size()));
        }
      }
    }
  }

  CLI::App app_{"A virtual prototype of a sensor bus.", "sensorbus"};
  std::vector<std::string> names_;
  std::function<ExitStatus()> chosen_;
  Common common_;
  RunArguments run_;
  ValidateArguments validate_;
  ServeArguments serve_;
  SweepArguments sweep_;
  CheckArguments check_;
  std::vector<std::string> net_names_;
  NetArguments net_;
};

int complain(const std::exception& error, ExitStatus status) {
  std::fprintf(stderr, "error: %s\n", printable(error.what()).c_str());
  return status;
}

}  // namespace
}  // namespace sensorbus::cli

int sensorbus::run_command_line(int argc, char** argv) {
  try {
    unwind_on_interrupt();
    return cli::Program(argc > 0 ? argv[0] : "sensorbus").execute(argc, argv);
  } catch (const InputError& error) {
    return cli::complain(error, cli::bad_input);
  } catch (const std::exception& error) {
    return cli::complain(error, cli::tool_failed);
  }
}
