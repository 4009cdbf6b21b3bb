#include "live_bus.h"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <fmt/core.h>

#include <sensorbus/models/onewire/serial_adapter.h>
#include <sensorbus/tlm/core/text.h>
#include <sensorbus/tlm/kernel/simulation.h>
#include <sensorbus/tlm/kernel/timer.h>

#include "console.h"

namespace sensorbus::onewire {
namespace {

using Request = LiveBus::Request;

// A reply's number is the simulated time.
struct Message {
  Request request{};
  std::int64_t number = 0;
  std::string bytes;
};

using Head = std::array<std::int64_t, 3>;

void send_message(int socket, const Message& message) {
  const Head head = {static_cast<int>(message.request), message.number, std::ssize(message.bytes)};
  const std::string whole =
      std::string(reinterpret_cast<const char*>(head.data()), sizeof head) + message.bytes;
  for (std::string_view rest = whole; !rest.empty();) {
    const ssize_t size = send(socket, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (size < 0 && errno != EINTR) return;  // the next receive shows it
    rest.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
  }
}

bool receive(int socket, void* place, std::size_t wanted) {
  for (std::size_t have = 0; have < wanted;) {
    const ssize_t size = read(socket, static_cast<char*>(place) + have, wanted - have);
    if (size == 0 || (size < 0 && errno != EINTR)) return false;
    have += static_cast<std::size_t>(std::max<ssize_t>(size, 0));
  }
  return true;
}

std::optional<Message> receive_message(int socket) {
  Head head{};
  if (!receive(socket, head.data(), sizeof head)) return std::nullopt;
  Message message{static_cast<Request>(head[0]), head[1],
                  std::string(static_cast<std::size_t>(head[2]), '\0')};
  return receive(socket, message.bytes.data(), message.bytes.size()) ? std::optional(message)
                                                                     : std::nullopt;
}

std::string perform(const Message& message, const Console& console,
                    std::optional<SerialAdapter>& adapter) {
  MasterDriver& driver = console.driver;
  std::vector<std::uint8_t> bytes(message.bytes.begin(), message.bytes.end());
  std::string text;
  switch (message.request) {
    case Request::reset: return driver.reset() == Presence::present ? "1" : "0";
    case Request::write_bit: driver.write_bit(message.number != 0); break;
    case Request::read_bit: return driver.read_bit() ? "1" : "0";
    case Request::write: driver.write(bytes, message.number != 0); break;
    case Request::read:
      bytes = driver.read(static_cast<std::size_t>(message.number));
      return {bytes.begin(), bytes.end()};
    case Request::search:
      for (const Rom rom : console.search(message.number != 0).found) text += rom.text() + " ";
      break;
    case Request::wait: driver.sleep(Time(message.number)); break;
    case Request::step: console.perform(Step::parse(message.bytes)); break;
    case Request::serial:
      if (!adapter) adapter.emplace(driver, console.tap);
      for (const std::uint8_t byte : bytes)
        text += static_cast<char>(adapter->exchange(byte, static_cast<unsigned>(message.number)));
      break;
    case Request::leave: break;
    case Request::stop: driver.sleep(2ms); end_simulation();
  }
  return text;
}

void obey(int socket, const Console& console) {
  std::optional<SerialAdapter> adapter;
  while (const std::optional<Message> message = receive_message(socket)) {
    const std::string reply = perform(*message, console, adapter);
    if (message->request >= Request::leave) return;
    send_message(socket, {message->request, sensorbus::now().count(), reply});
  }
}

}  // namespace

BusSpec& choose_bus(Scenario& scenario, const std::string& name, std::string_view how) {
  std::vector<std::string> names;
  for (BusSpec& bus : scenario.onewire) {
    if (bus.name == name || (name.empty() && scenario.onewire.size() == 1)) return bus;
    names.push_back(bus.name);
  }
  throw InputError(
      {scenario.file},
      names.empty() ? "there is no 1-Wire bus"
      : name.empty()
          ? fmt::format("there are several 1-Wire buses; choose {} {}", listing(names), how)
          : fmt::format("there is no 1-Wire bus '{}'; {}", name, suggest(name, names)));
}

LiveBus::LiveBus(BusSpec& bus, const std::function<std::string()>& simulate) {
  int ends[2] = {};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    throw ToolError(fmt::format("cannot start a simulation: {}", std::strerror(errno)));
  socket_ = ends[0];
  bus.master.outside = [socket = ends[1]](const Console& console) { obey(socket, console); };
  const int errors = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  pool_.start(
      [&] {
        // Nobody empties the pool's pipe meanwhile; and Ctrl-C is for this process to act on.
        for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(errors, stream);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
        return simulate();
      },
      [this](Isolated done) { done_ = std::move(done); });
  close(errors);
  close(ends[1]);
}

LiveBus::~LiveBus() {
  close(socket_);
}

const std::string& LiveBus::collect() {
  if (pool_.running() > 0) {
    done_ = {.end = Isolated::End::crashed, .crash = "has ended with an error"};
    pool_.finish_one();
  }
  if (done_.end != Isolated::End::returned) throw CrashError("the simulation " + done_.crash);
  return done_.value;
}

std::string LiveBus::call(Request request, std::int64_t number, std::string_view bytes) {
  send_message(socket_, {request, number, std::string(bytes)});
  if (const std::optional<Message> reply = receive_message(socket_)) {
    now_ = Time(reply->number);
    return reply->bytes;
  }
  collect();
  throw InputError(
      "the simulation is over: it has been finished, or the scenario's duration has passed");
}

std::string LiveBus::finish(Request how) {
  send_message(socket_, {how});
  return collect();
}

}  // namespace sensorbus::onewire
