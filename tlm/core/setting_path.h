// The PATH of `--set PATH=VALUE`: keys parted by dots, in quotes where a key holds a dot. A key of
// `*` stands for each entry that is there.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "settings.h"

namespace sensorbus {

using Keys = std::vector<std::string>;

struct PathAndValue {
  Keys keys;
  std::string_view value;
};

/// `example` is for the message, if there is no `=` or an empty key.
PathAndValue split_assignment(std::string_view text, const Origin& origin,
                              std::string_view example);
std::string path_text(const Keys& keys);

/// The paths without a `*` that this one stands for. Throws an InputError if there is none.
std::vector<Keys> expand(const Setting& root, const Keys& keys, const Origin& origin);
/// Null if nothing is there.
const Setting* find_at(const Setting& root, const Keys& keys);

}  // namespace sensorbus
