#include "controller.h"

#include <tlm_utils/simple_initiator_socket.h>

#include <sensorbus/tlm/kernel/register_access.h>
#include <sensorbus/tlm/kernel/sc_time.h>
#include <sensorbus/tlm/kernel/simulation.h>

#include "master.h"

namespace sensorbus::onewire {
namespace {

class Processor final : public sc_core::sc_module, private MasterDriver::Port {
 public:
  SC_HAS_PROCESS(Processor);
  Processor(const sc_core::sc_module_name& name, Controller::Firmware firmware)
      : sc_module(name), socket("socket"), firmware_(std::move(firmware)) {
    SC_THREAD(run);
    set_stack_size(1U << 20);
  }

  tlm_utils::simple_initiator_socket<Processor> socket;

 private:
  void run() {
    MasterDriver driver(*this);
    guarded([&] { firmware_(driver); });
  }

  std::uint32_t read(std::uint64_t address) override {
    return access_register(*socket[0], payload_, tlm::TLM_READ_COMMAND, address, 0, lead_);
  }
  void write(std::uint64_t address, std::uint32_t value) override {
    access_register(*socket[0], payload_, tlm::TLM_WRITE_COMMAND, address, value, lead_);
  }
  void sleep(Time duration) override {
    wait(std::exchange(lead_, sc_core::SC_ZERO_TIME) + to_sc(duration));
  }
  void catch_up() override {
    if (lead_ != sc_core::SC_ZERO_TIME) sleep(0ns);
  }

  Controller::Firmware firmware_;
  tlm::tlm_generic_payload payload_;
  sc_core::sc_time lead_;  ///< how far it has run ahead of the kernel
};

}  // namespace

struct Controller::Modules {
  template <class... Link>
  explicit Modules(Firmware firmware, Link&... link)
      : master(sc_core::sc_gen_unique_name("master"), link...),
        processor(sc_core::sc_gen_unique_name("processor"), std::move(firmware)) {
    processor.socket.bind(master.socket);
  }

  Master master;
  Processor processor;
};

Controller::Controller(Tap& tap, const MasterTiming& timing, Firmware firmware)
    : modules_(std::make_unique<Modules>(std::move(firmware), tap, timing)) {}

Controller::Controller(TransactionLink& link, Firmware firmware)
    : modules_(std::make_unique<Modules>(std::move(firmware), link)) {}

Controller::~Controller() = default;

Master& Controller::master() {
  return modules_->master;
}

MasterLink& Controller::link() {
  return modules_->master.link();
}

}  // namespace sensorbus::onewire
