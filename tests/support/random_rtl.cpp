#include "random_rtl.h"

#include <array>

#include <fmt/core.h>

#include <sensorbus/tlm/core/random.h>

namespace sensorbus::rtl {
namespace {

// Each block has two counters. Its pin shows a comparison, and toggles at another.
class Block {
 public:
  Block(Random& random, int index) : random_(random), index_(index) {
    for (int& width : widths_) width = pick({7, 12, 16, 20, 25, 31, 32, 32, 33, 48, 64, 70});
  }

  std::string declarations() {
    std::string text;
    for (const int i : {0, 1})
      text += fmt::format("  logic [{}:0] {} = {};\n", widths_[i] - 1, name(i), number(widths_[i]));
    return text;
  }

  std::string statements() {
    std::string text = fmt::format("    {}: begin\n", index_);
    for (const int i : {0, 1}) {
      const char sign = pick({'+', '-'});
      const int step = pick({0, 1, 1, 1, 1, 2, 3, 4, 24, 256});
      text += fmt::format("      {0} <= {0} {1} {2};\n", name(i), sign, step);
      if (random_.below(3) != 0) continue;
      const std::string when = random_.below(2) == 0 ? "!line" : condition();
      text += fmt::format("      if ({}) {} <= {};\n", when, name(i), value(1));
    }
    text += fmt::format("      shown <= {};\n", condition());
    if (random_.below(2) == 0) text += fmt::format("      if ({}) flag <= !flag;\n", equality());
    return text + fmt::format("      if (was && !line) digest <= 32'({} ^ {});\n    end\n", name(0),
                              name(1));
  }

 private:
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_.below(choices.size())];
  }
  int below(int count) { return static_cast<int>(random_.below(count)); }
  std::string name(int i) const { return fmt::format("r{}_{}", index_, i); }

  // Near enough to zero, to the sign bit or to the top for a counter to get there.
  std::string number(int width) {
    const int offset = below(1 << pick({3, 10, 15, 16}));
    const char sign = pick({'+', '+', '-'});
    const int base = pick({width, width, width - 1});
    return fmt::format("{}'((80'd1 << {}) {} {})", width, base, sign, offset);
  }

  std::string value(int depth) {
    const int i = below(2);
    if (depth == 0) {
      const int low = below(std::min(widths_[i], 14));
      const int high = low + below(widths_[i] - low);
      return below(3) > 0 ? name(i) : fmt::format("{}[{}:{}]", name(i), high, low);
    }
    const std::string a = value(depth - 1);
    const std::string b = value(0);
    const std::string constant = number(widths_[i]);
    const char* form = pick({"{0}",
                             "{0}",
                             "({0} + {1})",
                             "({0} - {1})",
                             "({0} + {2})",
                             "({2} - {0})",
                             "(~{0})",
                             "(-{0})",
                             "({0} & {2})",
                             "({0} | {2})",
                             "({0} ^ {2})",
                             "({0} * {3})",
                             "({0} / {3})",
                             "({0} % {3}00)",
                             "({0} >> {3})",
                             "({0} << {3})",
                             "($signed({0}) >>> {3})",
                             "({0} > {2} ? {0} : {1})",
                             "{{16'({0}), 8'({1} >> 12)}}",
                             "40'($signed({0}))",
                             "($signed({0}) * -{3})",
                             "$countones({0} >> 12)",
                             "({0} & {1})",
                             "(^({0} >> 13))",
                             "Table[8'({0} >> 11)]"});
    return fmt::format(fmt::runtime(form), a, b, constant, 1 + below(16));
  }

  std::string equality() {
    const std::string a = value(below(2));
    return fmt::format("{} == {}", a, below(2) == 0 ? value(0) : number(widths_[below(2)]));
  }

  std::string condition() {
    const std::string a = value(below(3));
    const std::string b = below(3) == 0 ? value(0) : number(widths_[below(2)]);
    const char* order = pick({"<", "<=", ">", ">=", "==", "!="});
    if (below(3) > 0) return fmt::format("{} {} {}", a, order, b);
    return fmt::format("$signed({}) {} $signed({})", a, order, b);
  }

  Random& random_;
  int index_;
  std::array<int, 2> widths_{};
};

}  // namespace

std::string random_rtl(std::uint64_t seed, int blocks) {
  Random random(seed, "rtl");
  std::string declarations;
  std::string statements;
  for (int i = 0; i < blocks; ++i) {
    Block block(random, i);
    declarations += block.declarations();
    statements += block.statements();
  }
  return fmt::format(R"(module m(input clk, line, input [15:0] mode, output pull);
  localparam logic [255:0] Table = {{4{{64'h9E37_79B9_7F4A_7C15}}}} / 7;
  logic shown = 0, flag = 0, was = 1;
  logic [31:0] digest = 0;
{}  always @(posedge clk) begin
    was <= line;
    digest <= digest >> 1;
    case (mode)
{}    endcase
  end
  assign pull = shown ^ flag ^ digest[0];
endmodule
)",
                     declarations, statements);
}

}  // namespace sensorbus::rtl
