#include "progress.h"

#include <chrono>
#include <cstdio>
#include <unistd.h>

#include <fmt/core.h>

namespace sensorbus::cli {
namespace {

using Clock = std::chrono::steady_clock;

std::string time_left(Clock::duration spent, std::size_t done, std::size_t all) {
  if (done == 0) return "";
  const double each = std::chrono::duration<double>(spent).count() / static_cast<double>(done);
  const auto left = static_cast<long>(each * static_cast<double>(all - done)) + 1;
  if (left < 100) return fmt::format(", {} s left", left);
  return left < 6000 ? fmt::format(", {} min left", (left + 30) / 60)
                     : fmt::format(", {} h {} min left", left / 3600, left / 60 % 60);
}

}  // namespace

void show_progress(std::size_t done, std::size_t all) {
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  if (!on_terminal) return;
  static const Clock::time_point start = Clock::now();
  static Clock::time_point next = start;
  if (done >= all) return void(std::fputs("\r\033[K", stderr));
  if (Clock::now() < next) return;
  next = Clock::now() + std::chrono::milliseconds(100);
  constexpr std::size_t width = 30;
  fmt::print(stderr, "\r\033[K[{:-<{}}] {} of {} done{}", std::string(width * done / all, '#'),
             width, done, all, time_left(Clock::now() - start, done, all));
}

}  // namespace sensorbus::cli
