// Child processes: other programs, started without a shell, and forks of this one.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "error.h"

namespace sensorbus {

struct ProgramOutcome {
  int status = 0;      ///< the exit status, or 128 plus the signal
  std::string output;  ///< standard output and standard error together
};

/// The full path of a program on the PATH, or "".
std::string find_program(const std::string& name);

/// Runs a program to its end. With `output_file`, its standard output goes there instead. Throws a
/// ToolError if it cannot be started.
ProgramOutcome run_program(const std::vector<std::string>& arguments,
                           const std::string& folder = ".", const std::string& output_file = "");

/// A fork of this process, with two pipes back. It dies with its parent, and with this object.
class Child {
 public:
  /// `body` gets the descriptor for its reply, and returns the exit status. All that the child
  /// prints is collected too, up to the last `output_limit` bytes.
  Child(const std::function<int(int reply)>& body, std::size_t output_limit);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Reads from all until one has ended, and returns its index.
  static std::size_t wait_for_any(const std::vector<Child*>& children);

  /// Once it has ended.
  const ProgramOutcome& outcome() const { return outcome_; }
  const std::string& reply() const { return reply_; }

 private:
  void read_from(int& pipe);
  void reap();

  int pid_ = -1;
  int reply_pipe_ = -1;
  int output_pipe_ = -1;
  std::size_t output_limit_;
  std::string reply_;
  ProgramOutcome outcome_;
};

/// Returns whether all was written.
bool write_all(int descriptor, std::string_view text);

/// How many processes can run at once.
unsigned processor_count();

/// Makes SIGINT and SIGTERM end the children and unwind this process with a ToolError, so that
/// scratch folders are removed.
void unwind_on_interrupt();
void throw_if_interrupted();
/// So that a program can be run to clean up.
void forget_interruption();

}  // namespace sensorbus
