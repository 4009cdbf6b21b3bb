// The 1-Wire master at 0x40001000 in a TLM-2.0 platform, with firmware that reads a ROM code.
#include <iostream>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <sensorbus/platform.h>

namespace reg = sensorbus::onewire::reg;

constexpr std::uint64_t onewire_base = 0x40001000;

struct Interconnect : sc_core::sc_module {
  explicit Interconnect(const sc_core::sc_module_name& name) : sc_module(name) {
    from_cpu.register_b_transport(this, &Interconnect::route);
  }

  void route(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_address(payload.get_address() - onewire_base);
    to_onewire->b_transport(payload, delay);
  }

  tlm_utils::simple_target_socket<Interconnect> from_cpu{"from_cpu"};
  tlm_utils::simple_initiator_socket<Interconnect> to_onewire{"to_onewire"};
};

struct Cpu : sc_core::sc_module {
  SC_HAS_PROCESS(Cpu);
  Cpu(const sc_core::sc_module_name& name, const sc_core::sc_event& irq)
      : sc_module(name), interrupt(irq) {
    SC_THREAD(firmware);
  }

  std::uint32_t access(tlm::tlm_command command, std::uint64_t offset, std::uint32_t value = 0) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(onewire_base + offset);
    payload.set_data_ptr(reinterpret_cast<unsigned char*>(&value));
    payload.set_data_length(sizeof value);
    payload.set_streaming_width(sizeof value);
    sc_core::sc_time delay;
    socket->b_transport(payload, delay);
    if (payload.is_response_error()) SC_REPORT_ERROR("cpu", payload.get_response_string().c_str());
    return value;
  }

  void perform(reg::Operation operation) {
    access(tlm::TLM_WRITE_COMMAND, reg::command, static_cast<std::uint32_t>(operation));
    wait(interrupt);
  }

  void firmware() {
    perform(reg::Operation::reset);
    access(tlm::TLM_WRITE_COMMAND, reg::data, 0x33);  // Read ROM
    perform(reg::Operation::write_byte);
    for (int byte = 0; byte < 8; ++byte) {
      perform(reg::Operation::read_byte);
      rom = rom << 8 | access(tlm::TLM_READ_COMMAND, reg::data);
    }
    sc_core::sc_pause();
  }

  tlm_utils::simple_initiator_socket<Cpu> socket{"socket"};
  const sc_core::sc_event& interrupt;
  std::uint64_t rom = 0;
};

int sc_main(int /*argc*/, char** /*argv*/) {
  sensorbus::OneWireBus onewire("onewire", sensorbus::Setup::from_text(R"(
    [onewire.panel]
    length = "5 m"
    device.tag = { type = "ds2401", rom = "021CB801000000A2" }
  )"));
  Cpu cpu("cpu", onewire.done());
  Interconnect interconnect("interconnect");
  cpu.socket.bind(interconnect.from_cpu);
  interconnect.to_onewire.bind(onewire.socket());

  sc_core::sc_start();
  const sensorbus::Verdict verdict = onewire.finish();
  std::cout << verdict.summary() << "The firmware read " << std::hex << cpu.rom << '\n';
  return verdict.passed() && cpu.rom == 0x021CB801000000A2 ? 0 : 1;
}
