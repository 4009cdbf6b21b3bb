#include "tester.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include <sensorbus/tlm/core/isolation.h>

namespace sensorbus::conformance {
namespace {

using onewire::code;
using onewire::RomCommand;

std::string span_of(Window window) {
  return fmt::format("{} to {}", about(window.least), about(window.most));
}

// The usual ways of getting a code wrong.
std::string mix_up(Rom sent, Rom wanted) {
  const std::uint64_t mirrored = mirrored_bits(wanted);
  if (sent.bits() == mirrored) return ": the bits are in reverse order";
  if (sent.bits() == __builtin_bswap64(mirrored)) return ": each byte must go low bit first";
  if (sent.bits() == __builtin_bswap64(wanted.bits())) return ": the family code must go first";
  if (sent.bits() == ~wanted.bits()) return ": every bit is inverted";
  if (sent.bits() >> 1 == wanted.bits() << 1 >> 1) return ": every bit comes a slot late";
  if (sent.bits() << 1 == wanted.bits() >> 1 << 1) return ": every bit comes a slot early";
  return fmt::format(", which differs first at bit {}",
                     __builtin_ctzll(sent.bits() ^ wanted.bits()));
}

}  // namespace

std::string about(Time time) {
  return time < 1ms ? fmt::format("{:g} us", std::round(to_seconds(time) * 1e7) / 10)
                    : to_short_text(time);
}

std::uint64_t mirrored_bits(Rom rom) {
  std::uint64_t mirrored = 0;
  for (int i = 0; i < 64; ++i) mirrored = mirrored << 1 | (rom.bit(i) ? 1 : 0);
  return mirrored;
}

Rom with_bit_flipped(Rom rom, std::uint64_t bit) {
  return Rom(rom.bits() ^ std::uint64_t{1} << bit);
}

Tester::Tester(const Subject& tested, onewire::Bench& bench, onewire::MasterDriver& driver,
               const ViolationLog& log)
    : subject(tested), pin(bench, driver), random(tested.seed, "tester"), log_(log) {}

void Tester::under(std::string condition) {
  condition_ = std::move(condition);
  note();
}

void Tester::doing(std::string activity) {
  activity_ = std::move(activity);
  slots_ = 0;
  note();
}

void Tester::note() const {
  note_activity(activity_ + (condition_.empty() ? "" : ", " + condition_));
}

std::string Tester::here() const {
  return fmt::format("slot {} of {}", slots_, activity_);
}

void Tester::fail(const std::string& symptom, const std::string& what, Reach reach,
                  std::optional<Time> time) const {
  check_health();
  const bool conditional = !condition_.empty();
  std::string text = (conditional ? condition_ + ", " : "") + "the design " + what + ".";
  text.front() = static_cast<char>(std::toupper(text.front()));
  throw Finding{symptom, text, time.value_or(now()), reach};
}

void Tester::check_health() const {
  for (const Violation& violation : log_.kept()) {
    if (!violation.rule.starts_with("rtl.")) continue;
    throw Finding{violation.message, fmt::format("During {}, {}.", activity_, violation.message),
                  violation.time, Reach::fatal};
  }
}

void Tester::idle(Time duration) {
  const Time start = now();
  const std::vector<Pull> pulls = pin.idle(duration);
  check_health();
  if (pulls.empty()) return;
  fail("idle_pull",
       fmt::format("pulled the line low while the bus was idle, {} into a pause after {}",
                   about(pulls.front().from), slots_ > 0 ? here() : activity_),
       Reach::local, start + pulls.front().from);
}

std::vector<Pull> Tester::presence_after(Time low, Time high) {
  std::vector<Pull> pulls = pin.pulse(low, low + high);
  check_health();
  // In a long reset, the 0 is too small a part to matter.
  pulled_in_reset_ =
      low <= Pace{}.reset_low && !pulls.empty() && pulls.front().from < limit::response;
  std::erase_if(pulls, [&](Pull pull) { return pull.until <= low + slack; });
  // On a slow line the rise comes later than the release; a pull that hides it is too early anyway.
  const Time rise = !pulls.empty() && pin.first_rise() > pulls.front().from
                        ? low
                        : std::max(low, pin.first_rise());
  for (Pull& pull : pulls) pull = {pull.from - rise, pull.until - rise};
  return pulls;
}

void Tester::judge_presence(const std::vector<Pull>& pulls, Time low) {
  if (pulls.empty())
    fail("no_presence", fmt::format("gave no presence pulse after a reset of {}{}", about(low),
                                    pulled_in_reset_ ? " that began as it was sending a 0" : ""));
  const Pull first = pulls.front();
  if (first.from < 0ns) {
    fail(
        "presence_in_reset",
        fmt::format("was pulling the line low as the reset ended, and went on for {}; it must wait "
                    "for the rise, and then {}",
                    about(first.until), span_of(limit::presence_wait)),
        Reach::anywhere);
  }
  if (!limit::presence_wait.admits(first.from)) {
    fail("presence_wait",
         fmt::format("began its presence pulse {} after the reset; it must wait {}",
                     to_short_text(first.from), span_of(limit::presence_wait)),
         Reach::anywhere);
  }
  if (!limit::presence_low.admits(first.length())) {
    fail("presence_low",
         fmt::format("held its presence pulse for {}{}; it must last {}",
                     pin.pulling() && pulls.size() == 1 ? "over " : "",
                     to_short_text(first.length()), span_of(limit::presence_low)),
         Reach::anywhere);
  }
  if (pulls.size() > 1) {
    fail("second_presence",
         fmt::format("pulled the line low again {} after the reset, so it may be taking a presence "
                     "pulse for "
                     "a reset or a slot",
                     about(pulls[1].from)),
         Reach::anywhere);
  }
}

void Tester::reset() {
  doing("a reset");
  const Time high = subject.first_slot(pace);
  const std::vector<Pull> pulls = presence_after(pace.reset_low, high);
  judge_presence(pulls, pace.reset_low);
  presence_end = now() - high + pulls.front().until;
}

std::vector<Pull> Tester::slot(Time low) {
  ++slots_;
  std::vector<Pull> pulls = pin.pulse(low, std::max(pace.slot, low + pace.recovery));
  check_health();
  // Nobody can see a pull that ends within the master's own.
  std::erase_if(pulls, [&](Pull pull) { return pull.until <= low + slack; });
  return pulls;
}

void Tester::expect_no_pull(const std::vector<Pull>& pulls, Time low) {
  if (pulls.empty()) return;
  const bool presence = pulls.front().from > low + limit::presence_wait.least - slack &&
                        low >= limit::write0_low.least;
  fail("stray_pull", fmt::format("pulled the line low in {}, where it must be silent{}", here(),
                                 presence ? "; it may have taken a write-0 for a reset" : ""));
}

void Tester::write_bit(bool bit) {
  before_slot();
  const Time low = bit ? pace.write1_low : pace.write0_low;
  expect_no_pull(slot(low), low);
}

void Tester::write(const Bytes& bytes) {
  for (const std::uint8_t byte : bytes) {
    for (int i = 0; i < 8; ++i) write_bit((byte >> i & 1) != 0);
  }
}

bool Tester::judge_zero(const std::vector<Pull>& pulls, Time low) {
  if (pulls.empty() || pulls.back().until <= low + slack) return false;
  const Pull pull = pulls.back();
  if (pull.from > limit::response + slack) {
    fail("late_zero",
         fmt::format("began to pull {} after the fall, in {}; a 0 must begin within {}",
                     to_short_text(pull.from), here(), about(limit::response)));
  }
  if (!limit::hold.admits(pull.until)) {
    fail(
        "hold",
        fmt::format("held a 0 for {}{} in {}; it must hold it for {}", pin.pulling() ? "over " : "",
                    to_short_text(pull.until), here(), span_of(limit::hold)),
        Reach::anywhere);
  }
  return true;
}

bool Tester::read_bit() {
  before_slot();
  return !judge_zero(slot(pace.read_low), pace.read_low);
}

Bytes Tester::read(std::size_t count) {
  Bytes bytes(count);
  read_times_.clear();
  for (std::size_t bit = 0; bit < 8 * count; ++bit) {
    read_times_.push_back(now());
    bytes[bit / 8] |= read_bit() ? 1U << bit % 8 : 0;
  }
  return bytes;
}

void Tester::expect_silence(int slots) {
  for (int i = 0; i < slots; ++i) {
    before_slot();
    expect_no_pull(slot(pace.read_low), pace.read_low);
  }
}

void Tester::command(std::uint8_t byte, const std::string& name) {
  doing("the command " + name);
  write({byte});
  doing(name);
}

void Tester::rom_command(std::uint8_t byte, const std::string& name) {
  reset();
  command(byte, name);
}

void Tester::read_rom(int bits) {
  rom_command(code(RomCommand::read), "Read ROM");
  const Rom wanted = subject.rom;
  std::uint64_t sent = 0;
  std::optional<Time> first_wrong;
  // After a wrong bit the rest is read too, as the whole code says more.
  for (int i = 0; i < (first_wrong ? 64 : bits); ++i) {
    sent |= read_bit() ? std::uint64_t{1} << i : 0;
    if (!first_wrong && Rom(sent).bit(i) != wanted.bit(i)) first_wrong = now();
  }
  if (sent == ~std::uint64_t{0})
    fail("read_rom", "did not answer Read ROM", Reach::local, first_wrong);
  if (!first_wrong) return;
  fail("read_rom",
       fmt::format("answered Read ROM with {} instead of {}{}", Rom(sent).text(), wanted.text(),
                   mix_up(Rom(sent), wanted)),
       Reach::local, first_wrong);
}

void Tester::expect_search_step(int index) {
  const bool bit = read_bit();
  const bool complement = read_bit();
  const bool own = subject.rom.bit(index);
  if (bit == own && complement != own) return;
  if (bit && complement) {
    fail("search",
         index == 0
             ? "did not answer " + activity_
             : fmt::format("dropped out of {} at bit {}, although the master had followed its code",
                           activity_, index));
  }
  fail("search", fmt::format("sent {:d} and {:d} for bit {} in {}; it must send that bit of its "
                             "code, {:d}, and then the complement",
                             bit, complement, index, activity_, own));
}

void Tester::search(int steps, bool alarm) {
  rom_command(code(alarm ? RomCommand::alarm_search : RomCommand::search),
              alarm ? "Alarm Search" : "Search ROM");
  for (int index = 0; index < steps; ++index) {
    expect_search_step(index);
    write_bit(subject.rom.bit(index));
  }
}

void Tester::match(Rom rom) {
  rom_command(code(RomCommand::match), "Match ROM");
  const auto bytes = rom.bytes();
  write({bytes.begin(), bytes.end()});
}

void Tester::skip() {
  rom_command(code(RomCommand::skip), "Skip ROM");
}

}  // namespace sensorbus::conformance
