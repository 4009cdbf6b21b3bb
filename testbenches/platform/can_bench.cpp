#include "can_bench.h"

#include <algorithm>

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/can_rules.h>

#include "can_advice.h"
#include "can_monitor_clock.h"

namespace sensorbus::can {
namespace {

// More than the longest frame and the idle bits that a joining node waits for.
constexpr double frame_bits = 200;

std::vector<ExchangeIds> exchange_ids(const BusSpec& bus) {
  std::vector<ExchangeIds> ids;
  for (const NodeSpec& node : bus.nodes) {
    for (const ExchangeSpec& exchange : node.exchanges)
      ids.push_back({exchange.request.frame.id, exchange.response});
  }
  return ids;
}

// Enough for a chain of replies, though not for two that answer each other for ever.
Time reply_delays(const BusSpec& bus) {
  Time total{};
  for (const NodeSpec& node : bus.nodes) {
    for (const MessageSpec& message : node.messages) {
      const Schedule& schedule = message.schedule;
      if (schedule.kind != Schedule::Kind::reply) continue;
      total += schedule.offset + schedule.jitter + bit_times(frame_bits, bus.bitrate);
    }
  }
  return total;
}

}  // namespace

BusResult Bench::empty_result(const BusSpec& bus, const SeverityChanges& severities) {
  BusResult result{bus.name, sensorbus::rule::log_of(rule::of_run, severities), bus.bitrate};
  for (const NodeSpec& node : bus.nodes) {
    NodeResult& entry = result.nodes.emplace_back(NodeResult{node.name, node.tap.position});
    if (node.rtl) continue;
    entry.timing = node.configuration.timing;
    entry.bitrate = node.bitrate();
  }
  return result;
}

Bench::Bench(const BusSpec& bus, std::uint64_t seed, rtl::Bridge& bridge, BusResult& result,
             const std::string& log_file)
    : spec_(bus),
      seed_(seed),
      result_(result),
      observer_(bus.monitors, result.log,
                {{monitor_clock(bus), bus.layout},
                 exchange_ids(bus),
                 [this](const Frame& frame, Time, Time valid) {
                   result_.count_id(spec_.layout.unwrap(frame.id));
                   if (log_) log_->write(valid, frame);
                 }}),
      scoreboard_(bus, result),
      drain_([this] { check_drained(); }) {
  if (!log_file.empty()) log_.emplace(log_file);
  for (const NodeSpec& node : bus.nodes) add_node(node, bridge);
  for (Firmware& firmware : firmwares_) add_traffic(firmware);
  observer_.on_level(0ns, recessive);
  first_tap().listen([this](bool level) { observer_.on_level(first_tap().now(), level); });
  add_faults();
  excuse_late_joiners();
}

Random Bench::random(const std::string& what) const {
  return {seed_, fmt::format("can.{}.{}", spec_.name, what)};
}

void Bench::add_node(const NodeSpec& node, rtl::Bridge& bridge) {
  const auto index = static_cast<std::uint32_t>(taps_.size());
  Tap& tap = *taps_.emplace_back(&bus_.attach(node.tap));
  Protocol::Listener& probe = scoreboard_.add(tap);
  if (node.rtl) {
    const auto [from, until] = node.rtl->trace.value_or(std::pair{0ns, 0ns});
    return bridge.attach(tap, node.rtl->design,
                         {.name = node.name,
                          .library = node.rtl->library,
                          .trace_file = node.rtl->trace_file,
                          .trace_from = from,
                          .trace_until = until},
                         result_.log);
  }
  // The half bit lets whatever follows frames see the bus idle before the first node does.
  const Time phase = bit_times(0.5 + random(node.name).uniform(), node.bitrate());
  const Hardware hardware{node.oscillator, phase, node.queue_depth,
                          spec_.layout,    index, static_cast<std::uint32_t>(spec_.nodes.size())};
  firmwares_.emplace_back(spec_, node, tap, hardware, result_.nodes[index], result_.log)
      .core()
      .add_probe(probe);
}

void Bench::add_traffic(Firmware& firmware) {
  const NodeSpec& node = firmware.spec();
  std::map<std::uint32_t, int> uses;
  const auto stream_of = [&](Id id) {
    return random(fmt::format("{}.{}.{}", node.name, id.digits(), uses[id.word()]++));
  };
  for (const MessageSpec& message : node.messages) {
    senders_.emplace_back(message, firmware, progress_, stream_of(message.frame.id));
  }
  for (const ExchangeSpec& exchange : node.exchanges) {
    const auto to = std::find_if(firmwares_.begin(), firmwares_.end(), [&](const Firmware& other) {
      return other.spec().name == exchange.to;
    });
    exchanges_.emplace_back(exchange, firmware, to != firmwares_.end() ? &*to : nullptr, progress_,
                            stream_of(exchange.response));
  }
  if (node.replay) replays_.emplace_back(*node.replay, spec_.layout, firmware, progress_);
  if (!node.channels.empty()) gateways_.emplace_back(firmware, progress_);
}

void Bench::add_faults() {
  for (const FaultEntry& fault : spec_.faults) {
    const Fault::Site site{bus_, fault.position, fault.node ? taps_[*fault.node] : nullptr,
                           monitor_clock(spec_), spec_.layout};
    faults_.emplace_back(fault.spec, site, random("fault." + fault.name),
                         [this](Time time, Time until) {
                           // A bus is expected to get over a fault, but not over one that stays.
                           if (until != Time::max()) on_disturbance(time, until);
                         });
  }
}

// Until a second node joins, nobody acknowledges the first.
void Bench::excuse_late_joiners() {
  std::vector<Time> joins;
  for (const NodeSpec& node : spec_.nodes) {
    if (node.acknowledges()) joins.push_back(node.join);
  }
  std::sort(joins.begin(), joins.end());
  if (joins.size() < 2 || joins[0] == joins[1]) return;
  progress_.note(joins[1]);
  alone_.emplace([this, until = joins[1]] { on_disturbance(now(), until); }).start(joins[0]);
}

void Bench::on_disturbance(Time time, Time until) {
  observer_.on_disturbance(time, until);
  scoreboard_.on_disturbance(until);
}

void Bench::on_reading(const std::string& bus, const onewire::Reading& reading) {
  for (Gateway& gateway : gateways_) gateway.on_reading(bus, reading);
}

void Bench::drain(std::function<void()> on_end) {
  on_end_ = std::move(on_end);
  drain_.start(bit_times(frame_bits, spec_.bitrate));
}

void Bench::check_drained() {
  Time patience = bit_times(Progress::patience_bits, spec_.bitrate);
  for (const NodeSpec& node : spec_.nodes) patience += node.restart.value_or(0ns);
  // Once it is done, the last frame gets time for its intermission and for replies.
  const bool quiet = std::all_of(firmwares_.begin(), firmwares_.end(),
                                 [](const Firmware& f) { return f.quiet(); });
  const bool done = progress_.open == 0;
  if (done && !quiet_since_) quiet_since_ = now();
  const Time grace =
      bit_times(quiet ? frame_bits : 10 * frame_bits, spec_.bitrate) + reply_delays(spec_);
  if (done ? now() >= quiet_since_.value_or(now()) + grace : now() > progress_.latest + patience)
    return on_end_();
  drain_.start(std::max(progress_.latest - now(), bit_times(frame_bits, spec_.bitrate)));
}

void Bench::finish() {
  result_.traffic = observer_.finish(now());
  if (log_) log_->finish();
  advise(spec_, scoreboard_.saw_errors(), result_.log);
  scoreboard_.finish();
  for (Firmware& firmware : firmwares_) {
    firmware.finish();
    firmware.result().counters = firmware.core().counters();
  }
  for (const Sender& sender : senders_) sender.finish();
  for (const Replay& replay : replays_) replay.finish();
  for (Exchange& exchange : exchanges_) exchange.finish();
  add_worst_cases(spec_, result_);
  for (std::size_t i = 0; i < faults_.size(); ++i) {
    const FaultEntry& fault = spec_.faults[i];
    result_.faults.push_back({fault.name, fault.type, faults_[i].strikes()});
    const FaultSpec& spec = fault.spec;
    if (fault.type == "stuck" && spec.from <= now() && now() < spec.until &&
        spec.until != Time::max()) {
      rule::report(
          result_.log, sensorbus::rule::fault_not_reached, now(),
          fmt::format("the fault {} outlasted the run, so nothing shows that the bus gets over it",
                      fault.name));
    }
    if (faults_[i].strikes() > 0 || (fault.type == "noise" && spec.from < now())) continue;
    rule::report(result_.log, sensorbus::rule::fault_not_reached, now(),
                 fmt::format("the fault {} never came: the run did not reach its time or its bit",
                             fault.name));
  }
  if (result_.traffic.frames + result_.traffic.error_frames == 0) {
    rule::report(result_.log, rule::idle, now(), "no frame was sent, so the bus was not tried");
  }
}

}  // namespace sensorbus::can
