// A chart as plain data. report.js hands it to Chart.js.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace sensorbus::report {

enum class Tone { plain, good, warn, bad, muted };

struct Chart {
  struct Axis {
    std::string name;
    std::string unit;  ///< as `figure_text` takes it
  };

  struct Series {
    enum class Style { curve, line, steps, dots, crosses, bars };

    std::string name;
    Style style = Style::curve;  ///< a curve marks its points, and a line does not
    /// With `rows`, there is one for each row: a bar's two ends, or twice the place of a mark.
    std::vector<std::pair<double, double>> points;
    Tone tone = Tone::plain;  ///< plain: the next colour
  };

  /// A dashed line with a caption.
  struct Guide {
    std::string name;
    double value = 0;
    bool upright = false;
  };

  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Guide> guides;
  std::vector<std::string> rows;  ///< names down the side, in place of a y axis
  bool wide = false;
};

}  // namespace sensorbus::report
