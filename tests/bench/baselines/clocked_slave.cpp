// The baseline of the RTL cases: the usual testbench for `verilator --sc`. An sc_clock drives the
// slave, and a thread is the master, with the standard timing. The benchmark builds it.
// Usage: clocked_slave CONVERSIONS READS
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include <systemc>

#include "Vds18b20_slave.h"

namespace {

using namespace sc_core;

constexpr std::uint64_t rom = 0xB000004147504628;
constexpr std::uint32_t sixteenths = 344;

class Testbench : public sc_module {
 public:
  SC_HAS_PROCESS(Testbench);
  Testbench(const sc_module_name& name, int conversions, int reads)
      : sc_module(name), conversions_(conversions), reads_(reads) {
    slave_.clk_i(clock_);
    slave_.rst_ni(reset_n_);
    slave_.dq_i(line_);
    slave_.dq_pull_low_o(slave_low_);
    slave_.temperature_i(temperature_);
    SC_METHOD(resolve);
    sensitive << master_low_ << slave_low_;
    SC_THREAD(run);
  }

 private:
  void resolve() { line_ = !master_low_ && !slave_low_; }

  void pulse(int microseconds) {
    master_low_ = true;
    wait(microseconds, SC_US);
    master_low_ = false;
  }

  void reset() {
    pulse(500);
    wait(500, SC_US);
  }

  void write(std::uint64_t value, int bits = 8) {
    for (int i = 0; i < bits; ++i) {
      const int low = (value >> i & 1) != 0 ? 6 : 60;
      pulse(low);
      wait(70 - low, SC_US);
    }
  }

  unsigned read_byte() {
    unsigned value = 0;
    for (int i = 0; i < 8; ++i) {
      pulse(6);
      wait(9, SC_US);
      value |= (line_ ? 1U : 0U) << i;
      wait(55, SC_US);
    }
    return value;
  }

  void run() {
    temperature_ = sixteenths;
    wait(10, SC_US);
    reset_n_ = true;
    wait(990, SC_US);
    for (int i = 0; i < conversions_; ++i) {
      reset();
      write(0x44CC, 16);
      wait(750, SC_MS);
    }
    for (int i = 0; i < reads_; ++i) {
      reset();
      write(0x55);
      write(rom, 64);
      write(0xBE);
      for (int byte = 0; byte < 9; ++byte)
        std::printf("%02X%c", read_byte(), byte < 8 ? ' ' : '\n');
    }
    wait(2, SC_MS);
    std::printf("%.0f us\n", sc_time_stamp().to_seconds() * 1e6);
    sc_stop();
  }

  int conversions_;
  int reads_;
  sc_clock clock_{"clock", 20, SC_NS};
  sc_signal<bool> reset_n_, line_, master_low_, slave_low_;
  sc_signal<std::uint32_t> temperature_;
  Vds18b20_slave slave_{"slave"};
};

}  // namespace

int sc_main(int argc, char** argv) {
  if (argc != 3) return 2;
  sc_report_handler::set_actions(SC_INFO, SC_DO_NOTHING);
  Verilated::defaultContextp()->threads(1);
  Testbench testbench("testbench", std::atoi(argv[1]), std::atoi(argv[2]));
  sc_start();
  return 0;
}
