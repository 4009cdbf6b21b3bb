// The master through its socket alone, at the addresses that docs/master.md gives.
#include <tlm_utils/simple_initiator_socket.h>

#include <sensorbus/models/onewire/master.h>
#include <sensorbus/models/onewire/plain_slave.h>
#include <sensorbus/tlm/cable/cable_line.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "support/support.h"

namespace sensorbus::onewire::master_test {
namespace {

struct Board : sc_core::sc_module {
  SC_HAS_PROCESS(Board);
  Board(const sc_core::sc_module_name& name, std::function<void(Board&)> program)
      : sc_module(name), software(std::move(program)) {
    socket.bind(master.socket);
    probe.listen([this](bool) { edges.push_back(now()); });
    SC_THREAD(run);
  }

  void run() {
    software(*this);
    ended = true;
  }

  tlm::tlm_response_status access(tlm::tlm_command command, std::uint64_t address,
                                  std::uint32_t& value, unsigned length = 4) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_ptr(reinterpret_cast<unsigned char*>(&value));
    payload.set_data_length(length);
    socket->b_transport(payload, delay);
    return payload.get_response_status();
  }
  tlm::tlm_response_status write(std::uint64_t address, std::uint32_t value) {
    return access(tlm::TLM_WRITE_COMMAND, address, value);
  }
  std::uint32_t read(std::uint64_t address) {
    std::uint32_t value = 0;
    EXPECT_EQ(access(tlm::TLM_READ_COMMAND, address, value), tlm::TLM_OK_RESPONSE);
    return value;
  }
  std::uint32_t perform(std::uint32_t command) {
    EXPECT_EQ(write(0x00, command), tlm::TLM_OK_RESPONSE);
    return read(0x08);
  }

  CableLine line{{.length = {0}, .pullup = {1000}}};
  Tap& probe = line.attach({});
  Tap& pin = line.attach({});
  Master master{"master", pin, timing_presets.front().timing};
  PlainSlave device{line.attach({}), Rom(0xA200000001B81C02)};
  tlm_utils::simple_initiator_socket<Board> socket{"socket"};
  std::function<void(Board&)> software;
  sc_core::sc_time delay;
  std::vector<Time> edges;
  bool ended = false;
};

void on_board(const std::function<void(Board&)>& software) {
  isolated([&] {
    prepare_simulation();
    Board board("board", software);
    run_simulation();
    EXPECT_TRUE(board.ended);
  });
}

TEST(Master, ResetsTransfersAndSearches) {
  on_board([](Board& board) {
    board.write(0x00, 1);
    EXPECT_EQ(board.read(0x04), 1U);  // busy
    EXPECT_EQ(board.read(0x08), 2U);  // presence
    EXPECT_EQ(now(), 1000us);
    board.write(0x0C, 0x33);
    board.perform(4);
    board.perform(5);
    EXPECT_EQ(board.read(0x0C), 0x02U);
    EXPECT_EQ(board.perform(6), 2U | 8U | 16U);  // presence, found, last device
    EXPECT_EQ(board.read(0x10), 0x01B81C02U);
    EXPECT_EQ(board.read(0x14), 0xA2000000U);
    EXPECT_EQ(board.perform(7), 0U);
    EXPECT_EQ(board.perform(8), 2U);  // no alarm, and no error
  });
}

TEST(Master, RefusesBadAccesses) {
  on_board([](Board& board) {
    std::uint32_t value = 0;
    EXPECT_EQ(board.write(0x48, 0), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(board.write(0x02, 0), tlm::TLM_ADDRESS_ERROR_RESPONSE);
    EXPECT_EQ(board.access(tlm::TLM_READ_COMMAND, 0x04, value, 2), tlm::TLM_BURST_ERROR_RESPONSE);
    EXPECT_EQ(board.write(0x04, 0), tlm::TLM_COMMAND_ERROR_RESPONSE);
    EXPECT_EQ(board.write(0x00, 10), tlm::TLM_COMMAND_ERROR_RESPONSE);
    EXPECT_EQ(board.write(0x00, 1), tlm::TLM_OK_RESPONSE);
    EXPECT_EQ(board.write(0x0C, 1), tlm::TLM_COMMAND_ERROR_RESPONSE);  // while busy
  });
}

TEST(Master, HonoursAnInitiatorsLocalTime) {
  on_board([](Board& board) {
    board.delay = sc_core::sc_time(3, sc_core::SC_MS);
    board.perform(1);
    EXPECT_EQ(now(), 4ms);
  });
}

TEST(Master, PresetsAndTimingRegistersShapeThePulses) {
  on_board([](Board& board) {
    const auto expect_pulse = [&](std::uint32_t command, Time low, Time whole) {
      board.edges.clear();
      const Time start = now();
      board.perform(command);
      EXPECT_NEAR(to_seconds(board.edges.at(1) - board.edges.at(0)), to_seconds(low), 50e-9);
      EXPECT_EQ(now() - start, whole);
    };
    expect_pulse(2, 60us, 70us);
    board.write(0x1C, 1);  // an126
    expect_pulse(1, 480us, 960us);
    board.write(0x1C, 2);  // overdrive
    expect_pulse(2, 7500ns, 10us);
    expect_pulse(1, 70us, 118500ns);
    board.write(0x20, 3000);
    board.write(0x0C, 1);
    expect_pulse(2, 3us, 10us);
  });
}

TEST(Master, HoldsTheStrongPullUpUntilTheNextOperation) {
  on_board([](Board& board) {
    Time forced{};
    board.pin.on_drive([&](Drive) { forced = now(); });
    board.perform(2 | 0x100);
    EXPECT_EQ(board.read(0x18), 1U);
    EXPECT_EQ(forced, 65us);
    EXPECT_EQ(board.pin.driven(), Drive::high);
    board.perform(2);
    EXPECT_EQ(board.pin.driven(), Drive::release);
  });
}

TEST(Master, TellsAShortFromAPresence) {
  on_board([](Board& board) {
    board.probe.drive(Drive::low);
    EXPECT_EQ(board.perform(1), 4U);
    EXPECT_EQ(board.perform(6), 4U);
  });
}

}  // namespace
}  // namespace sensorbus::onewire::master_test
