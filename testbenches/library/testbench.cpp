#include <fmt/core.h>

#include <sensorbus/testbenches/platform/live_bus.h>
#include <sensorbus/testbenches/scenario/registry.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/onewire/commands.h>

#include "session.h"

namespace sensorbus {

using Request = onewire::LiveBus::Request;

Setup Setup::from_file(const std::string& path) {
  Setup setup;
  setup.file_ = path;
  return setup;
}

Setup Setup::from_text(const std::string& toml) {
  Setup setup;
  setup.text_ = toml;
  return setup;
}

Setup& Setup::set(const std::string& path, const std::string& value) {
  assignments_.push_back(path + "=" + value);
  return *this;
}

Setup& Setup::write_to(const std::string& folder, bool waves) {
  folder_ = folder;
  waves_ = waves;
  return *this;
}

Verdict run(const Setup& setup) {
  Session session(setup);
  session.prepare();
  return session.conclude(run_isolated([&] { return session.simulate(); }));
}

void register_design(const std::string& name, const std::string& design_file) {
  registered_designs()[name] = design_file;
}

struct Simulation::State {
  State(const Setup& setup, const std::string& name)
      : session(setup),
        bus(onewire::choose_bus(session.scenario, name, "with the second argument")) {
    session.prepare();
    live = std::make_unique<onewire::LiveBus>(bus, [this] { return session.simulate(); });
    live->call(Request::wait);
  }

  Session session;
  onewire::BusSpec& bus;
  std::unique_ptr<onewire::LiveBus> live;
  bool finished = false;
};

Simulation::Simulation(const Setup& setup, const std::string& bus)
    : state_(std::make_unique<State>(setup, bus)) {}

Simulation::~Simulation() = default;

bool Simulation::reset() {
  return state_->live->call(Request::reset) == "1";
}

bool Simulation::select(const std::string& device) {
  const bool named =
      std::ranges::count(state_->bus.devices, device, &onewire::DeviceSpec::name) > 0;
  const bool is_code = !named && device.size() >= 15 &&
                       device.find_first_not_of("0123456789abcdefABCDEFx.,- ") == std::string::npos;
  const auto code = onewire::Rom::parse(is_code ? device : rom_of(device)).bytes();
  if (!reset()) return false;
  write({onewire::code(onewire::RomCommand::match)});
  write({code.begin(), code.end()});
  return true;
}

void Simulation::write(const Bytes& bytes, bool then_strong) {
  state_->live->call(Request::write, then_strong ? 1 : 0, std::string(bytes.begin(), bytes.end()));
}

Bytes Simulation::read(std::size_t count) {
  const std::string bytes = state_->live->call(Request::read, static_cast<std::int64_t>(count));
  return {bytes.begin(), bytes.end()};
}

void Simulation::write_bit(bool bit) {
  state_->live->call(Request::write_bit, bit ? 1 : 0);
}

bool Simulation::read_bit() {
  return state_->live->call(Request::read_bit) == "1";
}

std::vector<std::string> Simulation::search(bool alarm) {
  return words(state_->live->call(Request::search, alarm ? 1 : 0));
}

void Simulation::wait(std::chrono::nanoseconds time) {
  if (time < 0ns || time > std::chrono::years(10))
    throw InputError("a wait must be from zero to ten years");
  state_->live->call(Request::wait, time.count());
}

void Simulation::step(const std::string& text) {
  onewire::Step::parse(text);  // here, an error leaves the simulation alive
  state_->live->call(Request::step, 0, text);
}

std::string Simulation::rom_of(const std::string& device) const {
  std::vector<std::string> names;
  for (const onewire::DeviceSpec& each : state_->bus.devices) {
    if (each.name == device && each.rom) return each.rom->text();
    if (each.name == device) throw InputError(device + " gave no valid ROM code");
    names.push_back(each.name);
  }
  throw InputError(fmt::format("there is no device '{}'{}", device,
                               names.empty() ? "" : "; " + suggest(device, names)));
}

std::chrono::nanoseconds Simulation::now() const {
  return state_->live->now();
}

Verdict Simulation::finish() {
  if (std::exchange(state_->finished, true))
    throw InputError("this simulation is finished already");
  return state_->session.conclude(state_->live->finish(Request::leave));
}

bool Simulation::finished() const {
  return state_->finished;
}

}  // namespace sensorbus
