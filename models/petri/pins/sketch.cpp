#include "sketch.h"

#include <cctype>

#include <fmt/core.h>

#include <sensorbus/models/petri/token_player.h>
#include <sensorbus/tlm/core/embedded.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus {
std::span<const EmbeddedFile> sketch_files();
}

namespace sensorbus::petri {
namespace {

constexpr Ticks largest = 1'000'000'000;

// All but plain characters are escaped, so that a name can end neither a string nor a comment.
std::string literal(std::string_view text) {
  std::string quoted = "\"";
  for (const unsigned char c : printable(text)) {
    const bool plain = std::isalnum(c) != 0 || c == '_' || c == ' ' || c == '.' || c == '-';
    quoted += plain ? std::string(1, static_cast<char>(c)) : fmt::format("\\{:03o}", c);
  }
  return quoted + "\"";
}

class Tables {
 public:
  explicit Tables(const PinnedNet& pinned)
      : pinned_(pinned),
        tick_(pinned.time_unit % 1ms == 0ns && pinned.cycle % 1ms == 0ns ? 1ms : 1us) {
    if (pinned.time_unit % tick_ != 0ns) {
      throw InputError(pinned.origin, "a sketch needs a time_unit of whole microseconds");
    }
    net_ = pinned.counted_in(tick_);
  }

  std::string text() {
    std::string text = fmt::format(
        "#define NOW {}\n#define BAUD {}\nconst uint32_t CYCLE = {};\nconst uint16_t PLACE_COUNT = "
        "{}, "
        "TRANSITION_COUNT = {}, INPUT_COUNT = {}, OUTPUT_COUNT = {};\n",
        tick_ == 1ms ? "millis" : "micros", pinned_.baud, pinned_.cycle / tick_, net_.places.size(),
        net_.transitions.size(), pinned_.inputs.size(), pinned_.outputs.size());
    text += fmt::format("const Span TIME_OUTS = {};\n", list(time_outs(net_, pinned_.bound())));
    text += table("int32_t INITIAL", places());
    const std::string rows = transitions();
    text += names_ + table("Arc ARCS", arcs_) + table("Transition TRANSITIONS", rows);
    text += table("InputPin INPUTS", inputs());
    text += table("OutputPin OUTPUTS", outputs());
    check_room();
    return text + table("uint16_t LISTS", lists_);
  }

 private:
  static std::string table(std::string_view what, const std::string& rows) {
    return fmt::format("const {}[] PROGMEM = {{\n{}  {{}}}};\n", what, rows);
  }

  static Ticks checked(Ticks number, const Origin& origin, const std::string& what) {
    if (number <= largest) return number;
    throw InputError(origin, fmt::format("{} is too large for a sketch", what));
  }

  std::string list(const std::vector<std::size_t>& items) {
    for (const std::size_t item : items)
      lists_ += fmt::format("{}{},", item == items[0] ? "  " : " ", item);
    if (!items.empty()) lists_ += "\n";
    listed_ += items.size();
    return fmt::format("{{{}, {}}}", listed_ - items.size(), listed_);
  }

  std::string places() const {
    std::string rows;
    for (const Place& place : net_.places) {
      rows += fmt::format("  {},  // {}\n", checked(place.initial, place.origin, "this marking"),
                          literal(place.name));
    }
    return rows;
  }

  std::string transitions() {
    constexpr const char* kinds[] = {"TAKES", "GIVES", "READS", "INHIBITS"};
    const std::vector<std::vector<TransitionId>> above = superiors(net_);
    std::string rows;
    for (TransitionId t = 0; t < net_.transitions.size(); ++t) {
      const auto& [name, label, interval, arcs, origin] = net_.transitions[t];
      names_ += fmt::format("const char NAME_{}[] PROGMEM = {};\n", t, literal(name));
      name_bytes_ += name.size() + 1;
      for (const Arc& arc : arcs) {
        arcs_ += fmt::format("  {{{}, {}, {}}},\n", kinds[static_cast<int>(arc.kind)], arc.place,
                             checked(arc.weight, origin, "a weight"));
      }
      arc_count_ += arcs.size();
      if (interval.lower_open && interval.upper_open && interval.upper == interval.lower + 1) {
        throw InputError(origin, fmt::format("the sketch's clock ticks every {}, so it never falls "
                                             "within the interval of '{}'; close one end",
                                             sensorbus::to_text(tick_), name));
      }
      checked(interval.upper.value_or(interval.lower), origin,
              "an interval of over " + sensorbus::to_text(largest * tick_));
      rows += fmt::format("  {{NAME_{}, {{{}, {}}}, {}, {}, {}, {}, {}}},\n", t,
                          arc_count_ - arcs.size(), arc_count_, list(above[t]),
                          interval.lower + (interval.lower_open ? 1 : 0),
                          interval.upper ? std::to_string(*interval.upper) : "ENDLESS",
                          interval.upper_open, yields_to_events(interval));
    }
    return rows;
  }

  std::string inputs() {
    std::string rows;
    for (const InputPin& pin : pinned_.inputs) {
      const std::string falls = list(pin.on_fall);
      rows += fmt::format("  {{{}, {}, {}, {}}},\n", pin.number,
                          pin.pullup ? "INPUT_PULLUP" : "INPUT", falls, list(pin.on_rise));
    }
    return rows;
  }

  std::string outputs() {
    std::string rows;
    for (const OutputPin& pin : pinned_.outputs) {
      rows += fmt::format("  {{{}, {}, {}}},\n", pin.number, pin.level, list(pin.places));
    }
    return rows;
  }

  // The sizes are those of the sketch's structures on an AVR, where no array may reach 32 kB.
  void check_room() const {
    constexpr std::size_t core_and_stack = 600;
    const std::size_t ram = net_.places.size() * 4 + net_.transitions.size() * 6 + core_and_stack;
    const std::size_t flash = net_.places.size() * 4 + net_.transitions.size() * 20 + name_bytes_ +
                              arc_count_ * 7 + listed_ * 2;
    const auto check = [&](std::size_t needed, std::size_t room, const char* memory) {
      if (needed <= room) return;
      throw InputError(pinned_.origin,
                       fmt::format("the net needs about {} bytes of {}, and the {} has room for {}",
                                   needed, memory, pinned_.board.name, room));
    };
    check(ram, pinned_.board.ram, "RAM");
    check(flash, pinned_.board.table_room, "flash for its tables");
  }

  const PinnedNet& pinned_;
  Time tick_;
  Net net_;
  std::string names_;
  std::string arcs_;
  std::string lists_;
  std::size_t name_bytes_ = 0;
  std::size_t arc_count_ = 0;
  std::size_t listed_ = 0;
};

}  // namespace

std::string sketch_of(const PinnedNet& pinned) {
  return fmt::format("// Written by `sensorbus net arduino` from the net {}, for the board {}.\n",
                     literal(pinned.net.name), pinned.board.name) +
         replace_all(sketch_files().front().text, "NET_TABLES\n", Tables(pinned).text());
}

std::string sketch_name(std::string_view name) {
  std::string safe;
  for (const unsigned char c : name.substr(0, 59))
    safe += std::isalnum(c) != 0 ? static_cast<char>(c) : '_';
  return safe.empty() || safe.front() == '_' ? "net" + safe : safe;
}

}  // namespace sensorbus::petri
