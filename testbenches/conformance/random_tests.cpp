// Random transactions at random lawful timing, with the C++ model's logic beside the design.
#include <fmt/core.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

using onewire::RomCommand;
using onewire::Turn;

// An OWS that sends what the design sent when it was last asked.
struct OwsEcho final : onewire::Functions {
  onewire::Reply on_function(std::uint8_t command) override {
    if (command == code(OwsFunction::read_scratchpad)) return onewire::Reply::send(frame.bytes);
    if (command == code(OwsFunction::read_memory)) return onewire::Reply::send(memory.bytes);
    return onewire::Reply::none();
  }

  OwsFrame frame;
  OwsMemory memory;
};

class RandomTraffic final : private onewire::Ds18b20Functions::Host {
 public:
  explicit RandomTraffic(Tester& t)
      : t_(t),
        thermometer_(*this, {}, t.subject.design.parasite),
        model_(t.subject.rom, functions()) {}

  void run() {
    t_.before_slot = [this] { shuffle_pace(); };
    if (t_.subject.thermometer()) {
      // The EEPROM's first contents are the design's own.
      for (const Function function : {Function::write_scratchpad, Function::copy_scratchpad}) {
        begin(code(RomCommand::skip));
        perform(function);
      }
    }
    if (t_.subject.ows()) {
      ows_.memory = read_memory(t_);
      ows_.frame = measure(t_);
    }
    for (int count = 1; count <= 30; ++count) {
      t_.under(fmt::format("in transaction {} of random traffic", count));
      slots_left_ = chance(4) ? static_cast<int>(t_.random.below(120)) : unlimited;
      if (!select() || slots_left_ < unlimited / 2) continue;
      if (t_.subject.ows()) {
        perform_ows_function();
      } else {
        t_.subject.thermometer() ? perform(random_function()) : read_slots(t_.random.below(12));
      }
    }
  }

 private:
  static constexpr int unlimited = 1'000'000;

  onewire::Functions& functions() {
    if (t_.subject.ows()) return ows_;
    return t_.subject.thermometer() ? thermometer_ : no_functions_;
  }

  void begin_conversion(int /*resolution*/) override {}
  void begin_copy() override {}

  bool chance(int one_in) { return t_.random.below(one_in) == 0; }
  std::uint8_t byte() { return static_cast<std::uint8_t>(t_.random.next()); }

  Time within(Time least, Time most) {
    if (chance(3)) return chance(2) ? least + slack : most - slack;
    return least + slack + Time{t_.random.below((most - least - 2 * slack).count())};
  }

  void shuffle_pace() {
    const Time longest_recovery = t_.subject.ows() ? limit::ows_gap - limit::slot : 700us;
    const Time recovery = within(limit::recovery, chance(20) ? longest_recovery : 20us);
    t_.pace = {within(limit::reset_low, t_.subject.longest_reset()),
               within(limit::reset_high, 600us),
               6us,
               within(limit::write0_low.least, limit::write0_low.most),
               within(limit::write1_low.least, 14us),
               limit::slot + slack + recovery,
               recovery};
  }

  // A write-1 and a read slot are the same pulse.
  bool slot(bool bit, bool compare = true) {
    if (slots_left_-- <= 0) return true;
    const Turn turn = model_.turn();
    bool sent = true;
    if (bit) {
      sent = t_.read_bit();
    } else {
      t_.write_bit(false);
    }
    if (bit && compare && sent != (turn != Turn::send_zero)) {
      t_.fail("model",
              fmt::format("sent {:d} in {}, where the model sends {:d}", sent, t_.here(), !sent));
    }
    if (turn != Turn::ignore) model_.on_slot(bit);
    return sent;
  }

  void write(std::uint8_t value) {
    for (int i = 0; i < 8; ++i) slot((value >> i & 1) != 0);
  }
  void read_slots(std::uint64_t count) {
    while (count-- > 0) slot(true);
  }

  void begin(std::uint8_t command) {
    t_.reset();
    model_.on_reset();
    t_.doing(fmt::format("a transaction with the ROM command {:02X}", command));
    write(command);
  }

  // Returns whether a function command may follow.
  bool select() {
    Rom code_sent = t_.subject.rom;
    if (chance(3)) code_sent = with_bit_flipped(code_sent, t_.random.below(64));
    switch (t_.random.below(7)) {
      case 0:
        begin(code(RomCommand::read));
        read_slots(64);
        return true;
      case 1:
      case 2:
        begin(code(RomCommand::match));
        for (const std::uint8_t part : code_sent.bytes()) write(part);
        return true;
      case 3:
        begin(code(alarm_known_ && chance(2) ? RomCommand::alarm_search : RomCommand::search));
        for (int bit = 0; bit < 64; ++bit) {
          read_slots(2);
          slot(code_sent.bit(bit));
        }
        return false;
      case 4:
        if (const std::uint8_t command = byte(); !is_rom_command(command)) {
          begin(command);
          return true;
        }
        [[fallthrough]];
      default: begin(code(RomCommand::skip)); return true;
    }
  }

  Function random_function() {
    constexpr Function common[] = {Function::write_scratchpad, Function::write_scratchpad,
                                   Function::read_scratchpad,  Function::read_scratchpad,
                                   Function::read_scratchpad,  Function::copy_scratchpad,
                                   Function::recall,           Function::read_power_supply};
    if (chance(6) && conversions_++ < 2) return Function::convert;
    const std::uint8_t other = byte();
    return chance(8) && !is_function(other) ? Function{other}
                                            : common[t_.random.below(std::size(common))];
  }

  void perform(Function function) {
    const bool selected = model_.turn() == Turn::receive;
    t_.doing(fmt::format("{}{}, counting the command's eight", name_of(function),
                         selected ? "" : " for another device"));
    write(code(function));
    if (!selected || !is_function(code(function))) return read_slots(12);
    switch (function) {
      case Function::write_scratchpad:
        for (const std::uint8_t value : {byte(), byte(), static_cast<std::uint8_t>(byte() & 0xBF)})
          write(value);
        alarm_known_ = false;
        break;
      case Function::read_scratchpad:
        // The reserved bytes, and so the CRC, are free; and so are the temperature's low bits.
        for (std::uint64_t bit = 0, count = t_.random.below(80); bit < count; ++bit)
          slot(true, (bit >= 3 && bit < 40) || bit >= 72);
        break;
      case Function::read_power_supply: slot(true); break;
      case Function::copy_scratchpad:
        t_.idle(limit::copy);
        thermometer_.end_copy();
        break;
      case Function::recall:
        for (int polls = 0; polls < 1000 && !t_.read_bit(); ++polls) t_.idle(1ms);
        alarm_known_ = false;
        break;
      case Function::convert: {
        // The writes above keep to 10 bits. The model takes the design's reading, once that is
        // checked.
        const Time asked = now();
        t_.idle(longest_conversion(10));
        const Scratchpad scratchpad = read_scratchpad(t_);
        expect_reading(t_, scratchpad, asked);
        thermometer_.end_conversion(scratchpad.temperature());
        alarm_known_ = true;
      }
    }
  }

  // Copy Scratchpad is left out, as the paper does not say what it does.
  void perform_ows_function() {
    auto function = chance(2) ? OwsFunction::read_scratchpad : OwsFunction::read_memory;
    if (const std::uint8_t other = byte(); chance(5) && !is_ows_function(t_.subject, other))
      function = OwsFunction{other};
    if (chance(8) && conversions_++ < 1) function = OwsFunction::convert;
    const bool selected = model_.turn() == Turn::receive;
    t_.doing(fmt::format("{}{}, counting the command's eight", name_of(function),
                         selected ? "" : " for another device"));
    write(code(function));
    if (selected && function == OwsFunction::convert) {
      t_.idle(limit::ows_busy);
      ows_.frame = read_frame(t_);
      return;
    }
    // The supply byte, and so the CRC, may change at any time.
    const bool frame = selected && function == OwsFunction::read_scratchpad;
    for (std::uint64_t bit = 0, count = t_.random.below(frame ? 90 : 240); bit < count; ++bit)
      slot(true, !frame || bit < 56 || bit >= 72);
  }

  Tester& t_;
  OwsEcho ows_;
  onewire::Functions no_functions_;
  onewire::Ds18b20Functions thermometer_;
  onewire::SlaveLogic model_;
  int slots_left_ = unlimited;  // before a reset cuts the transaction short
  int conversions_ = 0;
  bool alarm_known_ = !t_.subject.thermometer();
};

}  // namespace

void add_random_tests(Suite& suite) {
  for (int i = 1; i <= 4; ++i) {
    suite.add(Tier::combined, fmt::format("random.{}", i),
              "Any order of transactions, at any lawful timing, gives what the C++ model gives.",
              [i](Tester& t) {
                t.random = Random(t.subject.seed, fmt::format("random.{}", i));
                RandomTraffic(t).run();
              });
  }
}

}  // namespace sensorbus::conformance
