#include "result.h"

#include <fmt/core.h>

#include <sensorbus/rtl/cosim/bridge.h>

namespace sensorbus {
namespace {

void add_margins(const onewire::BusResult& bus, std::vector<WorstMargin>& margins) {
  for (std::size_t i = 0; bus.master && i < onewire::TapMargins::kinds.size(); ++i) {
    const auto [worst, device] = bus.worst(i);
    if (!worst) continue;
    const onewire::TapMargins::Description& kind = onewire::TapMargins::kinds[i];
    margins.push_back({fmt::format("{}.{}", bus.name, kind.name), kind.in_volts ? "V" : "s",
                       worst->value, worst->limit, worst->margin,
                       device != nullptr ? device->name : ""});
  }
}

void add_margins(const can::BusResult& bus, std::vector<WorstMargin>& margins) {
  std::optional<WorstMargin> worst;
  for (const can::NodeResult& node : bus.nodes) {
    for (const auto& [word, message] : node.messages) {
      if (!message.deadline || message.latency.count == 0) continue;
      const double room = to_seconds(*message.deadline - message.latency.most);
      if (worst && worst->margin <= room) continue;
      worst = {bus.name + ".deadline",
               "s",
               to_seconds(message.latency.most),
               to_seconds(*message.deadline),
               room,
               fmt::format("{} {}", node.name, message.id.digits())};
    }
  }
  if (worst) margins.push_back(*worst);
}

}  // namespace

onewire::BusResult::WorstTap onewire::BusResult::worst(std::size_t kind) const {
  WorstTap tap{master.value().margins.worst[kind]};
  for (const DeviceEntry& device : devices) {
    const std::optional<TapMargins::Worst>& own = device.margins.worst[kind];
    if (own && (!tap.worst || own->margin < tap.worst->margin)) tap = {own, &device};
  }
  return tap;
}

std::vector<Result::Judged> Result::buses() const {
  std::vector<Judged> all;
  all.reserve(onewire.size() + can.size() + 1);
  for (const auto& bus : onewire)
    all.push_back({"onewire", bus.name, bus.log, bus.unchecked_rules});
  for (const auto& bus : can) all.push_back({"can", bus.name, bus.log});
  if (expectations) all.push_back({"scenario", "expect", *expectations});
  return all;
}

const Violation* Result::first_failure() const {
  const Violation* first = nullptr;
  for (const Judged& bus : buses()) {
    for (const Violation& violation : bus.log.kept()) {
      if (fails(violation) && (first == nullptr || violation.time < first->time))
        first = &violation;
    }
  }
  return first;
}

std::string Result::headline(const Judged& bus) const {
  const Violation* chosen = nullptr;
  const auto outcome = [](const Violation* v) {
    return v->rule.starts_with("scoreboard.") || v->rule == rtl::rule_stopped;
  };
  for (const Violation& violation : bus.log.kept()) {
    if (!fails(violation)) continue;
    if (chosen == nullptr || (!outcome(chosen) && outcome(&violation))) chosen = &violation;
  }
  if (chosen == nullptr) return "";
  if (bus.kind == "scenario") return "the result is not as the scenario expects";
  return chosen->message.substr(0, chosen->message.find(": "));
}

std::vector<WorstMargin> Result::margins() const {
  std::vector<WorstMargin> all;
  for (const auto& bus : onewire) add_margins(bus, all);
  for (const auto& bus : can) add_margins(bus, all);
  return all;
}

}  // namespace sensorbus
