#include "shared_timer.h"

#include <deque>
#include <utility>
#include <vector>

namespace sensorbus {

struct SharedTimer::Batch {
  struct Pool {
    std::deque<Batch> all;
    std::vector<Batch*> spare;
    std::vector<Batch*> open;  ///< begun at `opened`
    Time opened{};
  };

  // Like the kernel whose processes they are, the batches last as long as the program.
  static Pool& pool() {
    static Pool& pool = *new Pool;
    return pool;
  }

  static Batch& of(Time delay) {
    Pool& batches = pool();
    if (const Time time = now(); std::exchange(batches.opened, time) != time) batches.open.clear();
    for (Batch* batch : batches.open) {
      if (batch->delay == delay) return *batch;
    }
    if (batches.spare.empty()) batches.spare.push_back(&batches.all.emplace_back());
    Batch& batch = *batches.open.emplace_back(batches.spare.back());
    batches.spare.pop_back();
    batch.delay = delay;
    batch.timer.start(delay);
    return batch;
  }

  void fire() {
    std::erase(pool().open, this);
    ++waiting;  // so that no action's `cancel` ends the batch
    for (SharedTimer* member : members) {
      if (member == nullptr) continue;
      member->batch_ = nullptr;
      member->action_();
    }
    end();
  }

  void end() {
    members.clear();
    waiting = 0;
    pool().spare.push_back(this);
  }

  Timer timer{[this] { fire(); }};
  Time delay{};
  std::vector<SharedTimer*> members;  ///< null for one that has left
  std::size_t waiting = 0;
};

void SharedTimer::start(Time delay) {
  cancel();
  batch_ = &Batch::of(delay);
  place_ = batch_->members.size();
  batch_->members.push_back(this);
  ++batch_->waiting;
}

void SharedTimer::cancel() {
  if (batch_ == nullptr) return;
  Batch& batch = *std::exchange(batch_, nullptr);
  batch.members[place_] = nullptr;
  if (--batch.waiting > 0) return;
  batch.timer.cancel();
  std::erase(Batch::pool().open, &batch);
  batch.end();
}

}  // namespace sensorbus
