// A TOML file as a tree whose every value knows where it came from. All errors name the file, the
// line and the key.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "error.h"
#include "units.h"

namespace sensorbus {

class Setting {
 public:
  enum class Kind { table, list, text, integer, real, flag };

  static Setting load(const std::string& file, const Origin& named_at = {});
  /// `file` is for messages, and is what relative file names start from.
  static Setting parse(std::string_view toml, const std::string& file);
  /// Applies `PATH=VALUE` from the command line.
  void assign(std::string_view assignment, std::string_view option = "--set");

  Kind kind() const { return kind_; }
  const std::string& key() const { return key_; }
  const std::string& path() const { return path_; }
  const Origin& origin() const { return origin_; }
  bool from_command_line() const { return file_.empty(); }
  /// A scalar as the user wrote it, without quotes.
  const std::string& spelling() const { return text_; }

  /// The entries of a table, in the file's order.
  const std::vector<Setting>& entries() const;
  /// Refuses any key but these, naming the nearest.
  void allow(const std::vector<std::string>& keys) const;
  const Setting* find(std::string_view key) const;
  /// A table's entry, or a list's item by its number; null if there is none.
  const Setting* part(std::string_view key) const;
  const Setting& require(std::string_view key, std::string_view example) const;

  /// Refuses an entry that only --set has named: more likely than not, it is a slip of the pen.
  void refuse_if_new(const Setting& entry, std::string_view noun) const;
  /// Refuses a file whose `format` key says that a later release wrote it.
  void check_format(std::int64_t newest) const;

  /// The items of a list. One value stands for a list of one.
  std::vector<Setting> items() const;
  std::string text() const;
  /// An existing file or folder, relative to the file that names it.
  std::string file() const;
  bool flag() const;
  std::int64_t integer(std::int64_t least, std::int64_t most) const;
  /// The index of the value among `names`.
  std::size_t choice(const std::vector<std::string>& names) const;
  Time time(Time least = Time::zero(), Time most = Time::max()) const;

  template <class Q>
  Q quantity(Q least, Q most) const {
    return Q{number(Q::dimension, least.value, most.value)};
  }

  /// Changes `value` if this table has the key.
  template <class Q>
  void update(std::string_view key, Q& value, Q least, Q most) const {
    if (const Setting* entry = find(key)) value = entry->quantity(least, most);
  }

  /// Runs `parser` on the spelling, and gives its InputError this setting's place.
  template <class Parser>
  auto parsed(Parser parser) const {
    expect_scalar();
    try {
      return parser(std::string_view(text_));
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  friend struct TomlImport;

  void expect_scalar() const;
  double number(Dimension dimension, double least, double most) const;

  Kind kind_ = Kind::table;
  std::string key_;
  std::string path_;
  std::string file_;
  Origin origin_;
  std::string text_;
  std::int64_t integer_ = 0;
  std::vector<Setting> children_;
};

}  // namespace sensorbus
