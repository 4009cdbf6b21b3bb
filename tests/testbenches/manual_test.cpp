// Runs what the README and the manual show. Each page has a folder with the examples in it.
//
// A fenced block with a file's name after its language is saved under that name. One of `toml` with
// no name is a scenario that must pass. One of `sh` or `console` is run, and exactly those commands
// that say "# fails" must end with status 1. Indented blocks are synopses, and are not run.
#include <filesystem>
#include <regex>

#include <sensorbus/tlm/core/text.h>

#include "support/sweeps.h"

namespace sensorbus::manual_test {
namespace {

namespace fs = std::filesystem;

struct Block {
  Words heading;
  std::string text;
};

std::vector<Block> blocks_of(const std::string& page) {
  std::vector<Block> blocks;
  for (std::size_t at = 0; (at = page.find("\n```", at)) != std::string::npos;) {
    const std::size_t start = page.find('\n', at + 1) + 1;
    const std::size_t end = page.find("\n```", start - 1);
    blocks.push_back(
        {words(page.substr(at + 4, start - at - 5)), page.substr(start, end + 1 - start)});
    at = end + 4;
  }
  return blocks;
}

Words pages() {
  Words all = {"README.md"};
  for (const fs::directory_entry& entry : fs::directory_iterator(source("docs"))) {
    const fs::path& page = entry.path();
    if (page.extension() == ".md") all.push_back("docs/" + page.filename().string());
  }
  std::ranges::sort(all);
  return all;
}

void run_commands(const SweepPlace& here, const Block& block) {
  std::string script;
  std::string expected;
  for (std::string line : split(block.text, "\n")) {
    if (block.heading[0] == "console" && !line.starts_with("$ ")) continue;
    line.erase(0, line.starts_with("$ ") ? 2 : 0);
    // These build and install the program itself.
    if (line.starts_with("scripts/") || line.starts_with("cmake ") || line.starts_with("cpack "))
      continue;
    script += line + "\n";
    if (line.find("# fails") != std::string::npos) expected += "1\n";
  }
  const ProgramOutcome outcome =
      here.shell("PATH=$PWD/build:$PATH; : >statuses; trap 'echo $? >>statuses' ERR\n" + script);
  EXPECT_EQ(read_file(here.file("statuses")), expected) << script << outcome.output;
}

class Manual : public testing::TestWithParam<std::string> {};

TEST_P(Manual, ShowsWhatWorks) {
  if (GetParam() == "docs/tutorial.md") GTEST_SKIP() << "validate_cli_test.cpp follows this page";
  const SweepPlace here;
  ASSERT_EQ(
      here.shell(
              R"(rm hall.toml; mkdir build; ln -s "$0" build/sensorbus; ln -s "$1"/{testbenches,rtl} .
                          cp "$1"/testbenches/examples/{sweeps,nets}/* .)",
              {SENSORBUS_SOURCE})
          .status,
      0);
  for (const Block& block : blocks_of(read_file(source(GetParam())))) {
    ASSERT_THAT(block.heading, Not(IsEmpty())) << "a block needs its language:\n" << block.text;
    const std::string& language = block.heading[0];
    if (block.heading.size() > 1) {
      here.add(block.heading[1], block.text);
    } else if (language == "toml") {
      here.add("shown.toml", block.text);
      run_commands(here, {{"sh"}, "sensorbus run shown.toml --no-report"});
    } else if (language == "sh" || language == "console") {
      run_commands(here, block);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Slow, Manual, testing::ValuesIn(pages()), [](const auto& page) {
  return replace_all(fs::path(page.param).stem().string(), "-", "_");
});

TEST(ManualLinks, LeadSomewhere) {
  const std::regex link(R"(\]\(([^)#:]*)(#([^)]*))?\))");
  for (const std::string& page : pages()) {
    std::string text = read_file(source(page));
    for (const Block& block : blocks_of(text)) {
      if (!block.text.empty()) text = replace_all(text, block.text, "");
    }
    for (std::sregex_iterator match(text.begin(), text.end(), link), end; match != end; ++match) {
      const fs::path target = match->length(1) == 0
                                  ? fs::path(source(page))
                                  : fs::path(source(page)).parent_path() / match->str(1);
      ASSERT_TRUE(fs::exists(target)) << page << ": " << match->str();
      if (match->length(3) == 0) continue;
      Words anchors;
      for (const std::string& line : split(read_file(target), "\n")) {
        if (!line.starts_with('#')) continue;
        std::string anchor = replace_all(to_lower(trim(line.substr(line.find(' ') + 1))), " ", "-");
        std::erase_if(anchor, [](char c) {
          return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-' && c != '_';
        });
        anchors.push_back(anchor);
      }
      EXPECT_THAT(anchors, Contains(match->str(3))) << page << ": " << match->str();
    }
  }
}

}  // namespace
}  // namespace sensorbus::manual_test
