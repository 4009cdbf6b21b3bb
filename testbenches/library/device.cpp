#include <fmt/core.h>

#include <sensorbus/device.h>
#include <sensorbus/testbenches/scenario/registry.h>
#include <sensorbus/tlm/core/spelled_number.h>
#include <sensorbus/tlm/kernel/timer.h>

namespace sensorbus {
namespace {

class TableKeys final : public DeviceKeys {
 public:
  TableKeys(const Setting& table, std::vector<std::string>& asked) : table_(table), asked_(asked) {}

  double quantity(const std::string& key, const std::string& usual) override {
    const std::optional<SpelledNumber> like = read_number(usual);
    if (!like)
      throw InputError(fmt::format(
          "the model's default for {}, '{}', is not a number with a known unit", key, usual));
    const Setting* setting = find(key);
    if (setting == nullptr) return like->value;
    return setting->parsed([&](std::string_view text) {
      return like->dimension ? parse_quantity(text, *like->dimension) : parse_number(text);
    });
  }

  std::int64_t integer(const std::string& key, std::int64_t usual) override {
    const Setting* setting = find(key);
    return setting != nullptr ? setting->integer(INT64_MIN, INT64_MAX) : usual;
  }

  std::string text(const std::string& key, const std::string& usual) override {
    const Setting* setting = find(key);
    return setting != nullptr ? setting->text() : usual;
  }

 private:
  const Setting* find(const std::string& key) {
    asked_.push_back(key);
    return table_.find(key);
  }

  const Setting& table_;
  std::vector<std::string>& asked_;
};

}  // namespace

void register_device(const std::string& type, std::uint8_t family, const DeviceFactory& factory) {
  if (std::ranges::count(onewire::device_types, type) > 0)
    throw InputError(fmt::format("the device type '{}' is built in; choose another name", type));
  registered_devices()[type] = [=](const Setting& table, std::vector<std::string>& keys) {
    const auto make = [=](std::vector<std::string>& asked) {
      TableKeys source(table, asked);
      std::unique_ptr<onewire::Functions> functions = factory(source);
      if (!functions) table.fail(fmt::format("the factory of '{}' made no device", type));
      return functions;
    };
    make(keys);
    return onewire::PlainSpec{.type = type, .family = family, .make = [make] {
                                std::vector<std::string> asked;
                                return make(asked);
                              }};
  };
}

std::chrono::nanoseconds simulated_time() {
  return now();
}

}  // namespace sensorbus
