#include <sensorbus/tlm/can/candump.h>
#include <sensorbus/tlm/can/dbc.h>
#include <sensorbus/tlm/core/input_file.h>

#include "support/support.h"

namespace sensorbus::can::can_files_test {
namespace {

CandumpReader reader_of(const std::string& text, const std::string& interface = "") {
  return CandumpReader({"a.log", interface, std::make_shared<const std::string>(text)});
}

std::vector<LoggedFrame> frames_of(CandumpReader& log) {
  std::vector<LoggedFrame> frames;
  while (const std::optional<LoggedFrame> logged = log.next()) frames.push_back(*logged);
  return frames;
}

std::string error_in(const std::string& text, const std::string& interface = "") {
  CandumpReader log = reader_of(text, interface);
  return input_error([&] { frames_of(log); });
}

TEST(Candump, ReadsEveryKindOfLine) {
  CandumpReader log = reader_of(
      "(1700000000.000001) can0 123#DEADBEEF\n\n# a note\n"
      "(1700000000.000251) can0 00000123#R T\n"
      "(1700000000.000250) can0 7FF#R3\n"
      "(1700000000.1) can0 123##1AABB\n"
      "(1700000000.2) can0 20000004#0004000000000000\n"
      "(1700000001.5)  can0\t001#11.22.33.44.55.66.77.88_C");
  const std::vector<LoggedFrame> logged = frames_of(log);
  std::vector<std::pair<Time, std::string>> frames;
  frames.reserve(logged.size());
  for (const auto& [time, frame] : logged) frames.emplace_back(time, frame.text());
  EXPECT_THAT(frames, ElementsAre(std::pair{0us, "123#DEADBEEF"}, std::pair{250us, "00000123#R"},
                                  std::pair{250us, "7FF#R3"},
                                  std::pair{1'499'999us, "001#1122334455667788"}));
  EXPECT_EQ(logged.back().frame.dlc, 12);
  EXPECT_THAT(log.fd_ids(), ElementsAre(Id{0x123}));
  EXPECT_EQ(log.error_reports(), 1);
}

TEST(Candump, BrokenLineGivesFileLineAndCause) {
  for (const auto& [line, cause] : {std::pair{"(9.0) can0 800#00", "out of range"},
                                    {"(9.0) can0 40000000#00", "out of range"},
                                    {"(9.0) can0 12X#00", "not an id"},
                                    {"(9.0) can0 123#001122334455667788", "at most 8"},
                                    {"(9.0) can0 123#001", "two hex digits"},
                                    {"(9.0) can0 123#R9", "0 to 8"},
                                    {"(9.0) can0 123#00_9", "DLC"},
                                    {"(x.0) can0 123#00", "time stamp"},
                                    {"(1.0) can0 123#00", "goes back"},
                                    {"(9.0) can1 123#00", "more than one bus"},
                                    {"can0 123 [1] 00", "candump -l"}}) {
    const std::string text = std::string("(5.0) can0 100#\n") + line;
    EXPECT_THAT(error_in(text), AllOf(StartsWith("a.log:2: "), HasSubstr(cause)));
  }
  EXPECT_THAT(error_in(""), HasSubstr("no frame"));
  EXPECT_THAT(error_in("(5.0) can0 100#", "can1"), HasSubstr("the log has can0"));
}

TEST(Candump, HoldsOnlyWhatNeedsDecodingInMemory) {
  const Files files;
  for (const auto& [text, held] : {std::pair{"(1.0) can0 001#\n(2.0) can0 002#", false},
                                   {"(1.0) can0 001#\r\n(2.0) can0 002#\r\n", false},
                                   {"(1.0) can0 001#\r(2.0) can0 002#\r", true},
                                   {"\xEF\xBB\xBF(1.0) can0 001#\n(2.0) can0 002#\n", true}}) {
    const CandumpLog log = CandumpLog::open(files.add("a.log", text), "", {});
    EXPECT_EQ(log.text != nullptr, held);
    CandumpReader reader(log);
    const std::vector<LoggedFrame> frames = frames_of(reader);
    ASSERT_EQ(frames.size(), 2U);
    EXPECT_EQ(frames.back().time, 1s);
    EXPECT_EQ(frames.back().frame.text(), "002#");
  }
}

TEST(Dbc, ReadsTheQuirksOfRealFiles) {
  const Dbc dbc = parse_dbc(R"(VERSION ""
NS_ :
    BA_
    CM_
BS_:
BU_: A
   B
BO_ 100 Plain : 8 A
 SG_ S m1 : 0|8@1+ (1,0) [0|0] "" A,
    B
BO_ 2147483748 Flagged: 0 Vector__XXX
BO_ 274923520 Unflagged: 1 B
BO_ 101 Fd: 8 B
BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
CM_ BO_ 100 "two lines, with \"quotes\" and a semicolon;
BO_ 5 NotAMessage: 8 A";
CM_ BU_ A "C:\";
BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN",
  "StandardCAN_FD";
BA_DEF_DEF_ "GenMsgCycleTime" 100; BA_ "GenMsgCycleTime" BO_ 100 2.5;
BA_ "GenMsgCycleTime" BO_ 274923520 0;
BA_ "GenMsgCycleTime" BO_ 3221225472 0;
BA_ "VFrameFormat" BO_ 101 1;
BA_ "Baudrate" 250000;
)",
                            "a.dbc");
  EXPECT_THAT(dbc.nodes, ElementsAre("A", "B"));
  EXPECT_EQ(dbc.bitrate, BitRate{250e3});
  std::vector<std::tuple<std::string, Time, bool>> messages;
  messages.reserve(dbc.messages.size());
  for (const DbcMessage& message : dbc.messages) {
    messages.emplace_back(message.id.digits(), message.period,
                          message.kind == DbcMessage::Kind::fd);
  }
  EXPECT_THAT(messages,
              ElementsAre(std::tuple{"064", 2500us, false}, std::tuple{"00000064", 100ms, false},
                          std::tuple{"10630000", 0ms, false}, std::tuple{"065", 100ms, true}));
}

TEST(Dbc, BrokenLineGivesFileLineAndCause) {
  for (const auto& [line, cause] : {std::pair{"BO_ 2 B 8 A", "BO_ ID NAME: LENGTH SENDER"},
                                    {"BO_ 0x2 B: 8 A", "not an id"},
                                    {"BO_ 536870912 B: 8 A", "out of range"},
                                    {"BO_ 2 B: 9 A", "out of range"},
                                    {"BO_ 2 B: -1 A", "out of range"},
                                    {"BO_ 1 B: 8 A", "already"},
                                    {"B0_ 2 B: 8 A", "starts no DBC statement"},
                                    {" SG_ S : 0|8", "a signal is written"},
                                    {"CM_ \"open", "no closing quote"},
                                    {"BA_ \"GenMsgCycleTime\" BO_ 1;", "an attribute is written"},
                                    {"BA_ \"GenMsgCycleTime\" BO_ 1 soon;", "not a number"},
                                    {"BA_ \"GenMsgCycleTime\" BO_ 1 -5;", "out of range"}}) {
    const std::string text = std::string("BO_ 1 A: 8 A\n") + line + "\n";
    EXPECT_THAT(input_error([&] { parse_dbc(text, "a.dbc"); }),
                AllOf(StartsWith("a.dbc:2: "), HasSubstr(cause)));
  }
}

TEST(Dbc, PublicFilesLoad) {
  if (corpus("").empty()) GTEST_SKIP() << "SENSORBUS_CORPUS is not set";
  using Periods = std::map<Time, int>;
  for (const auto& [name, expected] :
       std::map<std::string, Periods>{{"socialledge", {{100ms, 4}, {1s, 1}}},
                                      {"timing", {{0ms, 1}, {200ms, 1}}},
                                      {"foobar", {{1ms, 1}, {100ms, 4}}},
                                      {"abs", {{10ms, 18}}},
                                      {"issue_199", {{0ms, 11}}}}) {
    Periods periods;
    for (const DbcMessage& message :
         parse_dbc(read_text(corpus("dbc/" + name + ".dbc")), name).messages) {
      ++periods[message.period];
      EXPECT_EQ(message.kind == DbcMessage::Kind::fd, message.name == "CanFd");
      EXPECT_EQ(message.id.extended,
                name == "issue_199" || (name == "foobar" && message.name != "FOOBAR"));
    }
    EXPECT_EQ(periods, expected) << name;
  }
}

}  // namespace
}  // namespace sensorbus::can::can_files_test
