// The lines of a journal: a heading, then one for each point. Users keep unfinished sweeps, so a
// change here must go on reading the old form. docs/sweeps.md describes it.
#pragma once

#include "input_files.h"
#include "point.h"

namespace sensorbus::sweep {

struct Heading {
  Request request;
  std::vector<InputFile> inputs;
  Shard shard;
};

/// Why the points under `stored` are not those of `wanted`; or "".
std::string difference(const Heading& stored, const Heading& wanted);

// Each line ends with a newline.
std::string line_of(const Heading& heading);
std::string line_of(const Point& point);
constexpr std::string_view finished_line = "{\"finished\":true}\n";

/// Throws an InputError that names `file`.
Heading parse_heading(const std::string& line, const std::string& file);
/// Nothing if the line is damaged.
std::optional<Point> parse_point(const std::string& line);

}  // namespace sensorbus::sweep
