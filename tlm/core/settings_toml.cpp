// Builds Setting trees from TOML text. This is the only file that includes toml++.
#include <algorithm>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "input_file.h"
#include "setting_path.h"
#include "spelled_number.h"
#include "text.h"
#include "toml_text.h"

namespace sensorbus {

namespace {

constexpr std::size_t most_mib = 4;
constexpr std::size_t longest_path = 1000;

}  // namespace

struct TomlImport {
  std::string file;  // empty for the command line
  std::string source;

  Setting child(const Setting& parent, std::string_view key, long line) const {
    Setting setting;
    setting.key_ = key;
    setting.path_ = parent.path_.empty() ? setting.key_ : parent.path_ + "." + setting.key_;
    setting.file_ = file;
    setting.origin_ = {source, file.empty() ? 0 : line};
    if (setting.path_.size() > longest_path) {
      throw InputError(
          setting.origin_,
          fmt::format("this key, with those of its tables, is over the limit of {} bytes",
                      longest_path));
    }
    return setting;
  }

  void fill(Setting& setting, const toml::node& node, std::size_t depth = 0) const {
    using Kind = Setting::Kind;
    check_nesting(depth, setting.origin_);
    if (const toml::table* table = node.as_table()) {
      for (const auto& [key, value] : *table) {
        setting.children_.push_back(child(setting, key.str(), key.source().begin.line));
        fill(setting.children_.back(), value, depth + 1);
      }
      std::stable_sort(
          setting.children_.begin(), setting.children_.end(),
          [](const Setting& a, const Setting& b) { return a.origin_.line < b.origin_.line; });
    } else if (const toml::array* array = node.as_array()) {
      setting.kind_ = Kind::list;
      for (const toml::node& value : *array) {
        setting.children_.push_back(child({}, setting.path_, value.source().begin.line));
        fill(setting.children_.back(), value, depth + 1);
      }
    } else if (const auto* text = node.as_string()) {
      setting.kind_ = Kind::text;
      setting.text_ = text->get();
    } else if (const auto* integer = node.as_integer()) {
      setting.kind_ = Kind::integer;
      setting.integer_ = integer->get();
      setting.text_ = std::to_string(setting.integer_);
    } else if (const auto* real = node.as_floating_point()) {
      setting.kind_ = Kind::real;
      setting.text_ = fmt::format("{}", real->get());
    } else if (const auto* flag = node.as_boolean()) {
      setting.kind_ = Kind::flag;
      setting.integer_ = flag->get() ? 1 : 0;
      setting.text_ = flag->get() ? "true" : "false";
    } else {
      setting.fail("a date or a time of day has no meaning here");
    }
  }

  // What is not a TOML value is text. A number keeps its spelling, for it may be a ROM code.
  void fill_unquoted(Setting& setting, std::string_view value) const {
    // Asking toml++ would cost a sweep an exception for each point.
    const std::optional<SpelledNumber> number = read_number(value);
    if ((!number || number->unit.empty()) && fill_if_toml(setting, value)) return;
    setting.kind_ = Setting::Kind::text;
    setting.text_ = value;
  }

  bool fill_if_toml(Setting& setting, std::string_view value) const {
    try {
      const toml::table table = toml::parse(prepare_toml(fmt::format("v = {}", value), source));
      const toml::node& node = *table.get("v");
      if (table.size() != 1 || node.is_date() || node.is_time() || node.is_date_time())
        return false;
      fill(setting, node);
      if (node.is_number()) setting.text_ = value;
      return true;
    } catch (const toml::parse_error&) {
      return false;
    }
  }

  // Puts an empty setting at the path, and the tables that lead to it.
  Setting& clear(Setting& root, const Keys& keys) const {
    Setting* at = &root;
    for (const std::string& key : keys) {
      std::vector<Setting>& parts = at->children_;
      const Setting* old = at->part(key);
      if (old == nullptr && at->kind_ == Setting::Kind::list && !parts.empty()) {
        throw InputError(
            {source}, fmt::format("{} is a list, whose items are numbered from 0 to {}", at->path_,
                                  parts.size() - 1));
      }
      if (old == nullptr && at->kind_ != Setting::Kind::table)
        throw InputError({source}, fmt::format("{} is a value, not a table", at->path_));
      Setting& part = old != nullptr ? parts[old - parts.data()] : parts.emplace_back();
      if (old == nullptr || &key == &keys.back()) part = child(*at, key, 0);
      at = &part;
    }
    return *at;
  }
};

Setting Setting::load(const std::string& file, const Origin& named_at) {
  return parse(read_text(file, named_at, most_mib), file);
}

Setting Setting::parse(std::string_view toml, const std::string& file) {
  Setting root;
  root.file_ = file;
  root.origin_ = {file};
  try {
    TomlImport{file, file}.fill(root, toml::parse(prepare_toml(toml, file)));
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    const std::vector<std::string> lines = split(toml, "\n");
    std::string cause(error.description());
    if (line >= 1 && line <= lines.size()) {
      const std::string& text = lines[line - 1];
      cause += fmt::format("\n  {}{}", text.substr(0, 200), toml_advice(text));
    }
    throw InputError({file, static_cast<long>(line)}, cause);
  }
  return root;
}

void Setting::assign(std::string_view assignment, std::string_view option) {
  const TomlImport import{"", fmt::format("{} {}", option, shell_quote(assignment))};
  const auto [keys, value] =
      split_assignment(assignment, {import.source}, "onewire.hall.length=30 m");
  check_nesting(keys.size(), {import.source});
  for (const Keys& path : expand(*this, keys, {import.source}))
    import.fill_unquoted(import.clear(*this, path), value);
}

}  // namespace sensorbus
