// Turns the edges of a 1-Wire line into resets, presence pulses and slots.
//
// It only names each pulse, by what the pulse is most like; the nets judge its timing. A pulse has
// no name until it ends, so events come late, but they carry their true times and keep their order.
#pragma once

#include <optional>

#include "onewire_rom_decoder.h"

namespace sensorbus::onewire {

class LinkDecoder {
 public:
  /// With `joined_late`, traffic before the first reset belongs to a transaction that we missed.
  LinkDecoder(monitors::EventSink sink, RomDecoder& above, bool joined_late, Time sample)
      : sink_(std::move(sink)), above_(above), sample_(sample), skipping_(joined_late) {}

  /// The first call gives the starting level, and later ones each change.
  void on_level(Time time, bool level);
  /// Both edges of a pulse that is known to be no glitch.
  void on_clean_pulse(Time fall, Time rise) {
    commit_held();
    held_ = {fall, rise};
  }
  void finish(Time end);

  /// Pulses passed over because they came before the first reset.
  std::uint64_t skipped_pulses() const { return skipped_; }
  /// Whether a reset, or the end of one, has been seen.
  bool synchronised() const { return last_reset_.has_value(); }

 private:
  struct Pulse {
    Time fall;
    Time rise;
    Time width() const { return rise - fall; }
  };
  struct Shape;

  const Shape& shape() const;
  void on_pulse(Pulse pulse);
  void commit_held();
  void name(Pulse pulse);
  void on_reset(Pulse pulse, Speed speed, bool seen_whole);
  void on_slot(Pulse pulse);
  void close_presence_window(Time time);
  void emit(Seen type, Time time, std::uint64_t value = 0);
  void emit_edge(Seen standard_type, Time time);

  monitors::EventSink sink_;
  RomDecoder& above_;
  Time sample_;
  bool skipping_;
  std::uint64_t skipped_ = 0;

  bool started_ = false;
  std::optional<Time> started_low_;
  std::optional<Time> fall_;   ///< of the pulse under way
  std::optional<Pulse> held_;  ///< ended, but a glitch may yet extend it
  std::optional<Time> held_glitch_;
  std::optional<Time> last_reset_;
  Time quiet_until_{};  ///< no slot can start before this
  Time last_event_{};
  bool awaiting_presence_ = false;
  bool empty_ = false;  ///< the last reset had no answer, and no slot has followed
};

}  // namespace sensorbus::onewire
