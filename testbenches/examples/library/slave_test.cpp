// A testbench for an FPGA thermometer. CMakeLists.txt says which RTL "my_slave" is.
#include <algorithm>

#include <sensorbus/gtest.h>

using namespace std::chrono_literals;

class MySlave : public sensorbus::BusTest {
 protected:
  sensorbus::Simulation& bus = start(R"(
    [onewire.bench]
    length = "20 m"
    device.dut = { design = "my_slave", temperature = "25.0625 degC" }
    device.neighbour = { type = "ds18b20" }
  )");
};

TEST_F(MySlave, IsFoundBesideAnotherDevice) {
  const std::vector<std::string> found = bus.search();
  EXPECT_EQ(std::count(found.begin(), found.end(), bus.rom_of("dut")), 1);
}

// The monitors watch too, and any rule that is broken fails the test.
TEST_F(MySlave, Converts) {
  ASSERT_TRUE(bus.select("dut"));
  bus.write({0x44});
  EXPECT_FALSE(bus.read_bit()) << "it should be busy";
  bus.wait(750ms);
  ASSERT_TRUE(bus.select("dut"));
  bus.write({0xBE});
  EXPECT_EQ(bus.read(2), (sensorbus::Bytes{0x91, 0x01}));  // from the data sheet's table
}
