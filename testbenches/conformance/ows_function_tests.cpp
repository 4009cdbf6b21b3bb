// The OWS's frame and CFG_ROM. What the paper leaves open, and only we define, may only warn.
#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

// Any measurement that a design makes of its own accord at power-up is over by then.
OwsFrame settled_frame(Tester& t) {
  t.idle(limit::ows_busy);
  return read_frame(t);
}

void test_memory(Tester& t) {
  const OwsMemory memory = read_memory(t);
  t.under("the second time");
  expect_memory(t, memory);
  read_frame(t);
  t.under("after Read Scratchpad");
  expect_memory(t, memory);
  t.match(t.subject.rom);
  t.under("after Match ROM");
  if (read_selected_memory(t).bytes != memory.bytes)
    t.fail("memory_changed", "sent another CFG_ROM than after Skip ROM");
}

void test_ows_ends(Tester& t) {
  read_frame(t);
  t.doing("what follows the frame's ninth byte");
  t.expect_silence(264);
  read_memory(t);
  t.doing("what follows the CFG_ROM's 24th byte");
  t.expect_silence(264);
  for (const bool memory : {false, true}) {
    memory ? static_cast<void>(read_memory(t)) : static_cast<void>(read_frame(t));
    t.doing("a second function command with no reset before it");
    t.write({onewire::code(OwsFunction::read_scratchpad)});
    t.expect_silence(72);
  }
}

void test_ows_unknown_functions(Tester& t) {
  const OwsFrame before = settled_frame(t);
  for (int function = 0; function < 256; ++function) {
    if (is_ows_function(t.subject, function)) continue;
    t.skip();
    t.under("");
    t.doing(fmt::format("the unknown function {:02X} and what follows it", function));
    t.write({static_cast<std::uint8_t>(function), onewire::code(OwsFunction::read_scratchpad)});
    // The data bytes may all be FF, but the type has a 0.
    t.expect_silence(data_of(before).front() == 0xFF ? 56 : 8);
    t.under(fmt::format("after the unknown function {:02X}", function));
  }
  t.reset();
  t.idle(limit::ows_busy);
  t.under("after every unknown function command");
  expect_frame(t, before);
}

void test_ows_unaddressed(Tester& t) {
  const OwsFrame before = settled_frame(t);
  for (const OwsFunction function : {OwsFunction::read_scratchpad, OwsFunction::read_memory,
                                     OwsFunction::copy_scratchpad, OwsFunction::convert}) {
    t.match(t.subject.other_rom());
    t.under(fmt::format("after {} for another device", name_of(function)));
    send(t, function);
    t.expect_silence(192);
    expect_frame(t, before);
  }
  t.idle(limit::ows_busy);
  expect_frame(t, before);
}

void test_memory_layout(Tester& t) {
  const OwsFrame frame = read_frame(t);
  const OwsMemory memory = read_memory(t);
  const std::string sent = "sent the CFG_ROM " + hex_bytes(memory.bytes);
  if (!memory.crc_ok()) {
    t.fail("memory_layout",
           fmt::format("{}, whose last byte should be the CRC {:02X}", sent,
                       onewire::crc8(std::span(memory.bytes).first(memory.bytes.size() - 1))),
           Reach::local, t.time_of_bit(184));
  }
  if (memory.bytes.front() != frame.bytes[OwsFrame::type]) {
    t.fail("memory_layout",
           fmt::format("has the type {:02X} in its frame, but {:02X} in byte 0 of its CFG_ROM",
                       frame.bytes[OwsFrame::type], memory.bytes.front()),
           Reach::local, t.time_of_bit(7));
  }
  if (const std::string_view unit = frame.layout().channels.front().unit; memory.unit() != unit) {
    t.fail("memory_layout",
           fmt::format("{}, whose bytes 1 to 4 should hold the unit \"{}\", padded with zeros",
                       sent, unit));
  }
  if (memory.least() > memory.most()) {
    t.fail("memory_layout", fmt::format("{}, whose lower limit {} is above its upper limit {}",
                                        sent, memory.least(), memory.most()));
  }
}

void test_supply(Tester& t) {
  const OwsFrame frame = read_frame(t);
  if (frame.bytes[OwsFrame::supply_byte] >= limit::ows_supply_byte) return;
  t.fail("supply",
         fmt::format("sent the supply byte {:02X}, which reads as {:g} V",
                     frame.bytes[OwsFrame::supply_byte], frame.supply().value),
         Reach::local, t.time_of_bit(63));
}

// Whatever Copy Scratchpad does, it gets as long for it as a measurement.
void test_after_copy(Tester& t) {
  const OwsMemory memory = read_memory(t);
  t.skip();
  send(t, OwsFunction::copy_scratchpad);
  t.idle(limit::ows_busy);
  t.under(about(limit::ows_busy) + " after Copy Scratchpad");
  read_frame(t);
  expect_memory(t, memory);
}

void test_copy(Tester& t) {
  const OwsFrame before = measure(t);
  t.skip();
  send(t, OwsFunction::copy_scratchpad);
  t.expect_silence(72);
  t.under("after Copy Scratchpad");
  expect_frame(t, before);
}

}  // namespace

void add_ows_function_tests(Suite& suite) {
  suite.add(
      Tier::basic, "function.read_memory",
      "Read Memory sends the 24 bytes of the CFG_ROM, with no address, and they never change.",
      test_memory);
  suite.add(Tier::single, "function.after_copy",
            "An OWS has the command Copy Scratchpad, and works on after it with the same CFG_ROM.",
            test_after_copy);
  add_function_silence_tests(suite, test_ows_ends, test_ows_unknown_functions,
                             test_ows_unaddressed);
  suite.warn("function.memory_layout",
             "The paper gives no layout for the CFG_ROM; sensorbus reads it as type, unit, name, "
             "limits and CRC.",
             test_memory_layout);
  suite.warn("function.supply",
             "The paper gives no scale for the supply byte; sensorbus reads it in steps of 25 mV, "
             "and wants 3.6 V.",
             test_supply);
  suite.warn(
      "function.power_on",
      "The paper gives no first frame; sensorbus takes data bytes of zero for one that holds "
      "no measurement.",
      [](Tester& t) {
        const Bytes data = data_of(read_frame(t));
        if (data != Bytes(data.size()))
          t.fail("power_on", "began with the data bytes " + hex_bytes(data));
      });
  suite
      .warn("function.copy_scratchpad",
            "The paper does not say what Copy Scratchpad does; sensorbus expects no data, and the "
            "frame to stay.",
            test_copy)
      .explained_by = {"function.after_copy"};
}

}  // namespace sensorbus::conformance
