#include "model.h"

#include <algorithm>
#include <dlfcn.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>

#include "inspection.h"

namespace sensorbus::rtl {
namespace {

__extension__ using Wide = unsigned __int128;

// The library stays loaded: Verilator's singletons do not survive a dlclose. Its link has shown
// that every symbol exists, so each can wait until it is used.
const SensorbusRtlApi& open_library(const std::string& library) {
  void* handle = dlopen(library.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = handle != nullptr ? dlsym(handle, "sensorbus_rtl_api") : nullptr;
  if (entry == nullptr) {
    throw ToolError(
        fmt::format("cannot load a built design: {}; delete that file and try again", dlerror()));
  }
  return *reinterpret_cast<SensorbusRtlEntry>(entry)();
}

}  // namespace

Model::Model(const std::string& library, const SensorbusRtlOptions& options, bool skip)
    : api_(open_library(library)), reset_over_(options.reset_until + 1) {
  if (skip && options.clock_hz > 0 && api_.state_bytes > 0) {
    const std::shared_ptr<const Inspection> inspection = inspect(library);
    if (!inspection->obstacle) code_ = {inspection, &inspection->code};
  }
  const StallGuard guard;
  handle_ = api_.create(&options);
  progress_ = api_.progress(handle_);
  half_period_ = api_.half_period(handle_);
}

Model::~Model() {
  finish();
  api_.destroy(handle_);
}

// Final blocks see the state and the time.
bool Model::finish() {
  if (skipper_) catch_up();
  skipper_.reset();
  const StallGuard guard;
  return api_.finish(handle_);
}

Time Model::advance(Time until) {
  if (!skipper_) {
    if (!may_skip() || until <= reset_over_ || stopped()) return step_until(until);
    if (const Time reached = step_until(reset_over_); reached < reset_over_) return reached;
    skipper_.emplace(static_cast<Circuit&>(*this), edges_before(reset_over_));
  }
  const std::uint32_t before = skipper_->outputs();
  skipper_->run_to(edges_before(until));
  if (skipper_->outputs() == before) return until;
  const Time changed = time_of(skipper_->edges());
  if (stopped()) skipper_.reset();
  return changed;
}

Time Model::step_until(Time until) {
  const StallGuard guard(progress_);
  return Time{api_.advance(handle_, until.count())};
}

void Model::catch_up() {
  skipper_->catch_up();
  step(skipper_->edges(), 0);
}

void Model::set_inputs(Time time, bool line, std::int32_t temperature) {
  if (skipper_) catch_up();
  {
    const StallGuard guard;
    api_.set_inputs(handle_, time.count(), line, temperature);
  }
  if (stopped()) skipper_.reset();
  if (skipper_) skipper_->on_new_inputs();
}

Time Model::quiet_until() const {
  if (!skipper_) return Time{api_.next_event(handle_)};
  return time_of(static_cast<std::uint64_t>(skipper_->edges()) + skipper_->quiet_edges() + 1);
}

std::int64_t Model::edges_before(Time time) const {
  return static_cast<std::int64_t>(((Wide(time.count()) << sensorbus_places) - 1) / half_period_);
}

Time Model::time_of(std::uint64_t edge) const {
  const Wide time = Wide{edge} * half_period_ >> sensorbus_places;
  return Time{static_cast<Time::rep>(std::min<Wide>(time, Time::max().count()))};
}

std::span<char> Model::state() {
  return {api_.state(handle_), api_.state_bytes};
}

std::int64_t Model::step(std::int64_t before, std::int64_t count) {
  const StallGuard guard(progress_);
  const std::int64_t edges = api_.step(handle_, before, count);
  stepped_ += edges;
  return edges;
}

Program Model::program() const {
  Layout layout;
  for (const SensorbusRtlMember* member = api_.members; member->name != nullptr; ++member)
    layout[member->name] = {member->offset, member->bytes};
  return translate(*code_, layout);
}

}  // namespace sensorbus::rtl
