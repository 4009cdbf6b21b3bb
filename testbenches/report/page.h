// report.html: one file that needs nothing else. Every string that a Page takes is text, and is
// never read as markup.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "chart.h"

namespace sensorbus::report {

struct Cell {
  // NOLINTNEXTLINE(google-explicit-constructor): a row reads as a list of strings
  Cell(std::string shown, Tone shade = Tone::plain, std::string more = "")
      : text(std::move(shown)), tone(shade), tip(std::move(more)) {}

  std::string text;
  Tone tone;
  std::string tip;
};

using Row = std::vector<Cell>;

class Page {
 public:
  /// `facts` is a line of small print.
  void verdict(bool passed, std::string_view subject, std::string_view reason,
               std::string_view facts);
  void section(std::string_view title, std::string_view introduction = "");
  void heading(std::string_view text);
  void paragraph(std::string_view text, Tone tone = Tone::plain);
  void command(std::string_view text);
  void table(const std::vector<std::string>& headings, const std::vector<Row>& rows);
  /// Coloured tiles, with a label over each column and before each row.
  void map(std::string_view across, const std::vector<std::string>& columns, std::string_view down,
           const std::vector<std::string>& labels, const std::vector<Row>& rows);
  void chart(const Chart& chart);
  /// A Graphviz graph.
  void drawing(const std::string& dot);
  /// What comes between these two is folded away under a caption.
  void fold(std::string_view caption, bool open = false);
  void unfold();

  /// Runs Graphviz once for all drawings. Without it, a note stands in each one's place.
  void write(const std::string& path) const;

 private:
  std::string& body() { return pieces_.back(); }

  std::string title_;
  std::vector<std::string> pieces_{1};  ///< a drawing comes between each two
  std::string graphs_;
  std::vector<std::string> charts_;
};

}  // namespace sensorbus::report
