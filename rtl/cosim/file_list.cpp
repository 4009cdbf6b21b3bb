#include "file_list.h"

#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::rtl {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

constexpr int most_nesting = 16;
constexpr int most_lists = 1000;
constexpr std::size_t most_mib = 4;

bool is_there(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

// As for Verilator, `//` starts a comment only where a word could start, so that a//b is a path.
std::string without_comments(std::string_view line, bool& in_block) {
  std::string kept;
  if (!in_block && line.starts_with('#')) return kept;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const std::string_view pair = line.substr(at, 2);
    if (pair == (in_block ? "*/" : "/*")) {
      in_block = !in_block;
      kept += ' ';
      ++at;
    } else if (!in_block) {
      if (pair == "//" && (kept.empty() || kept.back() == ' ' || kept.back() == '\t')) break;
      kept += line[at];
    }
  }
  return kept;
}

// Quotes group a word and are dropped, but '"a b"' keeps the inner ones. A backslash escapes only
// a quote, a space or another backslash; before anything else it parts folders.
Words words_of(std::string_view line) {
  Words all(1);
  char quote = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char c = line[at];
    const char next = at + 1 < line.size() ? line[at + 1] : '\n';
    if (c == '\\' && std::string_view("\"' \\").find(next) != std::string_view::npos) {
      all.back() += line[++at];
    } else if (quote != 0 ? c == quote : c == '"' || (c == '\'' && next == '"')) {
      quote = quote != 0 ? '\0' : c;
    } else if (quote == 0 && (c == ' ' || c == '\t')) {
      all.emplace_back();
    } else {
      all.back() += c;
    }
  }
  std::erase(all, "");
  return all;
}

// $NAME, ${NAME} and $(NAME). One that is not set stays as it is.
std::string with_variables(std::string_view word) {
  std::string text;
  for (std::size_t dollar = 0; (dollar = word.find('$')) != std::string_view::npos;) {
    text += word.substr(0, dollar);
    word.remove_prefix(dollar);
    const std::size_t start = word.starts_with("${") || word.starts_with("$(") ? 2 : 1;
    std::size_t end = start;
    while (end < word.size() &&
           (std::isalnum(static_cast<unsigned char>(word[end])) != 0 || word[end] == '_'))
      ++end;
    const char* value = std::getenv(std::string(word.substr(start, end - start)).c_str());
    const std::string_view whole = word.substr(0, end + start - 1);
    text += value != nullptr ? value : whole;
    word.remove_prefix(whole.size());
  }
  return text.append(word);
}

bool looks_like_source(const std::string& word) {
  const std::string extension = to_lower(fs::path(word).extension().string());
  return extension == ".v" || extension == ".sv" || extension == ".vh" || extension == ".svh";
}

class ListReader {
 public:
  explicit ListReader(const std::string& folder) : folder_(folder + "/") {}

  // Paths start from the folder of `holder`.
  void read(const std::string& path, const std::string& holder, const Origin& named_at, int depth) {
    if (depth > most_nesting) {
      throw InputError(named_at, fmt::format("file lists are nested over the limit of {} levels; "
                                             "does one name itself?",
                                             most_nesting));
    }
    if (++lists_ > most_lists)
      throw InputError(named_at,
                       fmt::format("this is over the limit of {} file lists", most_lists));
    Place place{{path}, holder, depth};
    bool in_block = false;
    for (const std::string& line : split(read_text(path, named_at, most_mib), "\n")) {
      ++place.origin.line;
      const std::string plain = replace_all(without_comments(line, in_block), "\u00A0", " ");
      for (const std::string& word : arguments_in(trim(plain), place)) add(word, place);
    }
    if (!place.option.empty()) throw InputError({path}, place.option + " at its end needs a path");
  }

  std::vector<ListedArgument> arguments;

 private:
  struct Place {
    Origin origin;
    std::string holder;
    int depth;
    std::string option;  // that waits for its path

    std::string path(std::string_view word) const {
      return resolve_path(with_variables(word), holder);
    }
  };

  static bool takes_path(std::string_view word) {
    return word == "-f" || word == "-F" || word == "-v" || word == "-y";
  }

  // A line that is one existing path, perhaps after its option, is not cut at the spaces.
  static Words arguments_in(std::string_view line, const Place& place) {
    const bool parted = line.size() > 2 && takes_path(trim(line.substr(0, 3)));
    const std::size_t option = line.starts_with("+incdir+")       ? 8
                               : parted || line.starts_with("-I") ? 2
                                                                  : 0;
    const std::string rest(trim(line.substr(option)));
    if (rest.empty() || !is_there(place.path(rest))) return words_of(line);
    const std::string first(line.substr(0, option));
    return parted ? Words{first, rest} : Words{first + rest};
  }

  void add(const std::string& word, Place& place) {
    const std::string option = std::exchange(place.option, takes_path(word) ? word : "");
    if (option == "-f" || option == "-F") {
      const std::string list = place.path(word);
      read(list, option == "-F" ? list : folder_, place.origin, place.depth + 1);
    } else if (!option.empty()) {
      arguments.insert(arguments.end(), {{option}, {place.path(word), option == "-v"}});
    } else if (word.starts_with("+incdir+")) {
      // The plus signs of a folder above the list would part an +incdir+.
      for (const std::string& each : words(word.substr(8), "+"))
        arguments.push_back({"-I" + place.path(each)});
    } else if (word.starts_with("-I")) {
      arguments.push_back({"-I" + place.path(word.substr(2))});
    } else if (!word.starts_with('-') && !word.starts_with('+')) {
      add_bare(word, place);
    } else if (place.option.empty()) {
      arguments.push_back({word});
    }
  }

  // A source, or the value of an option.
  void add_bare(const std::string& word, const Place& place) {
    const std::string path = place.path(word);
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored)) return arguments.push_back({path, true});
    // For one in a nested -f, Verilator searches the include folders too.
    if (looks_like_source(word) && place.holder != folder_)
      throw InputError(place.origin, fmt::format("there is no file '{}'", path));
    arguments.push_back({word});
  }

  std::string folder_;
  int lists_ = 0;
};

}  // namespace

std::vector<ListedArgument> read_file_list(const std::string& path, const std::string& folder) {
  ListReader reader(folder);
  reader.read(path, path, {}, 1);
  return std::move(reader.arguments);
}

}  // namespace sensorbus::rtl
