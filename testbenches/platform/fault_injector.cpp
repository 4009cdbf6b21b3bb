#include "fault_injector.h"

#include <fmt/core.h>

namespace sensorbus::onewire {
namespace {

// Up to a slave's pull-down, a short decides the level. Beyond that it is one more load.
constexpr Ohms hard_short{100};

}  // namespace

FaultInjector::Injection::Injection(FaultInjector& injector, const Fault& given)
    : fault(given),
      index(injector.result_.faults.size()),
      begin([&injector, this] { injector.apply(*this, true); }),
      end([&injector, this] { injector.apply(*this, false); }) {}

FaultInjector::FaultInjector(const BusSpec& bus, Bench& bench, const ProgramRunner& runner,
                             BusResult& result)
    : bus_(bus), bench_(bench), runner_(runner), result_(result), start_([this] {
        leave_out_latecomers();
        for (Injection& each : injections_) {
          each.armed = !each.fault.slot && each.fault.kind != Fault::Kind::stretch;
          if (each.armed) each.begin.start(each.fault.time);
        }
      }) {
  if (bus.faults.empty()) return;
  for (const Fault& fault : bus.faults) {
    Injection& injection = injections_.emplace_back(*this, fault);
    result.faults.push_back({fault.name, Fault::kinds[static_cast<std::size_t>(fault.kind)]});
    if (fault.kind != Fault::Kind::short_circuit && fault.kind != Fault::Kind::glitch) continue;
    injection.tap = &bench.line().attach({.place = fault.place, .capacitance = {0}});
    injection.load = &injection.tap->add_load();
  }
  if (bus.level == Level::bit) {
    bench.master().on_pulse([this](Pulse pulse) {
      if (pulse != Pulse::reset) on_slot();
    });
  }
  start_.start(0ns);
}

// A device whose first fault plugs it in is not there until then.
void FaultInjector::leave_out_latecomers() {
  for (std::size_t device = 0; device < bus_.devices.size(); ++device) {
    const Fault* first = nullptr;
    for (const Fault& fault : bus_.faults) {
      if (std::count(fault.devices.begin(), fault.devices.end(), device) == 0) continue;
      if (first == nullptr || (!first->slot && !fault.slot && fault.time < first->time))
        first = &fault;
    }
    if (first != nullptr && first->kind == Fault::Kind::plug) bench_.plug(device, false);
  }
}

void FaultInjector::on_slot() {
  for (Injection& each : injections_) {
    if (each.armed) continue;
    if (const std::optional<Fault::Slot>& slot = each.fault.slot) {
      const bool in_pass = slot->pass.value_or(slot->step ? 1 : runner_.pass()) == runner_.pass();
      const bool in_step = slot->step.value_or(runner_.step()) == runner_.step();
      each.armed = in_pass && in_step && ++each.slots == slot->number;
    } else {
      each.armed = now() >= each.fault.time;
    }
    if (each.armed) each.begin.start(each.fault.delay);
  }
}

void FaultInjector::apply(Injection& injection, bool on) {
  const Fault& fault = injection.fault;
  if (on && runner_.ended()) return;  // nothing would try the bus
  if (on && fault.kind == Fault::Kind::stretch) {
    injection.missed = !bench_.master().stall(fault.duration.value());
    if (injection.missed) return;
  }
  if (on) result_.faults[injection.index].time = now();
  if (on && fault.duration) injection.end.start(*fault.duration);
  switch (fault.kind) {
    case Fault::Kind::glitch:
    case Fault::Kind::short_circuit: {
      const bool up = fault.kind == Fault::Kind::glitch && !injection.tap->level();
      injection.load->set(on ? Source{1 / fault.resistance.value, up ? bus_.line.supply.value : 0}
                             : Source{});
      if (fault.resistance <= hard_short) bench_.checks().disturb(on);
      return;
    }
    case Fault::Kind::cut: return bench_.line().cut(fault.place, on);
    case Fault::Kind::stretch: return;
    case Fault::Kind::plug:
    case Fault::Kind::unplug:
      for (const std::size_t device : fault.devices)
        bench_.plug(device, on == (fault.kind == Fault::Kind::plug));
  }
}

void FaultInjector::finish() const {
  for (const Injection& each : injections_) {
    if (result_.faults[each.index].time) continue;
    const Fault& fault = each.fault;
    rule::report(
        result_.log, rule::fault_not_reached, now(),
        fmt::format("the fault {} never came: {}", fault.name,
                    fault.slot && !each.armed ? fmt::format("it is for slot {}, and there were {}",
                                                            fault.slot->number, each.slots)
                    : each.missed
                        ? "its delay ended while the master was idle, with no slot to stretch"
                    : each.armed ? "the program or the run ended first; add a step or a repeat"
                                 : "no slot began after its time"));
  }
}

}  // namespace sensorbus::onewire
