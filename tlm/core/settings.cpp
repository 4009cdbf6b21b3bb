#include "settings.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "input_file.h"
#include "text.h"

namespace sensorbus {

void Setting::fail(const std::string& cause) const {
  throw InputError(origin_, path_.empty() ? cause : path_ + ": " + cause);
}

void Setting::expect_scalar() const {
  if (kind_ == Kind::table) fail("one value is needed here, not a table");
  if (kind_ == Kind::list) fail("one value is needed here, not a list");
}

const std::vector<Setting>& Setting::entries() const {
  if (kind_ != Kind::table) fail(fmt::format("a table is needed here, as in [{}]", path_));
  return children_;
}

void Setting::allow(const std::vector<std::string>& keys) const {
  for (const Setting& entry : entries()) {
    if (std::find(keys.begin(), keys.end(), entry.key_) != keys.end()) continue;
    throw InputError(entry.origin_,
                     fmt::format("unknown key '{}'{}; {}", entry.key_,
                                 path_.empty() ? "" : " in " + path_, suggest(entry.key_, keys)));
  }
}

const Setting* Setting::find(std::string_view key) const {
  for (const Setting& entry : entries()) {
    if (entry.key_ == key) return &entry;
  }
  return nullptr;
}

const Setting* Setting::part(std::string_view key) const {
  if (kind_ == Kind::table) return find(key);
  const std::uint64_t index = parse_unsigned(key).value_or(UINT64_MAX);
  return index < children_.size() ? &children_[index] : nullptr;
}

const Setting& Setting::require(std::string_view key, std::string_view example) const {
  const Setting* entry = find(key);
  if (entry == nullptr)
    fail(fmt::format("'{0}' is missing; add it, as in {0} = {1}", key, example));
  return *entry;
}

void Setting::refuse_if_new(const Setting& entry, std::string_view noun) const {
  if (!entry.from_command_line()) return;
  std::vector<std::string> known;
  for (const Setting& other : entries()) {
    if (!other.from_command_line()) known.push_back(other.key_);
  }
  throw InputError(entry.origin_,
                   fmt::format("there is no {} '{}'{}", noun, entry.key_,
                               known.empty() ? "" : "; " + suggest(entry.key_, known)));
}

void Setting::check_format(std::int64_t newest) const {
  const Setting* format = find("format");
  if (format != nullptr && format->integer(1, INT64_MAX) > newest) {
    format->fail(
        fmt::format("this file needs a later sensorbus; this one reads format {}", newest));
  }
}

std::vector<Setting> Setting::items() const {
  if (kind_ == Kind::list) return children_;
  if (kind_ == Kind::table) fail("a list is needed here, not a table");
  if (!from_command_line()) return {*this};
  // The command line needs no quotes, so `a,b` and `[a, b]` are lists.
  std::string_view inner = text_;
  if (inner.starts_with('[') && inner.ends_with(']')) inner = inner.substr(1, inner.size() - 2);
  std::vector<Setting> items;
  for (const std::string& word : words(inner, ",")) {
    items.push_back(*this);
    items.back().text_ = word;
  }
  return items;
}

std::string Setting::text() const {
  expect_scalar();
  if (kind_ != Kind::text && !from_command_line()) fail("text in quotes is needed here");
  return text_;
}

std::string Setting::file() const {
  std::string name = resolve_path(text(), file_);
  std::error_code error;
  if (std::filesystem::exists(name, error) && name.find('\0') == std::string::npos) return name;
  const bool escaped = text_.find_first_of("\b\f\n\r\t") != std::string::npos;
  fail(fmt::format(
      "there is no file '{}'{}", name,
      escaped ? "; within \"quotes\" a backslash starts an escape, so write / instead" : ""));
}

bool Setting::flag() const {
  if (kind_ != Kind::flag) fail("true or false is needed here, without quotes");
  return integer_ != 0;
}

std::int64_t Setting::integer(std::int64_t least, std::int64_t most) const {
  if (kind_ != Kind::integer) fail("a whole number is needed here, without quotes");
  if (integer_ < least || integer_ > most) {
    fail(fmt::format("{} is out of range; it must be from {} to {}", integer_, least, most));
  }
  return integer_;
}

std::size_t Setting::choice(const std::vector<std::string>& names) const {
  const auto found = std::find(names.begin(), names.end(), to_lower(trim(text())));
  if (found == names.end())
    fail(fmt::format("unknown value '{}'; {}", text_, suggest(text_, names)));
  return static_cast<std::size_t>(found - names.begin());
}

Time Setting::time(Time least, Time most) const {
  const Time value = parsed(parse_time);
  if (value < least) fail(fmt::format("'{}' is under the least of {}", text_, to_text(least)));
  if (value > most) fail(fmt::format("'{}' is over the limit of {}", text_, to_text(most)));
  return value;
}

double Setting::number(Dimension dimension, double least, double most) const {
  const double value =
      parsed([&](std::string_view text) { return parse_quantity(text, dimension); });
  if (value < least || value > most) {
    fail(fmt::format("'{}' is out of range; it must be from {} to {}", text_,
                     format_quantity(least, dimension), format_quantity(most, dimension)));
  }
  return value;
}

}  // namespace sensorbus
