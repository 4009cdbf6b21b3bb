#include "terminal.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <poll.h>
#include <pty.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/process.h>

namespace sensorbus::serve {
namespace {

namespace fs = std::filesystem;

std::string target_of(const std::string& link) {
  std::error_code ignored;
  return fs::read_symlink(link, ignored);
}

termios raw_settings(speed_t speed) {
  termios raw{};
  raw.c_cflag = CREAD | CLOCAL;
  cfmakeraw(&raw);
  cfsetspeed(&raw, speed);
  return raw;
}

}  // namespace

void Terminal::check_link(const std::string& link) {
  std::error_code ignored;
  if (fs::exists(fs::symlink_status(link, ignored)) && !target_of(link).starts_with("/dev/pts/"))
    throw InputError(
        {"--pty"},
        fmt::format("'{}' exists, and is not a link to a terminal; choose a new name", link));
  if (fs::exists(link, ignored))
    throw InputError({"--pty"},
                     fmt::format("'{}' leads to a terminal that is in use, perhaps by another "
                                 "serve; choose a new name, or remove the link",
                                 link));
  if (link.empty() || !fs::is_directory(fs::absolute(link).parent_path(), ignored))
    throw InputError({"--pty"}, fmt::format("'{}' is not a name in an existing folder", link));
}

Terminal::Terminal(const std::string& link) : link_(link) {
  check_link(link);
  const termios raw = raw_settings(B9600);
  if (openpty(&own_end_, &clients_end_, nullptr, &raw, nullptr) != 0)
    throw ToolError(fmt::format("cannot open a pseudo-terminal: {}", std::strerror(errno)));
  fcntl(own_end_, F_SETFL, O_NONBLOCK);
  device_ = ptsname(own_end_);
  closings_ = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  inotify_add_watch(closings_, device_.c_str(), IN_CLOSE);
  unlink(link.c_str());
  if (symlink(device_.c_str(), link.c_str()) != 0)
    throw InputError({"--pty"},
                     fmt::format("cannot make the link '{}': {}", link, std::strerror(errno)));
}

Terminal::~Terminal() {
  if (target_of(link_) == device_) unlink(link_.c_str());
  close(own_end_);
  close(clients_end_);
  close(closings_);
}

// A client that is killed leaves its settings. The next asks for the same, with the 6-bit mode that
// a pseudo-terminal lacks, and tcsetattr fails when it can change nothing. The speed stays, as on a
// real port.
void Terminal::tidy_after_client() const {
  for (char events[256]; read(closings_, events, sizeof events) > 0;) continue;
  termios left{};
  if (tcgetattr(clients_end_, &left) != 0) return;
  const termios raw = raw_settings(cfgetospeed(&left));
  if (left.c_iflag != raw.c_iflag || left.c_cflag != raw.c_cflag)
    tcsetattr(clients_end_, TCSANOW, &raw);
}

std::string Terminal::receive(Time patience) const {
  pollfd ready[] = {{own_end_, POLLIN, 0}, {closings_, POLLIN, 0}};
  poll(ready, 2, static_cast<int>(patience / 1ms));
  if (ready[1].revents != 0) tidy_after_client();
  if (ready[0].revents == 0) {
    ioctl(clients_end_, TIOCNXCL);  // a client that has gone may have left it locked
    return "";
  }
  char bytes[64];
  return {bytes,
          static_cast<std::size_t>(std::max<ssize_t>(read(own_end_, bytes, sizeof bytes), 0))};
}

void Terminal::send(const std::string& bytes) const {
  write_all(own_end_, bytes);
}

unsigned Terminal::baud() const {
  constexpr std::pair<speed_t, unsigned> rates[] = {
      {B300, 300},       {B1200, 1200},     {B2400, 2400},    {B4800, 4800},
      {B19200, 19200},   {B38400, 38400},   {B57600, 57600},  {B115200, 115200},
      {B230400, 230400}, {B460800, 460800}, {B921600, 921600}};
  termios settings{};
  tcgetattr(own_end_, &settings);
  for (const auto& [code, rate] : rates) {
    if (cfgetospeed(&settings) == code) return rate;
  }
  return 9600;
}

}  // namespace sensorbus::serve
