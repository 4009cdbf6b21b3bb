#include "can_scoreboard.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/can_rules.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::can {

Scoreboard::Scoreboard(const BusSpec& bus, BusResult& result)
    : bus_(bus), result_(result), delivery_([this] { check_delivery(); }) {}

Protocol::Listener& Scoreboard::add(Tap& tap) {
  Watch& watch = watches_.emplace_back(*this, watches_.size(), tap);
  if (!watch.spec.rtl) return watch;
  has_design_ = true;
  if (watch.spec.acknowledges()) watch.online_since = watch.spec.join;
  tap.on_drive = [&watch](bool level) {
    if (level == dominant && now() >= watch.spec.join) watch.last_success = now();
  };
  return watch;
}

void Scoreboard::on_disturbance(Time until) {
  for (Watch& watch : watches_)
    watch.excused_until = std::max(until, watch.excused_until.value_or(until));
}

// By now even the farthest receiver has taken the frame, and the next has not begun.
void Scoreboard::check_delivery() {
  const Watch& sender = *last_sender_;
  std::vector<std::string> missed;
  for (Watch& watch : watches_) {
    if (!watch.online_since || *watch.online_since > sender.attempt_began) continue;
    // The ACK slot is the ninth bit from the end. Another node's ACK would hide that a design's is
    // missing.
    const Time since =
        watch.spec.rtl ? last_sent_ - bit_times(10.5, bus_.bitrate) : sender.attempt_began;
    const bool undisturbed = watch.excused_until < sender.attempt_began;
    if (watch.last_success >= since) {
      if (undisturbed) watch.excused_until.reset();
      watch.missed_since_fault = 0;
    } else if (!watch.spec.rtl) {
      missed.push_back(watch.spec.name);
    } else if (watch.excused_until) {
      watch.missed_since_fault += undisturbed ? 1 : 0;
    } else {
      rule::report(result_.log, rule::lost_frame, last_sent_,
                   fmt::format("{} did not acknowledge {} of {}", watch.spec.name, sender.id_text(),
                               sender.spec.name));
    }
  }
  if (missed.empty()) return;
  rule::report(result_.log, rule::lost_frame, last_sent_,
               fmt::format("{} never received {} of {}: another node acknowledged it, so it is not "
                           "sent again",
                           first_few(missed), sender.id_text(), sender.spec.name));
}

void Scoreboard::finish() {
  for (const Watch& watch : watches_) {
    const NodeSpec& spec = watch.spec;
    if (watch.state == ErrorState::bus_off) {
      const bool never = spec.configuration.manual_recovery && !spec.restart;
      rule::report(result_.log, rule::bus_off, watch.off_since,
                   fmt::format("{} went bus-off and stayed off: {}", spec.name,
                               never ? "it has recovery = \"never\""
                                     : "it had not recovered when the run ended"));
    }
    // The first frame may come while it still waits for an idle bus.
    if (watch.missed_since_fault > 1) {
      rule::report(
          result_.log, rule::lost_frame, last_sent_,
          fmt::format(
              "{} did not get over a disturbance: it acknowledged none of the last {} frames",
              spec.name, watch.missed_since_fault));
    }
    if (spec.rtl && spec.acknowledges() && watch.last_success == Time::min()) {
      rule::report(
          result_.log, rule::silent_design, now(),
          fmt::format("{} never sent a dominant bit, so nothing shows that it works", spec.name));
    }
  }
}

Scoreboard::Watch::Watch(Scoreboard& owner, std::size_t index, Tap& own_tap)
    : board(owner),
      spec(owner.bus_.nodes[index]),
      result(owner.result_.nodes[index]),
      tap(own_tap) {}

std::string Scoreboard::Watch::id_text() const {
  return board.bus_.layout.unwrap(attempt.id).text();
}

void Scoreboard::Watch::on_attempt(const Frame& frame) {
  attempt = frame;
  attempt_began = tap.now();
  attempting = true;
}

void Scoreboard::Watch::on_arbitration_lost(int /*bit*/) {
  attempting = false;
  ++result.lost_arbitrations;
}

void Scoreboard::Watch::on_sent(const Frame& /*frame*/) {
  attempting = false;
  last_success = tap.now();
  board.last_sender_ = this;
  board.last_sent_ = tap.now();
  board.delivery_.start(tap.now() - now() + bit_times(1, spec.bitrate()));
  tap.yield();
}

void Scoreboard::Watch::on_received(const Frame& frame) {
  last_success = tap.now();
  const auto sent_it = [&](const Watch& other) { return other.attempt == frame && &other != this; };
  if (board.has_design_ || std::any_of(board.watches_.begin(), board.watches_.end(), sent_it))
    return;
  rule::report(board.result_.log, rule::wrong_frame, tap.now(),
               fmt::format("{} received {}, which nobody sent: the damage passed the CRC",
                           spec.name, frame.text()));
}

void Scoreboard::Watch::on_error(const BusError& error) {
  using Kind = BusError::Kind;
  ++result.errors[static_cast<int>(error.kind)];
  const bool own_frame = std::exchange(attempting, false);
  const auto took_it = [&](const Watch& other) {
    return !other.spec.rtl && other.last_success > attempt_began;
  };
  if (own_frame && std::any_of(board.watches_.begin(), board.watches_.end(), took_it)) {
    rule::report(board.result_.log, rule::duplicate_frame, tap.now(),
                 fmt::format("{} saw an error in the last bits of {}, which others had already "
                             "taken: they get it twice",
                             spec.name, id_text()));
  }
  if (excused_until) return;
  board.saw_errors_ = board.saw_errors_ || error.kind != Kind::ack;
  const std::string what =
      error.kind == Kind::ack ? "got no acknowledgement"
      : error.kind == Kind::crc
          ? "saw a wrong CRC"
          : fmt::format("saw a {} error in {}", error_names[static_cast<int>(error.kind)],
                        error.place);
  rule::report(
      board.result_.log, rule::node_error, tap.now(),
      fmt::format("{} {}{}", spec.name, what, own_frame ? " while sending " + id_text() : ""));
}

void Scoreboard::Watch::on_state(ErrorState now_state) {
  const ErrorState before = std::exchange(state, now_state);
  if (state == ErrorState::bus_off) {
    ++result.bus_offs;
    off_since = tap.now();
    online_since.reset();
  } else if (state == ErrorState::passive) {
    rule::report(board.result_.log, rule::error_passive, tap.now(),
                 fmt::format("{} became error-passive", spec.name));
  } else if (before == ErrorState::bus_off) {
    rule::report(board.result_.log, rule::recovered, off_since,
                 fmt::format("{} went bus-off, and was back after {}", spec.name,
                             to_short_text(tap.now() - off_since)));
  }
}

}  // namespace sensorbus::can
