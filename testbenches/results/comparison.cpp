#include "comparison.h"

#include <filesystem>

#include <fmt/core.h>

#include <sensorbus/tlm/core/spelled_number.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/core/text_stream.h>

namespace sensorbus {
namespace {

constexpr std::size_t most_listed = 100;

// By value, so that neither the spelling nor the order of the options matters.
std::string key_of(const Json& entry, const std::string& scenario) {
  std::vector<std::string> parts = {std::filesystem::path(scenario).lexically_normal(),
                                    entry.value("path", ""), entry.value("seed", Json()).dump()};
  for (const auto& [path, value] : entry.at("set").items()) {
    parts.push_back(value.is_number() ? fmt::format("{}={:.10g}", path, value.get<double>())
                                      : path + "=" + value.dump());
  }
  std::sort(parts.begin() + 3, parts.end());
  return join(parts, "\n");
}

}  // namespace

Comparison::Entry Comparison::entry_of_sweep(const Json& json) {
  Entry entry{json.at("label"), json.at("verdict") == "pass" ? "" : json.at("cause")};
  if (!json.contains("last_pass")) {
    entry.errors = json.value("errors", std::vector<std::string>());
    if (entry.errors.empty() && !entry.cause.empty()) entry.errors = {entry.cause};
    for (const auto& [name, margin] : json.at("margins").items())
      entry.margins.emplace_back(name, margin);
  } else if (!json["last_pass"].is_null()) {
    entry.margins.emplace_back("most " + text_of(json.at("path")),
                               json.at("passing").at(0).at("to"));
    entry.margins.emplace_back("least " + text_of(json.at("path")),
                               json.at("passing").at(0).at("from"));
    entry.is_limit = true;
  }
  return entry;
}

// Each rule on each bus, or each test; and one entry for all margins.
std::vector<Comparison::Entry> Comparison::entries_of(const Json& result) {
  std::vector<Entry> entries(1);
  const Json margins = result.value("margins", Json::object());
  for (const auto& [name, margin] : margins.items())
    entries.front().margins.emplace_back(name, margin.at("margin"));
  for (const Json& test : result.value("tests", Json::array()))
    entries.push_back({test.at("name"), test.at("verdict") == "pass" ? "" : test.at("message")});
  const auto add_rules = [&](const std::string& bus, const Json& holder) {
    for (const auto& [rule, tally] : holder.at("rules").items()) {
      Entry& entry = entries.emplace_back(Entry{fmt::format("{} on {}", rule, bus)});
      for (const Json& seen : result.at("violations")) {
        if (seen.at("bus") == bus && seen.at("rule") == rule && seen.at("severity") == "error" &&
            !seen.value("expected", false) && entry.cause.empty())
          entry.cause = seen.at("message");
      }
    }
  };
  for (const char* kind : {"onewire", "can"}) {
    const Json buses = result.value(kind, Json::object());
    for (const auto& [name, bus] : buses.items()) add_rules(name, bus);
  }
  if (result.contains("expect")) add_rules("expect", result["expect"]);
  return entries;
}

Comparison::Comparison(const std::string& path, const std::string& command)
    : file_(std::filesystem::is_directory(path) ? path + "/result.json" : path) {
  try {
    read(command);
  } catch (const Json::exception& error) {
    throw InputError({file_}, fmt::format("this is not a whole result.json of sensorbus ({})",
                                          split(error.what(), "]").back()));
  }
}

// A sweep's points are taken one by one, for there may be a million.
void Comparison::read(const std::string& command) {
  TextStream text(file_, {"--baseline"});
  std::istream file(&text);
  std::string list;
  const Json rest = Json::parse(file, [&](int depth, Json::parse_event_t event, Json& value) {
    if (depth > 32)
      throw InputError(
          {file_},
          "this is not a result.json of sensorbus: it is nested over the limit of 32 levels");
    if (depth == 1 && event == Json::parse_event_t::key) list = value;
    if (depth != 2 || event != Json::parse_event_t::object_end) return true;
    if (list != "points" && list != "limits") return true;
    const std::string scenario = value.at("scenario");
    if (std::ranges::find(scenarios_, scenario) == scenarios_.end()) scenarios_.push_back(scenario);
    // The points of a search depend on where its limit lies, so only limits are compared.
    if (!value.value("probe", false)) before_[key_of(value, scenario)] = entry_of_sweep(value);
    return false;
  });
  if (rest.at("schema") != 1)
    throw InputError({file_}, "this result is from a later sensorbus; this one reads schema 1");
  const std::string earlier = rest.at("command") == "merge" ? "sweep" : rest.at("command");
  if (earlier != command) {
    throw InputError({file_}, fmt::format("this is a result of {}; one of {} is needed to compare",
                                          earlier, command));
  }
  if (command == "sweep") return;
  for (Entry& entry : entries_of(rest)) before_[entry.label] = entry;
}

void Comparison::add_result(const Json& result) {
  Units units;
  for (const auto& [name, margin] : result.at("margins").items()) units[name] = margin.at("unit");
  for (const Entry& entry : entries_of(result)) compare(entry.label, entry, units);
}

Comparison::Change Comparison::add_sweep_entry(const Json& entry, const Units& units,
                                               bool one_scenario) {
  const bool any_name = one_scenario && scenarios_.size() == 1;
  return compare(key_of(entry, any_name ? scenarios_.front() : text_of(entry.at("scenario"))),
                 entry_of_sweep(entry), units);
}

Comparison::Change Comparison::compare(const std::string& key, const Entry& now,
                                       const Units& units) {
  const auto note_failure = [&](const std::string& cause) {
    if (++newly_failing_ <= most_listed)
      first_failing_.push_back({{"what", now.label}, {"cause", cause}});
  };
  const auto found = before_.find(key);
  ++(found == before_.end() ? unmatched_ : matched_);
  if (found == before_.end()) {
    if (!now.cause.empty()) note_failure(now.cause + " (not in the baseline)");
    return Change::other;
  }
  const Entry& before = found->second;
  std::vector<std::string> new_errors;
  std::ranges::set_difference(now.errors, before.errors, std::back_inserter(new_errors));
  newly_passing_ += now.cause.empty() && !before.cause.empty() ? 1 : 0;
  Change change = Change::other;
  if (!now.cause.empty() && before.cause.empty()) {
    note_failure(now.cause);
  } else if (!new_errors.empty()) {
    note_failure("it failed before, but not with " + first_few(new_errors));
  } else if (!now.cause.empty()) {
    change = Change::known_failure;
  }
  for (const auto& [name, margin] : now.margins) {
    for (const auto& [old_name, old] : before.margins) {
      const double loss = now.is_limit && name.starts_with("least ") ? margin - old : old - margin;
      if (old_name != name || loss <= (now.is_limit ? 0 : units.at(name) == "V" ? 1e-3 : 0.9e-9))
        continue;
      Shrunk& shrunk = shrunk_[name];
      if (loss > std::abs(shrunk.before - shrunk.now))
        shrunk = {units.at(name), now.label, old, margin, shrunk.count};
      ++shrunk.count;
      if (now.is_limit) change = Change::limit_shrank;
    }
  }
  return change;
}

Json Comparison::json() const {
  Json shrunk = Json::array();
  for (const auto& [name, margin] : shrunk_) {
    shrunk.push_back({{"name", name},
                      {"unit", margin.unit},
                      {"before", margin.before},
                      {"now", margin.now},
                      {"where", margin.where},
                      {"count", margin.count}});
  }
  return {{"baseline", file_},
          {"matched", matched_},
          {"only_now", unmatched_},
          {"only_before", before_.size() - std::min<std::uint64_t>(matched_, before_.size())},
          {"newly_passing_count", newly_passing_},
          {"newly_failing_count", newly_failing_},
          {"newly_failing", first_failing_},
          {"shrunk", shrunk}};
}

std::string comparison_headline(const Json& comparison) {
  if (comparison["matched"] == 0) return "nothing in it has the same values as anything here";
  const auto count = [&](const char* key) { return comparison[key].get<std::uint64_t>(); };
  std::string text =
      fmt::format("{} newly failing, {} newly passing, {} shrank", count("newly_failing_count"),
                  count("newly_passing_count"), counted(comparison["shrunk"].size(), "margin"));
  if (count("only_now") > 0) text += fmt::format("; {} not in it", count("only_now"));
  if (count("only_before") > 0) text += fmt::format("; {} only in it", count("only_before"));
  return text;
}

std::string comparison_summary(const Json& comparison) {
  std::string text = fmt::format("against {}: {}\n", text_of(comparison["baseline"]),
                                 comparison_headline(comparison));
  const Json& failing = comparison["newly_failing"];
  for (std::size_t i = 0; i < std::min<std::size_t>(failing.size(), 10); ++i) {
    text += fmt::format("  newly fails  {}: {}\n", text_of(failing[i]["what"]),
                        text_of(failing[i]["cause"]));
  }
  for (const Json& margin : comparison["shrunk"]) {
    const std::string where = margin["where"];
    text += fmt::format(
        "  shrank       {}: from {} to {}{}\n", text_of(margin["name"]),
        figure_text(margin["before"], text_of(margin["unit"])),
        figure_text(margin["now"], text_of(margin["unit"])),
        where.empty()
            ? ""
            : fmt::format(" at {}", where) +
                  (margin["count"] > 1 ? fmt::format(", the worst of {}", margin["count"].dump())
                                       : ""));
  }
  return printable(text);
}

}  // namespace sensorbus
