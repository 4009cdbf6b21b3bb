#include "process.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

#include <fmt/core.h>

#include "text.h"

namespace sensorbus {
namespace {

volatile std::sig_atomic_t interrupted = 0;

}  // namespace

Child::Child(const std::function<int(int)>& body, std::size_t output_limit)
    : output_limit_(output_limit) {
  throw_if_interrupted();
  int reply[2] = {-1, -1};
  int output[2] = {-1, -1};
  std::fflush(nullptr);
  if (pipe2(reply, O_CLOEXEC) == 0 && pipe2(output, O_CLOEXEC) == 0) pid_ = fork();
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(output[1], STDOUT_FILENO);
    dup2(output[1], STDERR_FILENO);
    const int status = body(reply[1]);
    std::fflush(nullptr);
    _exit(status);
  }
  const int error = errno;
  close(reply[1]);
  close(output[1]);
  if (pid_ < 0) {
    close(reply[0]);
    close(output[0]);
    throw ToolError(fmt::format("cannot start a process: {}", std::strerror(error)));
  }
  reply_pipe_ = reply[0];
  output_pipe_ = output[0];
}

Child::~Child() {
  if (pid_ < 0) return;
  kill(pid_, SIGKILL);
  close(reply_pipe_);
  close(output_pipe_);
  reap();
}

std::size_t Child::wait_for_any(const std::vector<Child*>& children) {
  while (true) {
    throw_if_interrupted();
    std::vector<pollfd> pipes;
    for (std::size_t i = 0; i < children.size(); ++i) {
      Child& child = *children[i];
      if (child.reply_pipe_ < 0 && child.output_pipe_ < 0) {
        child.reap();
        return i;
      }
      pipes.push_back({child.reply_pipe_, POLLIN, 0});
      pipes.push_back({child.output_pipe_, POLLIN, 0});
    }
    // The time-out is for a signal that comes just before the call, or goes to another thread.
    if (poll(pipes.data(), pipes.size(), 500) <= 0) continue;
    for (std::size_t i = 0; i < pipes.size(); ++i) {
      Child& child = *children[i / 2];
      if (pipes[i].revents != 0)
        child.read_from(i % 2 == 0 ? child.reply_pipe_ : child.output_pipe_);
    }
  }
}

void Child::read_from(int& pipe) {
  char block[1 << 16];
  const ssize_t size = read(pipe, block, sizeof block);
  if (size > 0) {
    std::string& output = outcome_.output;
    (&pipe == &reply_pipe_ ? reply_ : output).append(block, static_cast<std::size_t>(size));
    if (output.size() > output_limit_) output.erase(0, output.size() - output_limit_);
  } else if (size == 0 || errno != EINTR) {
    close(std::exchange(pipe, -1));
  }
}

void Child::reap() {
  int status = 0;
  while (waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  pid_ = -1;
  outcome_.status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t size = write(descriptor, text.data(), text.size());
    if (size < 0 && errno != EINTR) return false;
    if (size > 0) text.remove_prefix(static_cast<std::size_t>(size));
  }
  return true;
}

std::string find_program(const std::string& name) {
  // Absolute, for it may be run in another folder.
  const auto usable = [](const std::string& file) {
    return access(file.c_str(), X_OK) == 0 ? std::filesystem::absolute(file).string() : "";
  };
  if (name.find('/') != std::string::npos) return usable(name);
  const char* path = std::getenv("PATH");
  for (const std::string& folder : words(path != nullptr ? path : "/usr/bin", ":")) {
    if (std::string found = usable(fmt::format("{}/{}", folder, name)); !found.empty())
      return found;
  }
  return "";
}

ProgramOutcome run_program(const std::vector<std::string>& arguments, const std::string& folder,
                           const std::string& output_file) {
  const std::string program = find_program(arguments.front());
  if (program.empty()) throw ToolError(fmt::format("'{}' is not installed", arguments.front()));
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments) argv.push_back(const_cast<char*>(argument.c_str()));
  argv.push_back(nullptr);
  const auto body = [&](int /*reply*/) {
    const bool redirected =
        output_file.empty() ||
        dup2(open(output_file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666),
             STDOUT_FILENO) >= 0;
    if (redirected && chdir(folder.c_str()) == 0) execv(program.c_str(), argv.data());
    write_all(STDERR_FILENO, fmt::format("cannot run '{}': {}\n", program, std::strerror(errno)));
    return 127;
  };
  Child child(body, std::string::npos);
  Child::wait_for_any({&child});
  return child.outcome();
}

unsigned processor_count() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

void unwind_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = 1; };
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit is then an error, like a full disk
}

void forget_interruption() {
  interrupted = 0;
}

void throw_if_interrupted() {
  if (interrupted != 0) throw ToolError("interrupted");
}

}  // namespace sensorbus
