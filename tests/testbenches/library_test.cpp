#include <csignal>

#include <gtest/gtest-spi.h>

#include <sensorbus/device.h>
#include <sensorbus/gtest.h>

#include "support/cli.h"

namespace sensorbus::library_test {
namespace {

using onewire::Reply;

const std::string hall =
    "[onewire.hall]\nlength = '10 m'\ndevice.a = { rom = '289BCFC80000003F', temperature = "
    "'-10.125 degC' }\ndevice.b.type = 'ds2401'\n";

class Library : public BusTest {};

TEST_F(Library, SimulationsRunSideBySideAtBothLevels) {
  Simulation& bits = start(hall);
  Simulation& transactions = start(Setup::from_text(hall).set("onewire.hall.level", "transaction"));
  for (Simulation* bus : {&bits, &transactions}) {
    const Time before = bus->now();
    EXPECT_TRUE(bus->reset());
    bus->write({0xCC, 0x44});
    EXPECT_EQ(bus->now() - before, 1000us + 16 * 70us);
    bus->wait(750ms);
  }
  for (Simulation* bus : {&bits, &transactions}) {
    EXPECT_THAT(bus->search(), testing::UnorderedElementsAre("289BCFC80000003F", bus->rom_of("b")));
    EXPECT_TRUE(bus->select("28-000000c8cf9b"));
    bus->write({0xBE});
    EXPECT_THAT(bus->read(9),
                testing::ElementsAre(0x5E, 0xFF, 75, 70, 0x7F, 0xFF, testing::_, 0x10, testing::_));
    bus->step("read");
    const Verdict verdict = bus->finish();
    EXPECT_TRUE(verdict.passed()) << verdict.summary();
    EXPECT_EQ(verdict.figure("onewire.hall.readings"), 2) << "one overheard, and one from the step";
    EXPECT_EQ(verdict.figure("onewire.hall.readings.0.value"), -10.125);
    EXPECT_EQ(verdict.figure("onewire.hall.found"), 2);
  }
}

TEST_F(Library, TheScoreboardOverhearsAnEarlyRead) {
  Simulation& bus = start(hall);
  for (const std::uint8_t command : {0x44, 0xBE}) {
    bus.select("a");
    bus.write({command});
  }
  bus.read(9);
  EXPECT_THAT(bus.finish().errors(), Contains("scoreboard.wrong_reading"));
}

TEST_F(Library, ACutBusFailsARawResetAndASearch) {
  const auto cut = [&](const std::string& at) -> Simulation& {
    return start(hall + "device.b.at = '1 m'\nfault.c = { type = 'cut', at = '" + at + "' }\n");
  };
  Simulation& dead = cut("0.5 m");
  EXPECT_FALSE(dead.reset());
  EXPECT_THAT(dead.finish().errors(), Contains("scoreboard.no_presence"));
  Simulation& half = cut("5 m");
  EXPECT_EQ(half.search().size(), 1);
  EXPECT_THAT(half.finish().errors(), testing::ElementsAre("scoreboard.missed_device"));
}

TEST(LibraryFixture, FailsATestWhoseBusBreaksARule) {
  struct Careless : BusTest {
    void TestBody() override {
      start(Setup::from_text(hall).set("onewire.hall.length", "200 m")).search();
    }
  };
  EXPECT_NONFATAL_FAILURE(Careless().TestBody(), "onewire.recovery_margin");
}

TEST_F(Library, RunsAScenarioAndWritesItsFiles) {
  const Workplace here;
  const Verdict verdict =
      run(Setup::from_file(here.add("s.toml", hall)).write_to(here.file("sensorbus-out"), true));
  EXPECT_TRUE(verdict.passed());
  EXPECT_EQ(here.output("result.json"), verdict.json());
  for (const char* file : {"junit.xml", "report.html", "bus.vcd"})
    EXPECT_THAT(here.output(file), HasSubstr("hall"));
  EXPECT_THAT(input_error([&] { verdict.figure("onewire.hall.rests"); }),
              HasSubstr("did you mean 'resets'?"));
}

TEST_F(Library, MisuseIsNamed) {
  EXPECT_THAT(input_error([&] { start(hall + "pulup = '1k'"); }), HasSubstr("scenario:5"));
  EXPECT_THAT(input_error([&] { start(hall + "[onewire.attic]"); }),
              HasSubstr("choose hall or attic"));
  Simulation& bus = start("duration = '5 ms'\n" + hall);
  EXPECT_THAT(input_error([&] { bus.select("c"); }), HasSubstr("there is no device 'c'"));
  EXPECT_THAT(input_error([&] { bus.step("serch"); }), HasSubstr("did you mean 'search'?"));
  EXPECT_TRUE(bus.reset());
  EXPECT_THAT(input_error([&] { bus.wait(1s); }), HasSubstr("duration has passed"));
}

// F0 and an address read from there; 66 is fatal.
class Memory : public onewire::Functions {
 public:
  explicit Memory(DeviceKeys& keys) : text_(keys.text("text", "")) {
    keys.quantity("retention", "1 d");
  }

  Reply on_function(std::uint8_t command) override {
    if (command == 0x66) std::raise(SIGKILL);
    return command == 0xF0 ? Reply::receive(1) : Reply::none();
  }
  void on_byte(std::size_t /*index*/, std::uint8_t byte) override { address_ = byte; }
  Reply on_reply_end() override {
    return address_ < text_.size()
               ? Reply::send(Bytes{static_cast<std::uint8_t>(text_[address_++])})
               : Reply::none();
  }

 private:
  std::string text_;
  std::size_t address_ = 0;
};

TEST_F(Library, AUsersDeviceJoinsTheBus) {
  register_device("memory", 0x2D, [](DeviceKeys& keys) { return std::make_unique<Memory>(keys); });
  const std::string scenario = hall + "device.m = { type = 'memory', text = 'ABCD' }\n";
  for (const char* level : {"bit", "transaction"}) {
    Simulation& bus = start(Setup::from_text(scenario).set("onewire.hall.level", level));
    bus.step("search");
    EXPECT_THAT(bus.rom_of("m"), StartsWith("2D"));
    bus.select("m");
    bus.write({0xF0, 2});
    EXPECT_EQ(bus.read(3), (Bytes{'C', 'D', 0xFF}));
  }
  const auto error_with = [&](const std::string& key, const std::string& value) {
    return input_error(
        [&] { run(Setup::from_text(scenario).set("onewire.hall.device.m." + key, value)); });
  };
  EXPECT_THAT(error_with("txet", "a"), HasSubstr("did you mean 'text'?"));
  EXPECT_THAT(error_with("retention", "5 V"), HasSubstr("a time is needed"));
  Simulation doomed(Setup::from_text(scenario));
  doomed.select("m");
  EXPECT_THROW(doomed.write({0x66}), ToolError);
}

}  // namespace
}  // namespace sensorbus::library_test
