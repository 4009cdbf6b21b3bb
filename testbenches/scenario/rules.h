// The rules that need more than the wire to judge, and so are not in a net; and users' changes to
// the severity of any rule.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <sensorbus/models/monitors/monitor_net.h>
#include <sensorbus/rtl/cosim/bridge.h>

namespace sensorbus::rule {

struct Rule {
  std::string_view name;
  Severity severity = Severity::error;
};

constexpr Rule sample_margin{"onewire.sample_margin"};
constexpr Rule recovery_margin{"onewire.recovery_margin"};
constexpr Rule levels{"onewire.levels"};
constexpr Rule contention{"onewire.contention"};
constexpr Rule stray_pulse{"onewire.stray_pulse"};
constexpr Rule missed_pulse{"tap.missed_pulse"};
constexpr Rule extra_pulse{"tap.extra_pulse", Severity::warning};
constexpr Rule tap_timing{"tap.timing"};
constexpr Rule tap_timing_marginal{"tap.timing_marginal", Severity::warning};
constexpr Rule sample_time{"master.sample_time", Severity::warning};
constexpr Rule presence_sample_time{"master.presence_sample_time", Severity::warning};
constexpr Rule master_timing{"master.timing", Severity::warning};
constexpr Rule family{"device.family", Severity::warning};
constexpr Rule brown_out{"power.brown_out"};
constexpr Rule overload{"power.overload"};
constexpr Rule supply{"power.supply"};
constexpr Rule overshoot{"tap.overshoot", Severity::warning};
constexpr Rule idle_budget{"power.idle_budget"};
constexpr Rule standby_load{"power.standby_load", Severity::warning};
constexpr Rule slow_clock{"device.slow_clock", Severity::warning};
constexpr Rule fault_not_reached{"fault.not_reached"};
constexpr Rule waves_cut{"waves.cut_short", Severity::warning};
constexpr Rule no_presence{"scoreboard.no_presence"};
constexpr Rule shorted{"scoreboard.shorted"};
constexpr Rule missed_device{"scoreboard.missed_device"};
constexpr Rule unfound_device{"scoreboard.unfound_device", Severity::warning};
constexpr Rule phantom_device{"scoreboard.phantom_device"};
constexpr Rule wrong_rom{"scoreboard.wrong_rom"};
constexpr Rule wrong_alarm{"scoreboard.wrong_alarm"};
constexpr Rule wrong_reading{"scoreboard.wrong_reading"};
constexpr Rule wrong_memory{"scoreboard.wrong_memory"};
constexpr Rule stale_reading{"scoreboard.stale_reading"};
constexpr Rule missing_reading{"scoreboard.missing_reading"};
constexpr Rule unchecked_reading{"scoreboard.unchecked_reading", Severity::warning};
constexpr Rule unfinished{"program.unfinished"};
constexpr Rule repeats_left{"program.repeats_left", Severity::warning};
constexpr Rule idle{"program.idle", Severity::warning};

constexpr Rule expected_violation{"expect.violation"};
constexpr Rule expected_figure{"expect.figure"};

constexpr Rule no_traffic{"check.no_traffic"};
constexpr Rule no_device{"check.no_device"};
constexpr Rule skipped_pulses{"check.skipped_pulses", Severity::warning};
constexpr Rule unknown_level{"check.unknown_level", Severity::warning};

inline const std::vector<Rule> of_run = {sample_margin,
                                         recovery_margin,
                                         levels,
                                         stray_pulse,
                                         contention,
                                         missed_pulse,
                                         extra_pulse,
                                         tap_timing,
                                         tap_timing_marginal,
                                         sample_time,
                                         presence_sample_time,
                                         master_timing,
                                         family,
                                         brown_out,
                                         overload,
                                         supply,
                                         overshoot,
                                         idle_budget,
                                         standby_load,
                                         slow_clock,
                                         fault_not_reached,
                                         waves_cut,
                                         no_presence,
                                         shorted,
                                         missed_device,
                                         unfound_device,
                                         phantom_device,
                                         wrong_rom,
                                         wrong_alarm,
                                         wrong_reading,
                                         wrong_memory,
                                         stale_reading,
                                         missing_reading,
                                         unchecked_reading,
                                         unfinished,
                                         repeats_left,
                                         idle,
                                         {rtl::rule_stopped},
                                         {rtl::rule_drives_high}};
/// Those of `of_run` that the transaction level cannot check.
inline const std::vector<Rule> of_edges = {sample_margin,       recovery_margin, contention,
                                           missed_pulse,        extra_pulse,     tap_timing,
                                           tap_timing_marginal, overshoot,       stray_pulse};
inline const std::vector<Rule> of_check = {no_traffic, no_device, skipped_pulses, unknown_level};

void report(ViolationLog& log, Rule rule, Time time, std::string message);
/// If a recording's signal went to x, and when.
void report_unknown_level(ViolationLog& log, std::optional<Time> time);
/// A log that lists these rules as checked.
ViolationLog log_of(const std::vector<Rule>& rules, const SeverityChanges& changes);

std::vector<std::string> names_of(const std::vector<Rule>& rules);
/// The rules of these monitors, added to `names`.
void add_names(const monitors::MonitorNets& nets, std::vector<std::string>& names);

/// Throws an InputError if the rule is not in `known`.
void expect_known(const std::string& name, const std::vector<std::string>& known,
                  const Origin& origin);
/// Reads a table of rule names and severities. Throws an InputError for a rule not in `known`.
SeverityChanges read_severities(const Setting& table, const std::vector<std::string>& known);

}  // namespace sensorbus::rule
