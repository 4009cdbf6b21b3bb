#include <fmt/core.h>

#include <sensorbus/testbenches/platform/can_check.h>
#include <sensorbus/testbenches/platform/check_capture.h>
#include <sensorbus/testbenches/scenario/can_rules.h>
#include <sensorbus/tlm/core/text.h>

#include "conclude.h"

namespace sensorbus::cli {
namespace {

// Adds the user's monitors to `nets`, and returns the changes of severity.
SeverityChanges read_rules(const CheckArguments& arguments, const std::vector<rule::Rule>& rules,
                           monitors::MonitorNets& nets) {
  for (const std::string& file : arguments.monitors) add_monitor(nets, file, {"--monitor"});
  std::vector<std::string> known = rule::names_of(rules);
  rule::add_names(nets, known);
  Setting severities;
  for (const std::string& change : arguments.severities) {
    if (change.find('=') == std::string::npos) {
      throw InputError({"--severity " + shell_quote(change)},
                       "RULE=LEVEL is needed, as in onewire.glitch=error");
    }
    severities.assign(change, "--severity");
  }
  return rule::read_severities(severities, known);
}

struct Checked {
  Result result;
  monitors::MonitorNets nets;
};

Checked check_onewire(const std::string& file, const std::string& signal,
                      const CheckArguments& arguments, const OutputFolder& out) {
  onewire::CheckOptions options{.folder = out.staged("")};
  if (arguments.overdrive) options.speed = onewire::Speed::overdrive;
  for (const std::string& code : arguments.ows) {
    options.ows.push_back(parse_option("--ows", code, onewire::Rom::parse));
  }
  options.severities = read_rules(arguments, rule::of_check, options.monitors);
  Result result = onewire::check_capture(file, signal, options);
  result.reproduce = options_text("--onewire", {signal}) + options_text("--ows", arguments.ows) +
                     (arguments.overdrive ? " --overdrive" : "");
  return {std::move(result), std::move(options.monitors)};
}

Fraction parse_sample_point(std::string_view text) {
  const double share = parse_quantity(text, Dimension::fraction);
  if (share < 0.1 || share > 0.95) throw InputError("it must be from 10 % to 95 %");
  return {share};
}

Checked check_can(const std::string& file, const std::string& signal,
                  const CheckArguments& arguments, const OutputFolder& out) {
  can::CheckOptions options{
      .bitrate = parse_option("--bitrate", arguments.bitrate, can::parse_bitrate),
      .log_file = out.staged(can::log_name(signal))};
  std::string reproduce =
      options_text("--can", {signal}) + options_text("--bitrate", {arguments.bitrate});
  if (arguments.sample_point) {
    options.sample_point =
        parse_option("--sample-point", *arguments.sample_point, parse_sample_point);
    reproduce += options_text("--sample-point", {*arguments.sample_point});
  }
  options.severities = read_rules(arguments, can::rule::of_check, options.monitors);
  Result result = can::check_capture(file, signal, options);
  result.reproduce = reproduce;
  return {std::move(result), std::move(options.monitors)};
}

}  // namespace

ExitStatus check(const Common& common, const CheckArguments& arguments) {
  if (!arguments.onewire && !arguments.can) {
    throw InputError("--onewire SIGNAL is required, or --can SIGNAL with --bitrate RATE");
  }
  Conclusion conclusion(common, "check");
  const OutputFolder out(common.out);
  Checked checked =
      arguments.can ? check_can(common.input, *arguments.can, arguments, out)
                    : check_onewire(common.input, arguments.onewire.value_or(""), arguments, out);
  Result& result = checked.result;
  result.reproduce =
      fmt::format("{} check {}{}{}{}", shell_quote(common.program), shell_quote(common.input),
                  result.reproduce, options_text("--monitor", arguments.monitors),
                  options_text("--severity", arguments.severities));
  return conclusion.publish(out, stage(result, common, out),
                            [&](const Json& json) { return report::of_check(json, checked.nets); });
}

}  // namespace sensorbus::cli
