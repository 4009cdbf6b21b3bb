// Compiled with each Verilated design, at run time, into the library behind abi.h.
#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <utility>

#include <verilated.h>
#if VM_TRACE
#include <verilated_vcd_c.h>
#endif
#if VM_COVERAGE
#include <verilated_cov.h>
#endif

#include "Vtop.h"
#include "Vtop__Syms.h"
#include "Vtop___024root.h"
#include "abi.h"
#include "state.h"

void Vtop___024root___eval(Vtop___024root* vlSelf);

namespace {

// Nanoseconds, with binary places.
__extension__ using Moment = __int128;
constexpr int places = sensorbus_places;
constexpr Moment never = Moment{std::numeric_limits<std::int64_t>::max()} << places;

struct Fatal {};

class Design {
 public:
  static inline Design* current = nullptr;

  explicit Design(const SensorbusRtlOptions& options)
      : reset_end_(Moment{options.reset_until} << places) {
    context_.threads(1);  // a thread pool would not survive a fork
    context_.randReset(options.power_up_seed != 0 ? 2 : 0);
    context_.randSeed(options.power_up_seed != 0 ? options.power_up_seed : 1);
    context_.traceEverOn(options.trace_file != nullptr);
    enter();
    top_ = std::make_unique<Vtop>(&context_, "");
    const int exponent = -9 - context_.timeprecision();
    for (int i = 0; i < std::abs(exponent); ++i)
      (exponent > 0 ? ticks_per_ns_ : ns_per_tick_) *= 10;
    if (options.clock_hz > 0) {
      half_period_ = static_cast<Moment>(std::ldexp(0.5e9L / options.clock_hz, places));
      next_edge_ = half_period_;
    }
    open_files(options);
    top_->clk = 0;
    top_->line = 1;
    top_->temperature = static_cast<IData>(options.temperature);
    // Two steps, so that an asynchronous reset sees an edge.
    for (const int reset : {0, 1}) {
      top_->reset = reset;
      guard([&] { evaluate(0); });
    }
    started_ = true;
  }

  ~Design() {
    finish();
#if VM_COVERAGE
    if (!coverage_file_.empty()) context_.coveragep()->write(coverage_file_.c_str());
#endif
  }

  Design(const Design&) = delete;
  Design& operator=(const Design&) = delete;

  bool finish() {
    enter();
    if (std::exchange(finished_, true) || stopped_) return false;
    guard([&] { top_->final(); });
    return stopped_;
  }
  bool finished() const {
    return finished_;
  }

  void set_inputs(std::int64_t time, bool line, std::int32_t temperature) {
    enter();
    top_->line = line ? 1 : 0;
    top_->temperature = static_cast<IData>(temperature);
    guard([&] { evaluate(std::max(last_, Moment{time} << places)); });
  }

  std::int64_t advance(std::int64_t until) {
    enter();
    const std::uint32_t before = outputs();
    const Moment end = Moment{until} << places;
    guard([&] {
#if !VM_TRACE && !VM_TIMING
      if (reset_end_ == never) return static_cast<void>(run_clock(end, before));
#endif
      for (Moment moment = next(); moment < end && outputs() == before; moment = next()) {
        if (moment == next_edge_) {
          top_->clk ^= 1;
          next_edge_ += half_period_;
        } else if (moment == reset_end_) {
          top_->reset = 0;
          reset_end_ = never;
        }
        evaluate(moment);
      }
    });
    return outputs() == before ? until : static_cast<std::int64_t>(last_ >> places);
  }

  std::int64_t step(std::int64_t before, std::int64_t count) {
    next_edge_ = half_period_ * (before + 1);
    if (count == 0) {
      last_ = std::max(evaluated_, next_edge_ - half_period_);
      context_.time(tick_of(last_));
      return 0;
    }
    enter();
    return run_clock(next_edge_ + half_period_ * count, outputs());
  }

  std::uint64_t half_period() const {
    return static_cast<std::uint64_t>(half_period_);
  }
  char* state() const {
    return reinterpret_cast<char*>(top_->rootp->vlSymsp) + state_begin;
  }

  Moment next() const {
    if (stopped_) return never;
    const Moment own = std::min(next_edge_, reset_end_);
    if (!top_->eventsPending()) return own;
    // Rounded up, so that converting back gives the same tick.
    const Moment scaled = Moment{top_->nextTimeSlot()} * ns_per_tick_ << places;
    return std::min(own, std::max(last_, (scaled + ticks_per_ns_ - 1) / ticks_per_ns_));
  }

  std::uint32_t outputs() const {
    if (stopped_) return sensorbus_stopped;
    return (top_->pull_low != 0 ? sensorbus_pulls_low : 0U) |
           (top_->drive_high != 0 ? sensorbus_drives_high : 0U);
  }

  void stop(const char* file, int line, const std::string& cause) {
    if (stopped_) return;
    stopped_ = true;
    const bool placed = file != nullptr && *file != '\0';
    stop_reason_ = placed ? cause + " at " + file + ":" + std::to_string(line) : cause;
  }
  const volatile std::int64_t* progress() const {
    return &progress_;
  }
  const char* stop_reason() const {
    return stop_reason_.c_str();
  }

 private:
  void enter() {
    current = this;
    Verilated::threadContextp(&context_);
  }

  template <class Work>
  void guard(Work work) {
    try {
      if (!stopped_) work();
    } catch (const Fatal&) {
    }
  }

  void open_files([[maybe_unused]] const SensorbusRtlOptions& options) {
    if (options.coverage_file != nullptr) coverage_file_ = options.coverage_file;
#if VM_TRACE
    if (options.trace_file == nullptr) return;
    trace_from_ = Moment{options.trace_from} << places;
    trace_until_ = Moment{options.trace_until} << places;
    trace_ = std::make_unique<VerilatedVcdC>();
    top_->trace(trace_.get(), 99);
    trace_->open(options.trace_file);
#endif
  }

  std::uint64_t tick_of(Moment moment) const {
    const auto tick = static_cast<std::uint64_t>(moment * ticks_per_ns_ >> places);
    return ns_per_tick_ > 1 ? tick / ns_per_tick_ : tick;
  }

  // Most of the time goes here. Returns the number of edges.
  [[gnu::flatten, gnu::noinline]] std::int64_t run_clock(Moment end, std::uint32_t before) {
    Vtop___024root* const root = top_->rootp;
    const Moment half_period = half_period_;
    Moment edge = next_edge_;
    std::int64_t count = 0;
    try {
      while (edge < end) {
        root->clk ^= 1;
        context_.time(tick_of(edge));
        progress_ = static_cast<std::int64_t>(edge >> places);
        edge += half_period;
        ++count;
        Vtop___024root___eval(root);
        if (outputs() != before) break;
      }
    } catch (const Fatal&) {
    }
    if (count > 0) last_ = edge - half_period;
    next_edge_ = edge;
    return count;
  }

  void evaluate(Moment moment) {
    const std::uint64_t tick = tick_of(moment);
#if VM_TRACE
    // An instant is written once it is over, with its last values.
    if (trace_ && tick > context_.time() && last_ >= trace_from_ && last_ <= trace_until_) {
      trace_->dump(context_.time());
    }
#endif
    last_ = evaluated_ = moment;
    progress_ = static_cast<std::int64_t>(moment >> places);
    context_.time(tick);
    // Vtop::eval runs the initial blocks, and later spends half of its time on thread queues.
    started_ && !VM_TRACE && !VM_TIMING ? Vtop___024root___eval(top_->rootp) : top_->eval();
  }

  VerilatedContext context_;
  std::unique_ptr<Vtop> top_;
  std::uint64_t ticks_per_ns_ = 1;
  std::uint64_t ns_per_tick_ = 1;
  Moment half_period_ = 0;
  Moment next_edge_ = never;
  Moment reset_end_;
  Moment last_ = 0;
  Moment evaluated_ = 0;  // as `last_`, but for the edges of `run_clock`
  bool started_ = false;
  volatile std::int64_t progress_ = 0;
  bool stopped_ = false;
  bool finished_ = false;
  std::string stop_reason_;
  std::string coverage_file_;
#if VM_TRACE
  std::unique_ptr<VerilatedVcdC> trace_;
  Moment trace_from_ = 0;
  Moment trace_until_ = 0;
#endif
};

Design& design(void* handle) {
  return *static_cast<Design*>(handle);
}

}  // namespace

// Verilator's own versions of these would end the process.
void vl_finish(const char* filename, int linenum, const char* /*hier*/) {
  if (!Design::current->finished()) Design::current->stop(filename, linenum, "$finish");
}

void vl_stop(const char* filename, int linenum, const char* /*hier*/) {
  Design::current->stop(filename, linenum, "$stop, $error or a failed assertion");
}

void vl_fatal(const char* filename, int linenum, const char* /*hier*/, const char* msg) {
  Design::current->stop(filename, linenum, std::string("a fatal error (") + msg + ")");
  throw Fatal{};
}

extern "C" __attribute__((visibility("default"))) const SensorbusRtlApi* sensorbus_rtl_api() {
  static const SensorbusRtlApi api{
      [](const SensorbusRtlOptions* options) -> void* { return new Design(*options); },
      [](void* handle) { return design(handle).finish(); },
      [](void* handle) { delete &design(handle); },
      [](void* handle, std::int64_t time, bool line, std::int32_t temperature) {
        design(handle).set_inputs(time, line, temperature);
      },
      [](void* handle, std::int64_t until) { return design(handle).advance(until); },
      [](void* handle) { return static_cast<std::int64_t>(design(handle).next() >> places); },
      [](void* handle) { return design(handle).outputs(); },
      [](void* handle) { return design(handle).progress(); },
      [](void* handle) { return design(handle).stop_reason(); },
      [](void* handle) { return design(handle).half_period(); },
      [](void* handle, std::int64_t before, std::int64_t count) {
        return design(handle).step(before, count);
      },
      [](void* handle) { return design(handle).state(); },
      state_end - state_begin,
      state_members};
  return &api;
}
