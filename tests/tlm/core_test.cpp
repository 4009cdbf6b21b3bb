#include <csignal>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/isolation.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/settings.h>
#include <sensorbus/tlm/core/text.h>

#include "support/support.h"

namespace sensorbus::core_test {
namespace {

TEST(Units, ReadsPrefixesAndUsualSpellings) {
  EXPECT_EQ(parse_quantity("3V3", Dimension::voltage), 3.3);
  for (const char* text : {"4.7 kohm", "4700ohm", "4k7", "4k7 ohm", "4.7k", "4700R", "4.7 k\u03A9",
                           "4,7 kOhm", "4.7e3 ohm"}) {
    EXPECT_DOUBLE_EQ(parse_quantity(text, Dimension::resistance), 4700) << text;
  }
  EXPECT_EQ(parse_time("15\u00B5s"), 15us);
  EXPECT_EQ(parse_time("93.75 ms"), 93750us);
  EXPECT_EQ(parse_time("2 min"), 120s);
  EXPECT_DOUBLE_EQ(parse_quantity("100 ft", Dimension::length), 30.48);
  EXPECT_DOUBLE_EQ(parse_quantity("\u221221,5 \u00B0C", Dimension::temperature), -21.5);
  EXPECT_DOUBLE_EQ(parse_quantity("50 ppm", Dimension::fraction), 50e-6);
}

TEST(Units, SaysWhatIsWrong) {
  const auto error = [](const char* text) {
    return input_error([&] { parse_quantity(text, Dimension::length); });
  };
  EXPECT_THAT(error("30"), HasSubstr("has no unit"));
  EXPECT_THAT(error("30 V"), HasSubstr("is a voltage"));
  EXPECT_THAT(error("30 furlongs"), HasSubstr("unknown unit"));
  EXPECT_THAT(error("m"), HasSubstr("no number"));
  EXPECT_THAT(error("1,000 m"), HasSubstr("could mean 1000 or 1.000"));
  EXPECT_THAT(error("1e999 m"), HasSubstr("not a number"));
}

TEST(Settings, AnAssignmentNeedsNoQuotes) {
  Setting root = Setting::parse("[a]\nb = 1", "f.toml");
  root.assign("a.b=30 m");
  root.assign("a.\"x.y\"=[search, wait 1 ms]");
  root.assign("a.rom=2800000000000028");
  const Setting& a = *root.find("a");
  EXPECT_EQ(a.find("b")->text(), "30 m");
  EXPECT_EQ(a.find("x.y")->items().back().text(), "wait 1 ms");
  EXPECT_EQ(a.find("rom")->spelling(), "2800000000000028");
  EXPECT_THAT(input_error([&] { root.assign("a.b"); }), HasSubstr("PATH=VALUE"));
  EXPECT_THAT(input_error([&] { root.assign("a.b.c=1"); }), HasSubstr("not a table"));
}

TEST(InputFile, DecodesMarksUtf16Cp1252AndLineEnds) {
  const Files files;
  using namespace std::string_literals;
  for (const std::string& bytes : {"\xEF\xBB\xBF\xC2\xB5s\n"s, "\xFF\xFE\xB5\0s\0\r\0\n\0"s,
                                   "\xFE\xFF\0\xB5\0s\0\n"s, "\xB5s\r"s}) {
    EXPECT_EQ(read_text(files.add("f", bytes)), "\u00B5s\n");
  }
}

TEST(Text, AQuotedWordSurvivesTheShell) {
  const std::string word = "it's $HOME `x` \"y\" \\ *";
  EXPECT_EQ(run_program({"sh", "-c", "printf %s " + shell_quote(word)}).output, word);
}

TEST(Text, ANameCannotLeaveItsFolder) {
  EXPECT_EQ(file_name_for("../a b"), "%2E.%2Fa%20b");
}

TEST(Process, ErrorsAndCrashesCrossTheFork) {
  EXPECT_EQ(run_isolated([] { return "text"; }), "text");
  EXPECT_EQ(input_error([] { run_isolated([]() -> std::string { throw InputError("cause"); }); }),
            "cause");
  EXPECT_THROW(run_isolated([] { return std::to_string(std::raise(SIGKILL)); }), CrashError);
}

TEST(OutputFolder, LeavesOldFilesAloneUntilItPublishes) {
  const Files files;
  files.add("out/a", "old");
  {
    const OutputFolder out(files.file("out"));
    write_file(out.staged("a"), "abandoned");
  }
  EXPECT_EQ(read_file(files.file("out/a")), "old");
  const OutputFolder out(files.file("out"));
  write_file(out.staged("a"), "new");
  out.publish();
  EXPECT_EQ(read_file(files.file("out/a")), "new");
}

}  // namespace
}  // namespace sensorbus::core_test
