#include "net_commands.h"

#include <cmath>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/models/petri/net_reader.h>
#include <sensorbus/models/petri/simulation/distribution.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "progress.h"

namespace sensorbus::cli {
namespace {

// A terminal gets one line that is redrawn, and a log gets a line every five seconds.
class Pace {
 public:
  template <class Text>
  void show(Text text) {
    throw_if_interrupted();
    const auto now = std::chrono::steady_clock::now();
    if (now < next_) return;
    next_ = now + (terminal_ ? 250ms : 5s);
    fmt::print(stderr, "{}{}{}", terminal_ ? "\033[K" : "", text(), terminal_ ? "\r" : "\n");
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  std::chrono::steady_clock::time_point next_ =
      std::chrono::steady_clock::now() + (terminal_ ? 1s : 5s);
};

}  // namespace

const std::vector<std::string>& NetArguments::all(const std::string& option) const {
  static const std::vector<std::string> none;
  const auto entry = given.find(option);
  return entry != given.end() ? entry->second : none;
}

std::optional<std::string> NetArguments::one(const std::string& option) const {
  if (all(option).size() > 1) throw InputError({option}, "this may be given only once");
  return has(option) ? std::optional(all(option).front()) : std::nullopt;
}

std::optional<std::uint64_t> NetArguments::count(const std::string& option,
                                                 std::uint64_t most) const {
  const std::optional<std::string> text = one(option);
  if (!text) return std::nullopt;
  const double value = petri::parse_amount(*text, origin_of(option, *text));
  if (value >= 1 && value <= static_cast<double>(most) && value == std::floor(value)) return value;
  throw InputError(origin_of(option, *text),
                   fmt::format("a whole number from 1 to {} is needed", most));
}

Origin origin_of(const std::string& option, const std::string& value) {
  return {option + " " + shell_quote(value)};
}

void warn(const std::string& message) {
  fmt::print(stderr, "warning: {}\n", printable(message));
}

petri::Net load_net(const NetArguments& arguments) {
  for (const std::string& file : arguments.files) {
    if (!to_lower(file).ends_with(".toml")) continue;
    throw InputError({file}, "this is not a net; a pin assignment goes after --pins");
  }
  std::vector<std::string> warnings;
  petri::Net net = petri::read_nets(arguments.files, warnings);
  for (const std::string& warning : warnings) warn(warning);
  return net;
}

std::vector<NetOption> with_limits(std::vector<NetOption> options) {
  options.push_back({"--max-states", "N", "Stop after so many states (50 million)"});
  options.push_back(
      {"--max-memory", "SIZE", "Stop at this much memory (4GiB, or half the machine's)"});
  return options;
}

std::vector<NetOption> with_replications(std::vector<NetOption> options) {
  options.push_back({"--replications", "N", "How many independent runs (1)"});
  options.push_back({"--confidence", "PERCENT", "Of the intervals (95)"});
  options.push_back({"--seed", "N", "For the random numbers (1)"});
  options.push_back({"--jobs", "N", "How many runs at once (all cores)"});
  return options;
}

petri::Limits limits_of(const NetArguments& arguments) {
  petri::Limits limits{arguments.count("--max-states", petri::Limits::most_states)};
  const std::uint64_t machine = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE);
  const std::optional<std::string> size = arguments.one("--max-memory");
  limits.bytes =
      size ? parse_option("--max-memory", *size, parse_size) : std::min(limits.bytes, machine / 2);
  limits.on_progress = [pace = Pace()](std::size_t found, std::size_t waiting) mutable {
    pace.show([&] { return fmt::format("{} states found, {} still to expand", found, waiting); });
  };
  return limits;
}

petri::Replications plan_of(const NetArguments& arguments) {
  petri::Replications plan{
      arguments.count("--replications", 1'000'000).value_or(1),
      parse_seed(arguments.one("--seed").value_or("1")),
      static_cast<unsigned>(arguments.count("--jobs", 1024).value_or(processor_count()))};
  plan.on_progress = [pace = Pace(), all = plan.count](std::size_t done) mutable {
    pace.show([&] { return fmt::format("{} of {} done", done, counted(all, "run")); });
  };
  return plan;
}

double confidence_of(const NetArguments& arguments) {
  const std::string text = arguments.one("--confidence").value_or("95");
  const Origin origin = origin_of("--confidence", text);
  const double percent = petri::parse_amount(replace_all(text, "%", ""), origin);
  if (percent >= 50 && percent < 100) return percent / 100;
  throw InputError(origin, "a percentage from 50 to under 100 is needed, such as 90");
}

ExitStatus publish_net(const OutputFolder& out, const std::string& text, bool complete,
                       bool refuted) {
  show_progress(1, 1);
  const ExitStatus status = publish(out, text, !refuted);
  return complete || refuted ? status : tool_failed;
}

}  // namespace sensorbus::cli
