#include "dbc.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "dbc_statements.h"

namespace sensorbus::can {
namespace {

using Tokens = std::vector<std::string>;

// Vector's editor keeps signals that belong to no message in this one.
constexpr std::string_view pseudo_message = "VECTOR__INDEPENDENT_SIG_MSG";
// It writes this where a node is due and none was chosen.
constexpr std::string_view no_node = "Vector__XXX";
constexpr std::uint64_t longest_j1939_message = 1785;

struct Value {
  std::string text;
  Origin origin;

  double number() const {
    try {
      return parse_number(text);
    } catch (const InputError& error) {
      throw InputError(origin, error.what());
    }
  }
};

class Reader {
 public:
  void read(const Tokens& tokens, const Origin& origin) {
    const std::string& keyword = tokens.front();
    // Alone on a line, a keyword is an entry in the list that follows NS_.
    if (keyword == "NS_") in_symbols_ = true;
    if (keyword == "NS_" || (in_symbols_ && tokens.size() == 1)) return;
    in_symbols_ = false;
    if (keyword == "BU_") {
      std::copy_if(tokens.begin() + 1, tokens.end(), std::back_inserter(dbc_.nodes),
                   [](const std::string& token) {
                     return token != ":" && token != "," && token != no_node;
                   });
    } else if (keyword == "BO_") {
      read_message(tokens, origin);
    } else if (keyword == "SG_") {
      check_signal(tokens, origin);
    } else if (keyword == "BA_DEF_" && tokens.size() > 4 && tokens[2] == "VFrameFormat") {
      std::copy_if(tokens.begin() + 4, tokens.end(), std::back_inserter(formats_),
                   [](const std::string& token) { return token != ","; });
    } else if (keyword == "BA_" || keyword == "BA_DEF_DEF_") {
      read_attribute(tokens, origin);
    }
  }

  Dbc finish() {
    for (DbcMessage& message : dbc_.messages) {
      message.period = milliseconds(attribute("GenMsgCycleTime", message));
      message.offset = milliseconds(attribute("GenMsgStartDelayTime", message));
      message.kind = kind_of(message);
    }
    if (const auto rate = general_.find("Baudrate"); rate != general_.end()) {
      const double value = rate->second.text.empty() ? 0 : rate->second.number();
      if (value >= 1e3 && value <= 1e6) dbc_.bitrate = BitRate{value};
    }
    return std::move(dbc_);
  }

 private:
  static Id id_of(const std::string& token, const Origin& origin) {
    const std::optional<std::uint64_t> word = parse_unsigned(token);
    if (!word) throw InputError(origin, fmt::format("'{}' is not an id in decimal", token));
    if ((*word & ~std::uint64_t{Id::extended_flag}) > Id::last_extended) {
      throw InputError(origin,
                       fmt::format("the id {} is out of range; it has over 29 bits", token));
    }
    // Some files leave out the flag of an extended id.
    Id id = Id::from_word(*word);
    id.extended = id.extended || id.value > Id::last_standard;
    return id;
  }

  void read_message(const Tokens& tokens, const Origin& origin) {
    if (tokens.size() != 6 || tokens[3] != ":") {
      throw InputError(origin, "a message is written as BO_ ID NAME: LENGTH SENDER");
    }
    if (tokens[2] == pseudo_message) return;
    const std::optional<std::uint64_t> length = parse_unsigned(tokens[4]);
    if (!length || *length > longest_j1939_message) {
      throw InputError(origin, fmt::format("the length '{}' is out of range", tokens[4]));
    }
    const Id id = id_of(tokens[1], origin);
    if (const auto [first, added] = lines_.emplace(id.word(), origin.line); !added) {
      throw InputError(origin, fmt::format("the id {} is already that of the message in line {}",
                                           tokens[1], first->second));
    }
    const std::string sender = tokens[5] == no_node ? "unassigned" : tokens[5];
    dbc_.messages.push_back({tokens[2], origin, sender, id, static_cast<int>(*length)});
  }

  static void check_signal(const Tokens& tokens, const Origin& origin) {
    const std::string text = join(tokens, "");
    std::size_t at = 0;
    for (const char mark : std::string_view(":|@()[|]")) at = text.find(mark, at);
    if (at != std::string::npos) return;
    throw InputError(origin,
                     "a signal is written as SG_ NAME : START|SIZE@1+ (FACTOR,OFFSET) [MIN|MAX] "
                     "\"UNIT\" RECEIVERS");
  }

  void read_attribute(const Tokens& tokens, const Origin& origin) {
    const bool of_message = tokens.size() > 2 && tokens[2] == "BO_";
    if (tokens.size() < 3 || (of_message && tokens.size() != 5)) {
      throw InputError(origin, "an attribute is written as BA_ \"NAME\" BO_ ID VALUE;");
    }
    if (of_message) {
      constexpr std::uint64_t pseudo_flag = 0x4000'0000;
      if ((parse_unsigned(tokens[3]).value_or(0) & pseudo_flag) != 0) return;
      particular_[{tokens[1], id_of(tokens[3], origin).word()}] = {tokens[4], origin};
    } else if (tokens.size() == 3 && (tokens[0] == "BA_" || !general_.contains(tokens[1]))) {
      general_[tokens[1]] = {tokens[2], origin};
    }
  }

  Value attribute(const std::string& name, const DbcMessage& message) const {
    const auto own = particular_.find({name, message.id.word()});
    if (own != particular_.end()) return own->second;
    const auto fallback = general_.find(name);
    return fallback != general_.end() ? fallback->second : Value{};
  }

  // Files often break the range that they declare, so only sense is asked for.
  static Time milliseconds(const Value& value) {
    const double number = value.text.empty() ? 0 : value.number();
    if (number < 0 || number > 1e10 || (number > 0 && number < 0.01)) {
      throw InputError(value.origin, fmt::format("{} ms is out of range", value.text));
    }
    return from_seconds(number / 1000);
  }

  DbcMessage::Kind kind_of(const DbcMessage& message) const {
    std::string format = attribute("VFrameFormat", message).text;
    if (const auto index = parse_unsigned(format)) {
      // Without a list, the numbers are Vector's, in which 14 and 15 are the FD formats.
      format = *index < formats_.size() ? formats_[*index] : *index / 2 == 7 ? "_FD" : "";
    }
    const int length = message.length;
    const bool j1939 =
        format.starts_with("J1939") || attribute("ProtocolType", message).text == "J1939";
    if (j1939 && length > 8) return DbcMessage::Kind::multi_packet;
    const bool fd_length = (length <= 24 && length % 4 == 0) || (length <= 64 && length % 16 == 0);
    if (format.ends_with("FD") ? length <= 64 : length > 8 && fd_length)
      return DbcMessage::Kind::fd;
    if (length <= 8) return DbcMessage::Kind::classical;
    throw InputError(message.origin,
                     fmt::format("the length {} is out of range; a frame holds 0 to 8 bytes, or in "
                                 "CAN FD 12, 16, 20, 24, 32, 48 or 64",
                                 length));
  }

  Dbc dbc_;
  bool in_symbols_ = false;
  std::map<std::uint32_t, long> lines_;
  Tokens formats_;
  std::map<std::string, Value> general_;  // the defaults, and the network's own values
  std::map<std::pair<std::string, std::uint32_t>, Value> particular_;
};

}  // namespace

Dbc parse_dbc(std::string_view text, const std::string& file) {
  Reader reader;
  for (const DbcStatement& statement : dbc_statements(text, file)) {
    reader.read(statement.tokens, {file, statement.line});
  }
  Dbc dbc = reader.finish();
  if (dbc.messages.empty()) throw InputError({file}, "this DBC file has no message");
  return dbc;
}

}  // namespace sensorbus::can
