// The rules of a CAN bus that need more than the wire to judge. docs/can-results.md explains them.
#pragma once

#include "rules.h"

namespace sensorbus::can::rule {

using sensorbus::rule::report;
using sensorbus::rule::Rule;

// From the scenario alone.
constexpr Rule bitrate{"can.bitrate"};
constexpr Rule propagation{"can.propagation"};
constexpr Rule propagation_marginal{"can.propagation_marginal", Severity::warning};
constexpr Rule pulse_width{"can.pulse_width"};
constexpr Rule clock_tolerance{"can.clock_tolerance"};
constexpr Rule clock_tolerance_marginal{"can.clock_tolerance_marginal", Severity::warning};
constexpr Rule no_receiver{"can.no_receiver"};
constexpr Rule duplicate_id{"can.duplicate_id"};
constexpr Rule load{"can.load"};
constexpr Rule worst_case{"can.worst_case", Severity::warning};
constexpr Rule left_out{"can.left_out", Severity::warning};

// From the controllers.
constexpr Rule node_error{"can.node_error"};
constexpr Rule error_passive{"can.error_passive", Severity::warning};
constexpr Rule bus_off{"can.bus_off"};
constexpr Rule recovered{"can.recovered", Severity::warning};
constexpr Rule lost_frame{"can.lost_frame"};
constexpr Rule wrong_frame{"can.wrong_frame"};
constexpr Rule duplicate_frame{"can.duplicate_frame", Severity::warning};
constexpr Rule silent_design{"can.silent_design"};

// From the software.
constexpr Rule deadline{"can.deadline"};
constexpr Rule priority_inversion{"can.priority_inversion", Severity::warning};
constexpr Rule starved{"can.starved"};
constexpr Rule queue_overflow{"can.queue_overflow"};
constexpr Rule abandoned_frame{"can.abandoned_frame", Severity::warning};
constexpr Rule reading_age{"can.reading_age"};
constexpr Rule unfinished{"can.unfinished", Severity::warning};
constexpr Rule idle{"can.idle", Severity::warning};

inline const std::vector<Rule> of_run = {bitrate,
                                         propagation,
                                         propagation_marginal,
                                         pulse_width,
                                         clock_tolerance,
                                         clock_tolerance_marginal,
                                         no_receiver,
                                         duplicate_id,
                                         load,
                                         worst_case,
                                         left_out,
                                         node_error,
                                         error_passive,
                                         bus_off,
                                         recovered,
                                         lost_frame,
                                         wrong_frame,
                                         duplicate_frame,
                                         silent_design,
                                         deadline,
                                         priority_inversion,
                                         starved,
                                         queue_overflow,
                                         abandoned_frame,
                                         reading_age,
                                         unfinished,
                                         idle,
                                         sensorbus::rule::fault_not_reached,
                                         {rtl::rule_stopped}};

constexpr Rule wrong_signal{"check.wrong_signal"};
constexpr Rule wrong_bitrate{"check.wrong_bitrate", Severity::warning};
inline const std::vector<Rule> of_check = {sensorbus::rule::no_traffic, wrong_signal, wrong_bitrate,
                                           sensorbus::rule::skipped_pulses,
                                           sensorbus::rule::unknown_level};

}  // namespace sensorbus::can::rule
