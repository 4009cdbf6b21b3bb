// The 1-Wire master: a SystemC module that software drives through a TLM-2.0 target socket.
// docs/master.md describes its registers.
#pragma once

#include <systemc>
#include <tlm>
#include <tlm_utils/simple_target_socket.h>

#include <sensorbus/tlm/onewire/master_registers.h>

#include "master_link.h"
#include "search.h"

namespace sensorbus::onewire {

class TransactionLink;

class Master final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Master);
  Master(const sc_core::sc_module_name& name, Tap& tap, const MasterTiming& timing);
  /// At the transaction level: an operation is over when the write of its command returns, and its
  /// time has been added to the initiator's delay.
  Master(const sc_core::sc_module_name& name, TransactionLink& link);

  tlm_utils::simple_target_socket<Master> socket;

  /// Notified when an operation ends; a platform can make an interrupt of it.
  const sc_core::sc_event& done() const {
    done_wanted_ = true;
    return done_;
  }
  /// For its front end, and for probes. Only at the bit level.
  MasterLink& link() { return edges_.value(); }

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  unsigned transport_dbg(tlm::tlm_generic_payload& payload);
  std::uint32_t read_register(std::uint64_t address) const;
  bool write_register(std::uint64_t address, std::uint32_t value);
  bool write_ahead(std::uint64_t address, std::uint32_t value, sc_core::sc_time& delay);

  void run();
  void perform();
  void reset();
  void write_bits(std::uint32_t value, int count, bool then_strong);
  void read_bits(int count, bool then_strong);
  void search(bool first, bool alarm);

  std::optional<MasterLink> edges_;
  TransactionLink* transactions_ = nullptr;
  Signalling& link_;
  Search search_;
  std::uint32_t command_ = 0;
  std::uint32_t status_ = 0;
  std::uint32_t data_ = 0;
  std::uint32_t preset_ = 0;
  sc_core::sc_event start_;
  sc_core::sc_event done_;
  /// An event for each operation would keep the transaction level from running ahead.
  mutable bool done_wanted_ = false;
};

}  // namespace sensorbus::onewire
