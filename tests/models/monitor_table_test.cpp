// Remembered steps against the token player playing each one.
#include <fmt/core.h>

#include <sensorbus/models/monitors/can_observer.h>
#include <sensorbus/models/monitors/onewire_observer.h>
#include <sensorbus/models/petri/net_reader.h>
#include <sensorbus/tlm/core/random.h>
#include <sensorbus/tlm/core/text.h>

#include "support/support.h"

namespace sensorbus::monitors::monitor_table_test {
namespace {

// Mostly what the net waits for, and often right at one of its bounds.
std::vector<Event> events_for(const MonitorNet& monitor, Random& random, int count) {
  std::vector<Trigger> triggers = {{static_cast<std::size_t>(onewire::Seen::reset)}};
  std::vector<petri::Ticks> gaps = {0, 1000};
  for (petri::TransitionId t = 0; t < monitor.bindings.size(); ++t) {
    for (const Trigger& trigger : monitor.bindings[t].triggers) triggers.push_back(trigger);
    const petri::Interval& interval = monitor.net.transitions[t].interval;
    gaps.insert(gaps.end(), {interval.lower, interval.upper.value_or(0)});
  }
  std::vector<Event> events;
  Time time{};
  for (int i = 0; i < count; ++i) {
    const Trigger& trigger = triggers[random.below(triggers.size())];
    time += std::max(0ns, Time(gaps[random.below(gaps.size())] + random.below(3)) - 1ns);
    events.push_back(
        {trigger.type, time, trigger.value.value_or(random.below(2)), random.below(4)});
  }
  return events;
}

struct Seen {
  MonitorStatistics statistics;
  ViolationLog log{SeverityChanges{}};

  std::string text() const {
    std::string all;
    for (const auto& each : statistics.transitions)
      all += fmt::format("{} {}\n", each.name, each.firings);
    for (const auto& [name, count] : statistics.counts) all += fmt::format("{} {}\n", name, count);
    for (const auto& [name, time] : statistics.times)
      all += fmt::format("{} {}\n", name, time.count());
    for (const auto& [name, span] : statistics.spans)
      all += fmt::format("{} {} {} {}\n", name, span.count, span.most.count(), span.total.count());
    for (const auto& [rule, tally] : log.tallies())
      all += fmt::format("{} {}\n", rule, tally.count);
    for (const Violation& each : log.kept())
      all +=
          fmt::format("{} {} {}\n", each.time.count(), each.message, join(each.recent_events, ","));
    return all;
  }
};

Seen watch(const MonitorNet& net, const std::vector<Event>& events, std::size_t room) {
  Seen seen;
  Monitor monitor(net, seen.log, room);
  for (const Event& event : events) {
    if (monitor.hears(event.type)) monitor.observe(event);
  }
  seen.statistics = monitor.finish(events.back().time + 1ms);
  return seen;
}

// For a net of the whole bus, with no Monitor at all.
struct BarePlay : petri::TokenPlayer::Listener {
  BarePlay(const MonitorNet& net, const std::vector<Event>& events) : firings(net.bindings.size()) {
    petri::TokenPlayer player(net.net, net.bound());
    for (const Event& event : events) {
      std::vector<petri::TransitionId> sensitised;
      for (petri::TransitionId t = 0; t < firings.size(); ++t) {
        if (net.bindings[t].accepts(event)) sensitised.push_back(t);
      }
      player.advance(event.time.count(), *this);
      if (net.vocabulary->types[event.type].restarts && player.dead())
        player.restart(event.time.count(), *this);
      player.signal(sensitised, event.time.count(), *this);
    }
    player.advance((events.back().time + 1ms).count(), *this);
  }
  void on_firing(const petri::TokenPlayer&, petri::TransitionId t, petri::Ticks,
                 petri::Ticks) override {
    ++firings[t];
  }

  std::vector<std::uint64_t> firings;
};

void expect_same_with_any_room(const MonitorNet& net, Random& random, int count) {
  const std::vector<Event> events = events_for(net, random, count);
  const Seen remembered = watch(net, events, 2000);
  const std::string played = watch(net, events, 0).text();
  ASSERT_EQ(remembered.text(), played);
  ASSERT_EQ(watch(net, events, 3).text(), played);
  if (net.per_device) return;
  const BarePlay bare(net, events);
  std::map<std::string, std::uint64_t> reports;
  for (petri::TransitionId t = 0; t < bare.firings.size(); ++t) {
    EXPECT_EQ(remembered.statistics.transitions[t].firings, bare.firings[t]);
    reports[net.bindings[t].rule] += bare.firings[t];
  }
  for (const auto& [rule, tally] : remembered.log.tallies()) EXPECT_EQ(tally.count, reports[rule]);
}

std::string random_net(Random& random) {
  const auto one_of = [&](const std::vector<std::string>& all) {
    return all[random.below(all.size())];
  };
  std::string text =
      "pl p0 (1)\npl p1 : {time a} (1)\npl p2 : {time a} (2)\npl p3 : {time b} (1)\n";
  text += one_of({"", "", "nt scope 1 device\n"});
  text += "tr opens : {presence / open s} ->\ntr fills : {byte=02} -> full\n";
  for (int t = 0; t < 7; ++t) {
    const std::string event = one_of({"", "bit", "bit=1", "byte=00..01|reset", "byte", "reset"});
    const std::string place = one_of({"p0", "p1", "p2", "p3"});
    text += fmt::format(
        "tr t{} : {{{} / {}}} {} {} {} -> {}\n", t, event,
        one_of({"count c", "count d$", "extend s", "open s", "rule r", "rule q, count c"}),
        event.empty() ? one_of({"[2,2]", "[1,5[", "[7,7]"})
                      : one_of({"", "[1,3]", "]2,w[", "[0,4["}),
        place, one_of({"", "", "full?-2"}),
        one_of({"", "p0", "p1", "p2", "p3", "p0 p3", "p1 full"}));
  }
  return text;
}

TEST(MonitorTable, ShippedNetsFindTheSameAsThePlayer) {
  Random random(1, "shipped");
  for (const auto& nets : {onewire::shipped_monitors(), can::shipped_monitors(true)}) {
    for (const MonitorNet& net : nets) {
      SCOPED_TRACE(net.net.name);
      expect_same_with_any_room(net, random, 10'000);
    }
  }
}

TEST(MonitorTable, RandomNetsFindTheSameAsThePlayer) {
  Random random(1, "nets");
  for (int i = 0; i < 200; ++i) {
    const std::string text = random_net(random);
    SCOPED_TRACE(text);
    expect_same_with_any_room({petri::parse_net(text, "random.net"), onewire::vocabulary()}, random,
                              500);
  }
}

}  // namespace
}  // namespace sensorbus::monitors::monitor_table_test
