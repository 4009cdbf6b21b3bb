// Each rule of the shipped CAN nets, on waveforms drawn without our models.
#include <sensorbus/models/monitors/can_observer.h>
#include <sensorbus/tlm/core/text.h>

#include "support/can_bits.h"
#include "support/support.h"

namespace sensorbus::can::can_monitor_test {
namespace {

using Rules = std::vector<std::string>;

struct Watched {
  ViolationLog log;
  TrafficStatistics traffic;
  bool skipped = false;
};

// At 500 kbit/s. A '!' is a disturbance, and takes no time.
Watched watch(const std::string& bits, Time bit = 2us) {
  Watched watched;
  Observer observer(shipped_monitors(true), watched.log,
                    {{BitClock::ideal({500e3}, {0.75}), {}, true}, {{{0x300}, {0x301}}}});
  Time time{};
  for (const char level : bits) {
    if (level == '!') {
      observer.on_disturbance(time, time);
    } else {
      observer.on_level(std::exchange(time, time + bit), level == '1');
    }
  }
  watched.traffic = observer.finish(time);
  watched.skipped = observer.decoder().skipped();
  return watched;
}

const std::string idle = ones(20);
const std::string body = body_of(frame_of("222#0011223344"));
const std::string good = body + acknowledged_tail;
const std::string error_frame = zeros(6) + ones(8);

std::string bad_crc() {
  std::string bits = with_crc(fields_of(frame_of("222#00")));
  bits[22] ^= 1;
  return stuffed(bits);
}

TEST(CanMonitors, CleanTrafficBreaksNothingAndGivesTheLoad) {
  const Watched watched = watch(idle + good + "111" + wire_of(frame_of("11223344#R")) + idle);
  EXPECT_THAT(broken(watched.log), IsEmpty());
  EXPECT_THAT(broken(watched.log, Severity::warning), IsEmpty());
  EXPECT_EQ(watched.traffic.frames, 2);
  EXPECT_EQ(watched.traffic.payload_bits, 40);
  EXPECT_EQ(watched.traffic.busy, 2us * (87 + 3 + wire_of(frame_of("11223344#R")).size() + 3));
}

TEST(CanMonitors, FollowAClockThatIsTwoPercentOff) {
  const std::string bits = idle + wire_of(frame_of("078#3C3C3C3C3C3C3C3C")) + "111" + good + idle;
  for (const Time bit : {1960ns, 2040ns}) {
    EXPECT_THAT(broken(watch(bits, bit).log), IsEmpty());
    EXPECT_EQ(watch(bits, bit).traffic.frames, 2);
  }
}

TEST(CanMonitors, EachFaultBreaksItsOwnRuleAndTheNextFrameIsDecoded) {
  struct Case {
    std::string bits;
    Rules errors;
    Rules warnings;
    std::uint64_t error_frames;
  };
  const std::vector<Case> cases = {
      {"0101" + zeros(6) + error_frame, {"can.stuff_error"}, {}, 1},
      {"010" + ones(6) + error_frame, {"can.stuff_error"}, {}, 1},
      {bad_crc() + "111" + error_frame, {"can.crc_error"}, {}, 1},
      {bad_crc() + acknowledged_tail, {"can.crc_error"}, {}, 1},
      {body + "0" + error_frame, {"can.form_error"}, {}, 1},
      {body + "100" + error_frame, {"can.form_error"}, {}, 1},
      {body + "101111" + "0" + error_frame, {"can.form_error"}, {}, 1},
      {body + "11" + error_frame, {"can.no_ack"}, {}, 1},
      {body + ones(10), {"can.no_ack"}, {}, 1},
      {body + "11" + zeros(5), {"can.flag_length", "can.no_ack"}, {}, 1},
      {body + "11" + zeros(14), {"can.flag_length", "can.no_ack"}, {}, 1},
      {body + "11" + zeros(6) + "111" + error_frame, {"can.delimiter_length", "can.no_ack"}, {}, 2},
      {zeros(4000), {"can.flag_length", "can.stuck_dominant", "can.stuff_error"}, {}, 1},
      {body + "101111111" + error_frame, {"can.last_bit"}, {}, 0},
      {good + error_frame + error_frame, {}, {"can.overload_frame"}, 0},
      {good + error_frame + error_frame + error_frame,
       {"can.overload_count"},
       {"can.overload_frame"},
       0},
      {good + "1" + error_frame, {"can.intermission"}, {}, 0},
      {good + "11" + good, {}, {"can.short_intermission"}, 0},
      {"0101!" + zeros(60) + "1101" + error_frame, {}, {"can.provoked_error"}, 3}};
  for (const auto& [bits, errors, warnings, error_frames] : cases) {
    SCOPED_TRACE(bits.substr(0, 200));
    const Watched watched = watch(join({idle, bits, idle, wire_of(frame_of("7A5#")), idle}, ""));
    EXPECT_EQ(broken(watched.log), errors);
    EXPECT_EQ(broken(watched.log, Severity::warning), warnings);
    EXPECT_EQ(watched.traffic.error_frames, error_frames);
    EXPECT_EQ(watched.traffic.frames, watch(join({idle, bits, idle}, "")).traffic.frames + 1);
  }
}

TEST(CanMonitors, DisturbanceExcusesErrorsOnlyUntilAFrameGetsThrough) {
  const std::string unanswered = body + "11" + error_frame + "111";
  EXPECT_THAT(broken(watch(idle + "!1" + unanswered + unanswered + good + idle).log), IsEmpty());
  EXPECT_THAT(broken(watch(idle + "!1" + good + "111" + unanswered).log),
              ElementsAre("can.no_ack"));
}

TEST(CanMonitors, RecordingMayStartAtAnyBit) {
  for (std::size_t cut = 0; cut < good.size(); ++cut) {
    const Watched watched = watch(join({good.substr(cut), "111", good, idle}, ""));
    EXPECT_THAT(broken(watched.log), IsEmpty()) << cut;
    EXPECT_EQ(watched.traffic.frames, cut == 0 ? 2 : 1) << cut;
    EXPECT_EQ(watched.skipped, cut > 0 && cut <= body.size() + 1) << cut;
  }
}

TEST(CanMonitors, FdFrameIsNamedAndLeftOut) {
  std::string fd = fields_of(frame_of("123#55AA55AA55AA"));
  fd[14] = '1';
  const Watched watched = watch(idle + stuffed(fd + "0101010101010101010101") + acknowledged_tail +
                                "111" + good + idle);
  EXPECT_THAT(broken(watched.log), IsEmpty());
  EXPECT_THAT(message_of(watched.log, "can.fd_frame"), HasSubstr("123"));
  EXPECT_EQ(watched.traffic.frames, 1);
}

TEST(CanMonitors, FdMarkDoesNotHideAnErrorFlag) {
  std::string fd = fields_of(frame_of("123#55AA"));
  fd[14] = '1';
  for (const std::string& bits : {fd.substr(0, 15), stuffed(fd + "010101010101010101")}) {
    EXPECT_THAT(broken(watch(join({idle, bits, error_frame, idle}, "")).log),
                ElementsAre("can.stuff_error"));
  }
}

TEST(CanMonitors, ExchangeMustTakeTurns) {
  const auto exchange = [](const std::vector<std::string>& frames) {
    std::string bits = idle;
    for (const std::string& text : frames) bits += wire_of(frame_of(text)) + "111";
    return broken(watch(bits).log);
  };
  EXPECT_THAT(exchange({"300#01", "301#00", "300#01", "301#01", "222#", "300#00", "301#01"}),
              IsEmpty());
  EXPECT_THAT(exchange({"300#01", "300#00"}), ElementsAre("can.exchange_order"));
  EXPECT_THAT(exchange({"300#00", "300#00"}), ElementsAre("can.exchange_order"));
  EXPECT_THAT(exchange({"301#01"}), ElementsAre("can.exchange_order"));
  EXPECT_THAT(exchange({"300#01", "301#01", "301#01"}), ElementsAre("can.exchange_order"));
}

}  // namespace
}  // namespace sensorbus::can::can_monitor_test
