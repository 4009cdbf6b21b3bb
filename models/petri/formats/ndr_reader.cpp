// TINA's drawings: a line for each place (p), transition (t), note (n) and edge (e), and one for
// the net's name (h). Positions and anchors are passed over.
#include <fmt/core.h>

#include "readers.h"
#include "tina_lexer.h"

namespace sensorbus::petri {
namespace {

struct Line {
  std::vector<std::string> fields;
  Origin origin;

  void expect(std::size_t short_size, std::size_t long_size, std::string_view form) const {
    if (fields.size() == short_size || fields.size() == long_size) return;
    throw InputError(origin, fmt::format("expected a line of the form '{}'", form));
  }
};

std::vector<Line> lines_of(std::string_view text, const std::string& file) {
  std::vector<Line> lines;
  for (TinaLexer lexer(text, file); lexer.peek().kind != TinaLexer::Kind::end;) {
    if (lexer.peek().starts_line) lines.push_back({{}, lexer.origin()});
    std::vector<std::string>& fields = lines.back().fields;
    if (fields.empty() || !lexer.peek().attached) fields.emplace_back();
    fields.back() += lexer.take().text;
  }
  return lines;
}

class Drawing {
 public:
  explicit Drawing(NetBuilder& net) : net_(net) {}

  void read(const std::vector<Line>& lines) {
    for (const Line& line : lines) {
      const std::string& kind = line.fields.front();
      if (kind == "p") {
        place(line);
      } else if (kind == "t") {
        transition(line);
      } else if (kind == "n") {
        line.expect(6, 6, "n X Y NAME 0|1 TEXT");
        net_.note({line.fields[3], line.fields[5], line.origin});
      } else if (kind == "h") {
        if (line.fields.size() > 1) net_.name(line.fields[1]);
      } else if (kind != "e") {
        throw InputError(line.origin,
                         fmt::format("unknown line '{}'; expected p, t, e, n or h", kind));
      }
    }
    for (const Line& line : lines) {
      if (line.fields.front() == "e") edge(line);
    }
  }

 private:
  struct Node {
    bool is_place;
    std::size_t id;
  };

  void declare(const Line& line, Node node) {
    if (nodes_.emplace(line.fields[3], node).second) return;
    throw InputError(line.origin, fmt::format("'{}' is drawn twice", line.fields[3]));
  }

  void place(const Line& line) {
    line.expect(6, 8, "p X Y NAME MARKING ANCHOR [LABEL ANCHOR]");
    const PlaceId p = net_.place(line.fields[3], line.origin);
    declare(line, {true, p});
    net_.mark(p, whole_number(line.fields[4], "a marking", line.origin), line.origin);
    if (line.fields.size() == 8) net_.label_place(p, line.fields[6]);
  }

  void transition(const Line& line) {
    line.expect(7, 10, "t X Y NAME [ANCHOR] LOWER UPPER ANCHOR [LABEL ANCHOR]");
    const TransitionId t = net_.transition(line.fields[3], line.origin);
    declare(line, {false, t});
    const bool labelled = line.fields.size() == 10;
    if (labelled) net_.label_transition(t, line.fields[8]);
    // A minus sign marks an open bound.
    const std::string_view lower = line.fields[labelled ? 5 : 4];
    const std::string_view upper = line.fields[labelled ? 6 : 5];
    Interval interval{.lower_open = lower.starts_with('-')};
    interval.lower =
        whole_number(lower.substr(interval.lower_open ? 1 : 0), "a lower bound", line.origin);
    if (upper != "w" && upper != "-w") {
      interval.upper_open = upper.starts_with('-');
      interval.upper = whole_number(upper.substr(interval.upper_open ? 1 : 0),
                                    "an upper bound or w", line.origin);
    }
    net_.narrow(t, interval, line.origin);
  }

  Node node(const std::string& name, const Origin& origin) const {
    const auto entry = nodes_.find(name);
    if (entry != nodes_.end()) return entry->second;
    throw InputError(origin, fmt::format("this edge names '{}', which is not drawn", name));
  }

  void edge(const Line& line) {
    line.expect(5, 9, "e FROM [ANGLE RADIUS] TO [ANGLE RADIUS] WEIGHT ANCHOR");
    const bool curved = line.fields.size() == 9;
    const std::string& target = line.fields[curved ? 4 : 2];
    const Node from = node(line.fields[1], line.origin);
    const Node to = node(target, line.origin);
    if (from.is_place && to.is_place) throw InputError(line.origin, "this edge joins two places");
    if (!from.is_place && !to.is_place) return net_.priority(line.fields[1], target, line.origin);

    std::string_view weight = line.fields[curved ? 7 : 3];
    std::optional<ArcKind> test;
    for (const auto& [sign, kind] : test_arc_signs) {
      if (test || !weight.starts_with(sign)) continue;
      test = kind;
      weight.remove_prefix(sign.size());
    }
    net_.arc(from.is_place ? to.id : from.id, from.is_place ? from.id : to.id, from.is_place, test,
             whole_number(weight, "a weight", line.origin), line.origin);
  }

  NetBuilder& net_;
  std::unordered_map<std::string, Node> nodes_;
};

}  // namespace

void read_ndr(std::string_view text, const std::string& file, NetBuilder& net) {
  Drawing(net).read(lines_of(text, file));
}

}  // namespace sensorbus::petri
