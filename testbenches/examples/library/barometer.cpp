// A new sensor, and a sensorbus program that knows it: `barometer run barometer.toml`.
#include <cmath>

#include <sensorbus/device.h>
#include <sensorbus/program.h>

using namespace std::chrono_literals;
using sensorbus::onewire::Reply;

class Barometer : public sensorbus::onewire::Functions {
 public:
  explicit Barometer(sensorbus::DeviceKeys& keys)
      : pascals_(keys.quantity("pressure", "101.3 kPa")) {}

  Reply on_function(std::uint8_t command) override {
    if (command == measure) {
      ready_ = sensorbus::simulated_time() + 20ms;
      return Reply::status();
    }
    if (command != read) return Reply::none();
    const long tens = status() ? std::lround(pascals_ / 10) : 0;
    std::vector<std::uint8_t> bytes = {static_cast<std::uint8_t>(tens),
                                       static_cast<std::uint8_t>(tens >> 8)};
    bytes.push_back(sensorbus::onewire::crc8(bytes));
    return Reply::send(bytes);
  }

  bool status() const override { return sensorbus::simulated_time() >= ready_; }

 private:
  static constexpr std::uint8_t measure = 0xA1;
  static constexpr std::uint8_t read = 0xA2;

  double pascals_;
  std::chrono::nanoseconds ready_ = std::chrono::nanoseconds::max();
};

int main(int argc, char** argv) {
  sensorbus::register_device("barometer", 0x7B, [](sensorbus::DeviceKeys& keys) {
    return std::make_unique<Barometer>(keys);
  });
  return sensorbus::run_command_line(argc, argv);
}
