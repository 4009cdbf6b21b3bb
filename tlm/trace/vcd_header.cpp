#include "vcd_header.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

namespace sensorbus {
namespace {

constexpr std::size_t longest_word = 1U << 20;
constexpr std::size_t most_scopes = 256;
constexpr std::size_t longest_path = 1U << 14;
constexpr std::size_t most_listed = 40;

long double step_in_ns(const std::string& timescale, const VcdWords& words) {
  const std::size_t digits = std::min(timescale.find_first_not_of("0123456789."), timescale.size());
  double number = 0;
  const char* end = std::from_chars(timescale.data(), timescale.data() + digits, number).ptr;
  const std::string written = replace_all(to_lower(timescale.substr(digits)), "\u00B5", "u");
  long double unit = 1e9L;
  for (const std::string_view symbol : {"s", "ms", "us", "ns", "ps", "fs"}) {
    if (number > 0 && end == timescale.data() + digits && written == symbol) return number * unit;
    unit /= 1000;
  }
  words.fail(fmt::format("cannot read the timescale '{}'", timescale.substr(0, 40)));
}

// A name without the `[7:0]` or `[3]` that it may end with.
struct Indexed {
  explicit Indexed(const std::string& text) : name(text) {
    const std::size_t open = text.rfind('[');
    if (open == std::string::npos || !text.ends_with(']')) return;
    const std::vector<std::string> ends = split(text.substr(open + 1, text.size() - open - 2), ":");
    left = parse_unsigned(ends.front());
    right = parse_unsigned(ends.back());
    is_range = ends.size() > 1;
    name.erase(open);
  }

  std::string name;
  std::optional<std::uint64_t> left, right;
  bool is_range = false;
};

// Keeps only the best matches and a few names, for a design may have a million signals.
class Search {
 public:
  explicit Search(const std::string& signal) : signal_(signal), selected_(signal) {}

  // `body` is the type, the width, the code and the name.
  void offer(const std::string& scope, const std::vector<std::string>& body) {
    const std::string name = replace_all(join({body.begin() + 3, body.end()}, " "), " [", "[");
    const Indexed declared(name);
    const std::string path = scope + "." + (declared.is_range ? declared.name : name);
    const bool logic = !body[0].starts_with("real") && body[0] != "string" && body[0] != "event";
    const std::uint64_t width = logic ? parse_unsigned(body[1]).value_or(0) : 0;
    if (width == 1 && ++one_bit_count_ <= most_listed) one_bit_.push_back(path.substr(1));
    if (width > 1 && vector_.empty()) vector_ = path.substr(1);
    consider(path, signal_, {path.substr(1), {body[2]}, width});

    const std::uint64_t left = declared.is_range ? declared.left.value_or(0) : width - 1;
    const std::uint64_t right = declared.is_range ? declared.right.value_or(0) : 0;
    const std::uint64_t index = selected_.left.value_or(0);
    if (!selected_.left || selected_.is_range || width == 0 ||
        (declared.is_range && !(declared.left && declared.right)) ||
        index < std::min(left, right) || index > std::max(left, right))
      return;
    const std::uint64_t bit = std::max(index, right) - std::min(index, right);
    consider(path, selected_.name,
             {fmt::format("{}[{}]", path.substr(1), index), {body[2], bit}, 1});
  }

  VcdSignal result(const std::string& file) const {
    if (matches_.empty()) throw InputError({file}, unknown());
    std::vector<std::string> paths;
    paths.reserve(matches_.size());
    for (const Match& match : matches_) paths.push_back(match.path);
    if (paths.size() > 1)
      throw InputError({file}, fmt::format("'{}' could be {}; name one", signal_, listing(paths)));
    const Match& match = matches_.front();
    if (match.width == 1) return match.signal;
    throw InputError(
        {file}, fmt::format("'{}' is not a one-bit signal{}", signal_,
                            match.width > 1 ? "; name a bit, as in '" + signal_ + "[0]'" : ""));
  }

 private:
  struct Match {
    std::string path;
    VcdSignal signal;
    std::uint64_t width;
  };

  // The whole path beats its end, and the same case beats another: GHDL writes only lower case.
  static int rank_of(const std::string& path, const std::string& wanted) {
    if (path.size() <= wanted.size() || path[path.size() - wanted.size() - 1] != '.') return 0;
    const std::string end = path.substr(path.size() - wanted.size());
    if (to_lower(end) != to_lower(wanted)) return 0;
    return (end == wanted ? 3 : 1) + (path.size() == wanted.size() + 1 ? 1 : 0);
  }

  void consider(const std::string& path, const std::string& wanted, Match match) {
    const int rank = rank_of(path, wanted);
    if (rank == 0 || rank < rank_) return;
    if (std::exchange(rank_, rank) < rank) matches_.clear();
    const auto same_net = [&](const Match& other) {
      return other.signal.code == match.signal.code && other.signal.bit == match.signal.bit;
    };
    if (matches_.size() < most_listed && std::none_of(matches_.begin(), matches_.end(), same_net))
      matches_.push_back(std::move(match));
  }

  std::string unknown() const {
    const std::uint64_t more = one_bit_count_ - one_bit_.size();
    return fmt::format(
        "there is no signal '{}'; the one-bit signals are: {}{}{}", signal_,
        one_bit_.empty() ? "none" : join(one_bit_, ", "),
        more > 0 ? fmt::format(", and {} more", more) : "",
        vector_.empty() ? "" : "; a vector's bit is named as in '" + vector_ + "[0]'");
  }

  std::string signal_;
  Indexed selected_;
  int rank_ = 0;
  std::vector<Match> matches_;
  std::vector<std::string> one_bit_;
  std::uint64_t one_bit_count_ = 0;
  std::string vector_;  // the first, as an example
};

}  // namespace

const std::string& VcdWords::next() {
  word_.clear();
  for (int c = 0; (c = text_.sgetc()) != EOF; text_.sbumpc()) {
    if (c > ' ') {
      word_ += static_cast<char>(c);
      if (word_.size() > longest_word) fail("this word is over the limit of 1 MiB");
    } else if (!word_.empty()) {
      break;
    } else if (c == '\n') {
      ++line_;
    }
  }
  return word_;
}

std::vector<std::string> VcdWords::until_end(const std::string& keyword, std::size_t keep) {
  const long start = line_;
  std::vector<std::string> body;
  while (next() != "$end") {
    if (word_.empty()) throw InputError({path(), start}, keyword.substr(0, 40) + " has no $end");
    if (body.size() < keep) body.push_back(word_);
  }
  return body;
}

VcdSignal read_vcd_header(VcdWords& words, const std::string& signal) {
  Search search(signal);
  long double step_ns = 0;
  std::string scope;                // with a leading dot
  std::vector<std::size_t> outers;  // the lengths that it had
  for (std::string keyword; keyword != "$enddefinitions";) {
    keyword = words.next();
    if (keyword == "META") {  // sigrok-cli's "META samplerate: N"
      words.next();
      words.next();
      continue;
    }
    if (!keyword.starts_with('$')) words.fail("the header ends without $enddefinitions");
    const std::vector<std::string> body = words.until_end(keyword);
    if (keyword == "$timescale") {
      step_ns = step_in_ns(join(body, ""), words);
    } else if (keyword == "$scope") {
      outers.push_back(scope.size());
      scope += "." + (body.empty() ? "" : body.back());
      if (outers.size() > most_scopes || scope.size() > longest_path) {
        words.fail(fmt::format("scopes are nested over the limit of {} levels or {} KiB",
                               most_scopes, longest_path >> 10));
      }
    } else if (keyword == "$upscope" && !outers.empty()) {
      scope.resize(outers.back());
      outers.pop_back();
    } else if (keyword == "$var") {
      if (body.size() < 4) words.fail("$var needs a type, a width, a code and a name");
      search.offer(scope, body);
    }
  }
  if (step_ns == 0)
    throw InputError({words.path()}, "there is no $timescale, so its times have no unit");
  VcdSignal found = search.result(words.path());
  found.step_ns = step_ns;
  return found;
}

}  // namespace sensorbus
