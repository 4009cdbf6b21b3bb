#include "isolation.h"

#include <atomic>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <memory>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>
#include <vector>

#include <fmt/core.h>

#include "process.h"

namespace sensorbus {
namespace {

constexpr int hung_status = 124;
constexpr int out_of_memory_status = 123;
constexpr std::size_t output_limit = 1U << 16;

volatile std::sig_atomic_t stalled_ticks = -1;  // negative outside a StallGuard
std::atomic<const volatile std::int64_t*> progress = nullptr;

void watch_for_stalls() {
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int) {
    static std::int64_t mark = 0;
    if (stalled_ticks < 0) return;
    const volatile std::int64_t* clock = progress.load(std::memory_order_relaxed);
    const std::int64_t reached = clock != nullptr ? *clock : 0;
    if (stalled_ticks == 0 || reached - mark >= 1000) {
      mark = reached;
      stalled_ticks = 0;
    }
    stalled_ticks = stalled_ticks + 1;
    if (stalled_ticks > 10) _exit(hung_status);
  };
  sigaction(SIGVTALRM, &action, nullptr);
  const itimerval ten_a_second{{0, 100'000}, {0, 100'000}};
  setitimer(ITIMER_VIRTUAL, &ten_a_second, nullptr);
}

struct Notes {
  Time time;
  char activity[500];
};

Notes* own_notes = nullptr;

std::shared_ptr<Notes> notes_that_survive_a_fork() {
  void* memory =
      mmap(nullptr, sizeof(Notes), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw ToolError("out of memory");  // NOLINT(performance-no-int-to-ptr)
  return {static_cast<Notes*>(memory), [](Notes* notes) { munmap(notes, sizeof(Notes)); }};
}

// The first character of a child's reply says what the rest is.
constexpr char reply_value = 'V';
constexpr char reply_input_error = 'I';
constexpr char reply_tool_error = 'T';

// In bytes; 0 if the system does not say.
std::uint64_t address_space() {
  char text[32] = {};
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  const bool known = read(file, text, sizeof text - 1) > 0;
  close(file);
  return known ? std::strtoull(text, nullptr, 10) * getpagesize() : 0;
}

}  // namespace

struct IsolatedPool::Job {
  Job(const std::function<std::string()>& work, std::function<void(Isolated)> done)
      : on_done(std::move(done)),
        child([&](int pipe) { return write_all(pipe, reply_of(work)) ? 0 : 1; }, output_limit) {}

  std::string reply_of(const std::function<std::string()>& work) const {
    own_notes = notes.get();
    const rlimit no_core_file{0, 0};
    setrlimit(RLIMIT_CORE, &no_core_file);
    watch_for_stalls();
    try {
      return reply_value + work();
    } catch (const InputError& error) {
      return reply_input_error + std::string(error.what());
    } catch (const std::exception& error) {
      return reply_tool_error + std::string(error.what());
    }
  }

  Isolated result() const {
    const auto& [status, output] = child.outcome();
    Isolated done{.end = Isolated::End::crashed,
                  .output = output,
                  .activity = notes->activity,
                  .time = notes->time};
    if (status == hung_status) {
      done.end = Isolated::End::hung;
      done.crash = "hung in a loop that lets no time pass";
    } else if (status == 128 + SIGALRM) {
      done.end = Isolated::End::out_of_time;
      done.crash = "ran out of time";
    } else if (status == out_of_memory_status) {
      done.end = Isolated::End::out_of_memory;
      done.crash = "ran out of memory";
    } else if (status > 128) {
      done.crash = fmt::format("crashed ({})", strsignal(status - 128));
    } else if (status != 0 || child.reply().empty()) {
      done.crash = fmt::format("ended the process with status {}", status);
    } else {
      done.end = Isolated::End::returned;
      done.value = child.reply().substr(1);
      if (child.reply().front() == reply_input_error) throw InputError(done.value);
      if (child.reply().front() == reply_tool_error) throw ToolError(done.value);
    }
    return done;
  }

  std::function<void(Isolated)> on_done;
  std::shared_ptr<Notes> notes = notes_that_survive_a_fork();
  Child child;
};

IsolatedPool::IsolatedPool() = default;
IsolatedPool::~IsolatedPool() = default;

void IsolatedPool::start(const std::function<std::string()>& work,
                         std::function<void(Isolated)> on_done) {
  jobs_.push_back(std::make_unique<Job>(work, std::move(on_done)));
}

void IsolatedPool::finish_one() {
  std::vector<Child*> children;
  children.reserve(jobs_.size());
  for (const auto& job : jobs_) children.push_back(&job->child);
  const auto place = jobs_.begin() + static_cast<std::ptrdiff_t>(Child::wait_for_any(children));
  throw_if_interrupted();
  const std::unique_ptr<Job> ended = std::move(*place);
  jobs_.erase(place);
  ended->on_done(ended->result());
}

void limit_this_process(Time wall_time, std::uint64_t bytes) {
  const auto micros = std::max<std::int64_t>(wall_time / 1us, 1);
  const itimerval once{{0, 0}, {micros / 1'000'000, micros % 1'000'000}};
  std::signal(SIGALRM, SIG_DFL);
  setitimer(ITIMER_REAL, &once, nullptr);
  const rlim_t most = address_space() + bytes;
  const rlimit memory{most, most};
  setrlimit(RLIMIT_AS, &memory);
  std::set_new_handler([] { _exit(out_of_memory_status); });
}

void run_isolated(std::size_t count, unsigned jobs,
                  const std::function<std::string(std::size_t)>& work,
                  const std::function<void(std::size_t, Isolated)>& on_done) {
  IsolatedPool pool;
  for (std::size_t next = 0; next < count || pool.running() > 0; pool.finish_one()) {
    for (; next < count && pool.running() < std::max(jobs, 1U); ++next) {
      pool.start([&] { return work(next); },
                 [&on_done, next](Isolated done) { on_done(next, std::move(done)); });
    }
  }
}

std::string run_isolated(const std::function<std::string()>& work) {
  Isolated result;
  run_isolated(
      1, 1, [&](std::size_t) { return work(); },
      [&](std::size_t, Isolated done) { result = std::move(done); });
  write_all(STDERR_FILENO, result.output);
  if (!result.crash.empty()) throw CrashError("the simulation " + result.crash);
  return std::move(result.value);
}

void note_activity(std::string_view text) {
  if (own_notes == nullptr) return;
  own_notes->activity[text.copy(own_notes->activity, sizeof own_notes->activity - 1)] = '\0';
}

void note_time(Time time) {
  if (own_notes != nullptr) own_notes->time = time;
}

StallGuard::StallGuard(const volatile std::int64_t* nanoseconds) {
  progress.store(nanoseconds, std::memory_order_relaxed);
  stalled_ticks = 0;
}

StallGuard::~StallGuard() {
  stalled_ticks = -1;
}

}  // namespace sensorbus
