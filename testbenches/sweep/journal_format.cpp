#include "journal_format.h"

#include <fmt/core.h>

#include <sensorbus/testbenches/results/json.h>

namespace sensorbus::sweep {
namespace {

constexpr int newest_format = 1;

// By the names of the options.
Json options_of(const Request& request) {
  return {{"set", request.set},
          {"vary", request.vary},
          {"limit", request.limit ? Json(*request.limit) : Json()},
          {"tolerance", request.tolerance},
          {"draws", request.draws},
          {"min-yield", request.min_yield ? Json(*request.min_yield) : Json()},
          {"seeds", request.seeds},
          {"record", request.record}};
}

template <class T>
std::optional<T> unless_null(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<T>());
}

// The library would cut 1.5 to 1, and overflow on 1e74. As a null, it is refused like any other
// type.
std::uint64_t whole(const Json& json) {
  return (json.is_number_unsigned() ? json : Json()).get<std::uint64_t>();
}

std::string quoted(const std::string& text) {
  const bool plain = std::ranges::all_of(
      text, [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; });
  return plain ? '"' + text + '"' : json_line(text);
}

std::string list_of(const std::vector<Figure>& figures) {
  std::string text;
  for (const Figure& figure : figures) {
    if (!std::isfinite(figure.value)) continue;
    text += fmt::format("{}[{},{},{}]", text.empty() ? "" : ",", quoted(figure.name),
                        quoted(figure.unit), figure.value);
  }
  return text;
}

std::vector<Figure> figures_in(const Json& list) {
  std::vector<Figure> figures;
  for (const Json& each : list) figures.push_back({each.at(0), each.at(1), each.at(2)});
  return figures;
}

}  // namespace

std::string difference(const Heading& stored, const Heading& wanted) {
  const Json old_options = options_of(stored.request);
  const Json new_options = options_of(wanted.request);
  for (const auto& [name, value] : old_options.items()) {
    if (value == new_options[name]) continue;
    return value.empty() ? fmt::format("it had no --{}", name)
                         : fmt::format("its --{} was {}", name, json_line(value));
  }
  if (stored.request.scenarios.size() != wanted.request.scenarios.size())
    return "its scenarios were " + json_line(stored.request.scenarios);
  const auto [old_file, new_file] = std::ranges::mismatch(
      stored.inputs, wanted.inputs, {}, &InputFile::fingerprint, &InputFile::fingerprint);
  if (new_file != wanted.inputs.end()) return fmt::format("'{}' has changed", new_file->path);
  return old_file != stored.inputs.end() ? fmt::format("it read '{}' too", old_file->path) : "";
}

std::string line_of(const Heading& heading) {
  Json json = {{"format", newest_format},
               {"shard", {heading.shard.index, heading.shard.count}},
               {"scenarios", heading.request.scenarios},
               {"options", options_of(heading.request)}};
  for (const InputFile& file : heading.inputs)
    json["inputs"].push_back({file.path, file.fingerprint});
  return json_line(json) + "\n";
}

// Written by hand: in a fresh fork, the JSON library's pages cost more than an empty simulation.
std::string line_of(const Point& point) {
  std::string set;
  for (const Assignment& each : point.set)
    set += fmt::format("{}[{},{}]", set.empty() ? "" : ",", quoted(each.path),
                       quoted(each.value.text));
  std::string errors;
  for (const std::string& error : point.errors)
    errors += (errors.empty() ? "" : ",") + quoted(error);
  return fmt::format(
      R"({{"at":[{},{},{}],"set":[{}],"seed":{},"outcome":"{}","cause":{},"message":{},)"
      R"("errors":[{}],"edges":{},"warnings":{},"margins":[{}],"figures":[{}]}})"
      "\n",
      point.id.cell, point.id.step, point.id.trial, set, point.seed,
      outcome_names[static_cast<int>(point.outcome)], quoted(point.cause), quoted(point.message),
      errors, point.has_edges, point.warnings, list_of(point.margins), list_of(point.figures));
}

Heading parse_heading(const std::string& line, const std::string& file) {
  try {
    const Json json = Json::parse(line);
    if (json.at("format") > newest_format) {
      throw InputError({file},
                       fmt::format("this sweep needs a later sensorbus; this one reads format {}",
                                   newest_format));
    }
    const Json& options = json.at("options");
    Heading heading{.request = {.scenarios = json.at("scenarios"),
                                .set = options.at("set"),
                                .vary = options.at("vary"),
                                .limit = unless_null<std::string>(options.at("limit")),
                                .tolerance = options.at("tolerance"),
                                .draws = whole(options.at("draws")),
                                .min_yield = unless_null<double>(options.at("min-yield")),
                                .seeds = whole(options.at("seeds")),
                                .record = options.at("record")},
                    .shard = {whole(json.at("shard").at(0)), whole(json.at("shard").at(1))}};
    for (const Json& input : json.at("inputs"))
      heading.inputs.push_back({input.at(0), input.at(1)});
    if (heading.shard.index < heading.shard.count) return heading;
  } catch (const Json::exception&) {
  }
  throw InputError({file, 1}, "this is not the start of a sweep's journal");
}

std::optional<Point> parse_point(const std::string& line) {
  try {
    const Json json = Json::parse(line);
    const auto* outcome = std::ranges::find(outcome_names, json.at("outcome").get<std::string>());
    if (outcome == outcome_names.end()) return std::nullopt;
    const Json& at = json.at("at");
    Point point{.id = {whole(at.at(0)), whole(at.at(1)), whole(at.at(2))},
                .seed = whole(json.at("seed")),
                .outcome = static_cast<Outcome>(outcome - outcome_names.begin()),
                .cause = json.at("cause"),
                .message = json.at("message"),
                .errors = json.at("errors"),
                .has_edges = json.at("edges"),
                .warnings = whole(json.at("warnings")),
                .margins = figures_in(json.at("margins")),
                .figures = figures_in(json.at("figures"))};
    for (const Json& each : json.at("set")) point.set.push_back({each.at(0), Value(each.at(1))});
    return point;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

}  // namespace sensorbus::sweep
