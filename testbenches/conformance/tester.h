// What a test speaks through: resets, slots and ROM commands. Each checks the design's pin against
// the data sheet, and throws a Finding at the first fault.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <sensorbus/tlm/core/random.h>

#include "limits.h"
#include "pin.h"
#include "validation.h"

namespace sensorbus::conformance {

using onewire::Rom;
using Bytes = std::vector<std::uint8_t>;

/// The master's timing. The defaults are well inside every limit.
struct Pace {
  Time reset_low = 500us;
  Time reset_high = 500us;
  Time write1_low = 6us;
  Time write0_low = 64us;
  Time read_low = 6us;
  Time slot = 74us;
  Time recovery = 10us;  ///< stretches the slot if need be
};

/// What is known of the design before the tests.
struct Subject {
  rtl::Design design;
  Rom rom;  ///< what it should have; if it has no valid code, what it sends
  std::optional<TemperatureCurve> temperature;
  std::uint64_t seed = 1;

  bool thermometer() const { return design.profile == rtl::Profile::ds18b20; }
  bool ows() const { return design.profile == rtl::Profile::ows; }
  bool has_functions() const { return design.profile != rtl::Profile::rom; }
  /// The code of another device of its family.
  Rom other_rom() const { return Rom::make(rom.family(), ~rom.bits() >> 8); }
  /// Of the resets that it must take, the longest that ordinary traffic has.
  Time longest_reset() const { return ows() ? limit::ows_reset_low.most : 960us; }
  /// From a reset's rise. An OWS with an early presence pulse cannot wait much over the least.
  Time first_slot(const Pace& pace) const {
    return ows() ? std::min(pace.reset_high, limit::reset_high + slack) : pace.reset_high;
  }
};

class Tester {
 public:
  Tester(const Subject& tested, onewire::Bench& bench, onewire::MasterDriver& driver,
         const ViolationLog& log);

  /// Sets what findings start with, such as "with slots of 61 us".
  void under(std::string condition);
  /// Names what the coming slots are, such as "Read ROM".
  void doing(std::string activity);
  /// `what` goes on from "the design ...". Findings with the same `symptom` may have one cause.
  [[noreturn]] void fail(const std::string& symptom, const std::string& what,
                         Reach reach = Reach::local, std::optional<Time> time = std::nullopt) const;
  /// "slot 3 of Read ROM".
  std::string here() const;
  /// Fails if the design has stopped, or has driven the line high.
  void check_health() const;

  void idle(Time duration);
  void reset();
  void write_bit(bool bit);
  void write(const Bytes& bytes);
  /// Writes a command's byte, and names the slots that follow after it.
  void command(std::uint8_t byte, const std::string& name);
  /// What the design itself sends, whatever other devices do.
  bool read_bit();
  Bytes read(std::size_t count);
  /// Read slots that the design must leave alone.
  void expect_silence(int slots);
  /// When the slot that read this bit of the last `read` began.
  Time time_of_bit(std::size_t bit) const { return read_times_.at(bit); }

  // Each of these starts with a reset.
  void rom_command(std::uint8_t byte, const std::string& name);
  void read_rom(int bits = 64);
  void search(int steps = 64, bool alarm = false);
  void match(Rom rom);
  void skip();

  /// One step of a search in which the design takes part, up to the master's choice.
  void expect_search_step(int index);

  /// The pulls of a reset that reach past its rise, timed from there.
  std::vector<Pull> presence_after(Time low, Time high);
  void judge_presence(const std::vector<Pull>& pulls, Time low);

  const Subject& subject;
  Pin pin;
  Pace pace;
  Random random;
  std::vector<Margin> margins;
  Time mark{};          ///< a moment that a test may want its waveform to show
  Time presence_end{};  ///< of the design's answer to the last `reset`
  /// Called before each slot.
  std::function<void()> before_slot = [] {};

 private:
  std::vector<Pull> slot(Time low);
  void expect_no_pull(const std::vector<Pull>& pulls, Time low);
  /// Whether these pulls of a read slot are a 0. Fails if they are neither a 0 nor a 1.
  bool judge_zero(const std::vector<Pull>& pulls, Time low);
  void note() const;

  const ViolationLog& log_;
  std::string condition_;
  std::string activity_ = "power-up";
  int slots_ = 0;  ///< of the activity
  std::vector<Time> read_times_;
  bool pulled_in_reset_ = false;
};

/// "15 us", with the slack rounded away.
std::string about(Time time);

/// A code's 64 bits in reverse order.
std::uint64_t mirrored_bits(Rom rom);
Rom with_bit_flipped(Rom rom, std::uint64_t bit);

}  // namespace sensorbus::conformance
