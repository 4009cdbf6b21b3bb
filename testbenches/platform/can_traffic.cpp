#include "can_traffic.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/scenario/can_rules.h>

namespace sensorbus::can {

Releases::Releases(const MessageSpec& message, Firmware& firmware, Progress& progress,
                   Random random, Action action)
    : message_(message),
      schedule_(message.schedule),
      firmware_(firmware),
      progress_(progress),
      random_(random),
      action_(std::move(action)) {
  if (schedule_.ends()) ++progress_.open;
  if (schedule_.kind != Schedule::Kind::reply) {
    plan(firmware_.spec().join + schedule_.offset +
         (schedule_.kind == Schedule::Kind::random ? interval() : 0ns));
    return;
  }
  firmware_.on_receive([this](const Frame& frame) {
    // Under its own id, only a remote frame is a request.
    const bool asks =
        frame.id.value == schedule_.trigger && (frame.remote || frame.id != message_.frame.id);
    if (asks) plan(now() + schedule_.offset);
  });
}

Time Releases::interval() {
  if (schedule_.kind != Schedule::Kind::random) return schedule_.interval;
  return from_seconds(std::min(random_.exponential() * to_seconds(schedule_.interval), 1e9));
}

void Releases::plan(Time due) {
  if (planned_ == schedule_.count) return;
  ++planned_;
  const Time queued = due + Time(random_.below(schedule_.jitter.count() + 1));
  if (schedule_.ends()) progress_.note(queued);
  firmware_.at(queued, [this, due] { release(due); });
}

void Releases::release(Time due) {
  if (schedule_.kind == Schedule::Kind::periodic || schedule_.kind == Schedule::Kind::random)
    plan(due + interval());
  Frame frame = message_.frame;
  const std::uint64_t bytes = message_.random_data ? random_.next() : 0;
  for (int i = 0; message_.random_data && i < frame.size(); ++i) frame.data[i] = bytes >> 8 * i;
  action_(frame, due);
}

void Releases::done() {
  // A frame that a full queue refuses is done at once, and must not be offered again at once.
  if (schedule_.kind == Schedule::Kind::continuous)
    plan(std::max(now(), std::exchange(last_done_, now()) + 20us));
  ++done_;
  if (!schedule_.ends()) return;
  progress_.note(now());
  if (done_ == schedule_.count) --progress_.open;
}

void Releases::finish() const {
  if (!schedule_.ends() || done_ == 0 || done_ == schedule_.count) return;
  rule::report(
      firmware_.log(), rule::unfinished, now(),
      fmt::format("the run ended when {} had sent {} of its {} messages {}", firmware_.spec().name,
                  done_, schedule_.count.value_or(0), message_.frame.id.text()));
}

Sender::Sender(const MessageSpec& message, Firmware& firmware, Progress& progress, Random random)
    : releases_(message, firmware, progress, random,
                [this, &message, &firmware](const Frame& frame, Time due) {
                  firmware.send({frame, message.priority_class, due, message.deadline,
                                 [this](bool) { releases_.done(); }});
                }) {
  MessageResult& account = firmware.account(message.frame.id);
  account.name = message.name;
  account.deadline = message.deadline;
}

Replay::Replay(const ReplaySpec& spec, const IdLayout& layout, Firmware& firmware,
               Progress& progress)
    : spec_(spec), layout_(layout), firmware_(firmware), progress_(progress), log_(spec.log) {
  progress_.open += spec_.frames;
  plan();
}

void Replay::plan() {
  if (planned_++ == spec_.frames) return;
  const std::optional<LoggedFrame> logged = log_.next();
  if (!logged) throw InputError({spec_.log.file}, "this log was cut short during the run");
  Frame frame = logged->frame;
  frame.id = layout_.as_received(frame.id);
  const Time due = firmware_.spec().join + spec_.offset + logged->time;
  progress_.note(due);
  firmware_.at(due, [this, frame, due] {
    plan();
    firmware_.send({frame, firmware_.spec().priority_class, due, std::nullopt, [this](bool) {
                      ++done_;
                      --progress_.open;
                      progress_.note(now());
                    }});
  });
}

void Replay::finish() const {
  if (done_ == spec_.frames) return;
  rule::report(firmware_.log(), rule::unfinished, now(),
               fmt::format("the run ended when {} had replayed {} of its log's {} frames",
                           firmware_.spec().name, done_, spec_.frames));
}

}  // namespace sensorbus::can
