#include "setting_path.h"

#include <fmt/core.h>

#include "text.h"

namespace sensorbus {

PathAndValue split_assignment(std::string_view text, const Origin& origin,
                              std::string_view example) {
  Keys keys(1);
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') {
      quoted = !quoted;
    } else if (quoted || (text[i] != '.' && text[i] != '=')) {
      keys.back() += text[i];
    } else {
      keys.back() = std::string(trim(keys.back()));
      if (keys.back().empty()) break;
      if (text[i] == '=') return {keys, trim(text.substr(i + 1))};
      keys.emplace_back();
    }
  }
  throw InputError(origin, fmt::format("PATH=VALUE is needed, as in '{}'", example));
}

std::string path_text(const Keys& keys) {
  Keys spelled = keys;
  for (std::string& key : spelled) {
    if (key.find_first_of(".=") != std::string::npos) key = fmt::format("\"{}\"", key);
  }
  return join(spelled, ".");
}

const Setting* find_at(const Setting& root, const Keys& keys) {
  const Setting* at = &root;
  for (const std::string& key : keys) at = at != nullptr ? at->part(key) : nullptr;
  return at;
}

std::vector<Keys> expand(const Setting& root, const Keys& keys, const Origin& origin) {
  std::vector<Keys> paths(1);
  for (const std::string& key : keys) {
    if (key != "*") {
      for (Keys& path : paths) path.push_back(key);
      continue;
    }
    std::vector<Keys> longer;
    for (const Keys& path : paths) {
      const Setting* at = find_at(root, path);
      const auto add = [&](const std::string& name) { longer.emplace_back(path).push_back(name); };
      if (at != nullptr && at->kind() == Setting::Kind::table) {
        for (const Setting& entry : at->entries()) add(entry.key());
      } else if (at != nullptr && at->kind() == Setting::Kind::list) {
        for (std::size_t i = 0; at->part(std::to_string(i)) != nullptr; ++i) add(std::to_string(i));
      }
    }
    if (longer.empty()) {
      throw InputError(origin, fmt::format("{} has nothing under '{}' for * to stand for",
                                           root.origin().source, path_text(paths.front())));
    }
    paths = std::move(longer);
  }
  return paths;
}

}  // namespace sensorbus
