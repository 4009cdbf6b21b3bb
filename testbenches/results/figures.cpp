#include "figures.h"

#include <span>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus {
namespace {

using Keys = std::span<const std::string>;

std::string unit_of(const std::string& key, const Json& holder) {
  if (key == "bitrate" || key.ends_with("bits_per_s")) return "bit/s";
  if (key.ends_with("_per_s")) return "Hz";
  for (const char* share : {"load", "utilisation", "fairness", "sample_point", "clock_tolerance"}) {
    if (key == share) return "1";
  }
  for (const auto& [suffix, unit] : {std::pair{"_s", "s"}, {"_v", "V"}, {"_a", "A"}, {"_m", "m"}}) {
    if (key.ends_with(suffix)) return unit;
  }
  const bool measured = key == "worst" || key == "limit" || key == "margin" || key == "value" ||
                        key == "truth" || key == "least" || key == "most" || key == "last";
  return measured && holder.is_object() ? holder.value("unit", "") : "";
}

std::string name_of(const Json& item) {
  return item.is_object() ? item.value("name", item.value("device", "")) : "";
}

// How many keys spell this name, which may hold dots itself; or 0.
std::size_t keys_in(const std::string& name, Keys keys) {
  const std::vector<std::string> parts = split(name, ".");
  const auto fits = [](const std::string& part, const std::string& key) {
    return key == part || key == "*";
  };
  return parts.size() <= keys.size() && std::ranges::equal(parts, keys.first(parts.size()), fits)
             ? parts.size()
             : 0;
}

// How many items a long run left out of this list.
std::uint64_t left_out_of(const std::string& list, const Json& holder) {
  return holder.is_object() ? holder.value(list + "_left_out", std::uint64_t{0}) : 0;
}

void descend(const Json& at, const std::string& path, Keys keys, Lookup& lookup) {
  std::vector<std::string> names;
  bool went_on = false;
  std::size_t index = 0;
  for (auto part = at.begin(); at.is_structured() && part != at.end(); ++part, ++index) {
    const std::string own = at.is_object() ? part.key() : name_of(*part);
    const std::string number = at.is_object() ? "" : std::to_string(index);
    const bool last = at.is_array() && index + 1 == at.size() && keys.front() == "last";
    const bool by_place = keys.front() == "*" || keys.front() == number || last;
    const std::size_t used = by_place ? 1 : keys_in(own, keys);
    if (std::ranges::find(names, own) == names.end() && !own.empty() && names.size() < 100)
      names.push_back(own);
    if (used == 0) continue;
    went_on = true;
    const std::string longer = (path.empty() ? "" : path + ".") + (own.empty() ? number : own);
    const std::uint64_t left_out = part->is_array() ? left_out_of(own, at) : 0;
    if (used < keys.size() && left_out > 0 && !parse_unsigned(keys[used])) {
      lookup.cut_short = true;
      lookup.why_none = fmt::format(
          "{} lists only the first {} of {}{}", longer, part->size(), part->size() + left_out,
          at.contains("devices") && own == "readings"
              ? "; devices.NAME.readings has the count, least, most and last of all"
              : "");
    } else if (used < keys.size()) {
      descend(*part, longer, keys.subspan(used), lookup);
    } else if (part->is_object()) {
      lookup.why_none = fmt::format(
          "{} is a table, not a figure{}", longer,
          part->empty() ? ""
                        : fmt::format("; add one of its keys, such as .{}",
                                      part->contains("margin") ? "margin" : part->begin().key()));
    } else {
      lookup.found.push_back({longer, part->is_structured() ? Json(part->size() + left_out) : *part,
                              unit_of(own, at)});
    }
  }
  if (went_on || !lookup.why_none.empty()) return;
  lookup.why_none =
      fmt::format("{} has no '{}'{}", path.empty() ? "the result" : path, keys.front(),
                  names.empty() ? "" : "; " + suggest(keys.front(), names));
}

}  // namespace

Lookup look_up(const Json& result, const std::string& path) {
  Lookup lookup;
  descend(result, "", split(replace_all(path, "\"", ""), "."), lookup);
  if (lookup.cut_short) lookup.found.clear();
  return lookup;
}

}  // namespace sensorbus
