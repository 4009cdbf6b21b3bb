// The OWS's Convert: the charge pause, and the measurement after it.
#include <cmath>

#include <fmt/core.h>

#include <sensorbus/tlm/core/text.h>

#include "suite.h"

namespace sensorbus::conformance {
namespace {

constexpr Time usual_wait = onewire::ows_charge_pause + onewire::ows_usual_measurement + 1ms;
// The true temperature changes after this long, which is time for one measurement and its read.
constexpr Time ows_spell = 850ms;

bool answers_reset(Tester& t) {
  return !t.presence_after(t.pace.reset_low, 1ms).empty();
}

void test_frame(Tester& t) {
  OwsFrame before = read_frame(t);
  const OwsMemory memory = read_memory(t);
  t.skip();
  send(t, OwsFunction::convert);
  const Time asked = now();
  t.idle(limit::ows_busy);
  if (!answers_reset(t)) {
    const Time missed = now() - 1ms;
    while (now() - asked < 2s && !answers_reset(t)) t.pin.idle(20ms);
    t.fail("no_presence",
           fmt::format("gave no presence pulse {} after Convert, {}", about(limit::ows_busy),
                       now() - asked < 2s ? fmt::format("and answered only after about {:.0f} ms",
                                                        1e3 * to_seconds(now() - asked))
                                          : "nor up to 2 s after it"),
           Reach::local, missed);
  }
  t.under(about(limit::ows_busy) + " after Convert");
  const OwsFrame frame = read_frame(t);
  // Only the type must have stayed.
  std::copy_n(frame.bytes.begin(), OwsFrame::type, before.bytes.begin());
  expect_frame(t, before);
  expect_memory(t, memory);
  t.under("after Convert, two reads and Read Memory");
  expect_frame(t, frame);
  t.idle(limit::ows_busy);
  t.under("between 0.8 and 1.6 s after Convert, when its measurement must be over");
  expect_frame(t, frame);
}

void test_after_match(Tester& t) {
  const OwsFrame before = read_frame(t);
  t.match(t.subject.rom);
  send(t, OwsFunction::convert);
  t.idle(limit::ows_busy);
  t.under(about(limit::ows_busy) + " after Match ROM and Convert");
  t.match(t.subject.rom);
  const OwsFrame matched = read_selected_frame(t);
  if (data_of(measure(t)) != data_of(before) && data_of(matched) == data_of(before))
    t.fail("unmeasured", "measured on Convert after Skip ROM, but not after Match ROM");
}

void test_measures(Tester& t) {
  const Bytes before = data_of(read_frame(t));
  if (data_of(measure(t)) != before) return;
  t.fail("unmeasured",
         fmt::format("held the data {} both before and after Convert, so nothing shows that it "
                     "measures; tie its inputs to other values",
                     hex_bytes(before)));
}

void test_usual_time(Tester& t) {
  t.skip();
  send(t, OwsFunction::convert);
  t.idle(usual_wait);
  t.under(about(usual_wait) + " after Convert");
  const OwsFrame early = read_frame(t);
  t.idle(limit::ows_busy - usual_wait);
  if (data_of(read_frame(t)) != data_of(early))
    t.fail("measurement_time", "had not yet stored its measurement");
}

void test_disturbed(Tester& t) {
  t.skip();
  send(t, OwsFunction::convert);
  for (int i = 0; i < 16; ++i) t.pin.pulse(t.pace.read_low, t.pace.slot);
  for (const Time wait : {1ms, 20ms}) {
    t.pin.idle(wait);
    survives(t, [&] { read_frame(t); });
  }
  t.pin.idle(limit::ows_busy);
  t.under(about(limit::ows_busy) + " after traffic in its charge pause");
  read_frame(t);
}

void test_last_bit(Tester& t) {
  t.skip();
  t.doing("the command Convert");
  for (int i = 0; i < 7; ++i) t.write_bit((onewire::code(OwsFunction::convert) >> i & 1) != 0);
  t.under("when a reset came in place of bit 7 of the command Convert");
  read_frame(t);
}

// Only a humidity frame has a place for the one quantity whose truth a design file can give.
bool has_temperature(const OwsFrame& frame) {
  return frame.layout().measurand == onewire::Measurand::humidity;
}

void test_follows_temperature(Tester& t) {
  if (!has_temperature(read_frame(t))) return;
  Bytes last;
  for (int round = 0; round < 3; ++round) {
    t.idle(std::max(ows_spell * round + 2 * rtl::Bridge::longest_batch - now(), 1ns));
    const Bytes data = data_of(measure(t));
    const Bytes field(data.begin() + 2, data.begin() + 4);
    if (round == 2 && field == last) {
      t.fail("stale", fmt::format("sent {} in bytes 2 and 3 after a Convert at 10 degC, and again "
                                  "after the next, at 30 degC",
                                  hex_bytes(field)));
    }
    last = field;
  }
}

void test_scale(Tester& t) {
  if (!has_temperature(read_frame(t))) return;
  const double read = measure(t).values()[1];
  const double truth = t.subject.temperature->at(now()).value;
  if (std::abs(read - truth) <= 1.0 / 16) return;
  t.fail("reading",
         fmt::format("sent a temperature that reads as {:g} degC, at {:g} degC", read, truth),
         Reach::local, t.time_of_bit(31));
}

void add_temperature_tests(Suite& suite) {
  Test& follows =
      suite.add(Tier::single, "convert.temperature",
                "Bytes 2 and 3 of a humidity frame hold the temperature at the last measurement.",
                test_follows_temperature);
  follows.explained_by = {"convert.frame"};
  follows.arrange = [](onewire::BusSpec& bus) {
    bus.devices.front().temperature.emplace(Curve(std::vector<Curve::Point>{
        {0ns, 10}, {2 * ows_spell, 10}, {2 * ows_spell, 30}, {3 * ows_spell, 30}}));
  };
  suite
      .warn("convert.scale",
            "The paper gives no scale; sensorbus reads hundredths of a degree, high byte first.",
            test_scale)
      .explained_by = {"convert."};
}

}  // namespace

void add_ows_conversion_tests(Suite& suite) {
  suite.add(Tier::basic, "convert.frame",
            "After a charge pause of 700 ms and a measurement of tens of ms, the frame holds the "
            "result until the next Convert.",
            test_frame);
  suite.add(Tier::single, "convert.after_match", "Convert may follow Match ROM.", test_after_match)
      .explained_by = {"convert.frame", "rom.match"};
  if (suite.subject.design.uses(rtl::Assignment::Source::temperature)) add_temperature_tests(suite);
  suite.warn("convert.measures", "Convert stores a measurement in the frame.", test_measures)
      .explained_by = {"convert."};
  suite
      .warn(
          "convert.usual_time",
          "The paper allows a measurement tens of ms; masters that also serve DS18B20s read after "
          "750 ms.",
          test_usual_time)
      .explained_by = {"convert.frame"};
  suite
      .warn("convert.disturbed",
            "The bus should stay high in the charge pause, but a master may poll a DS18B20.",
            test_disturbed)
      .explained_by = {"convert.frame"};
  suite
      .warn("convert.cut_short",
            "A reset begins like the 0 that ends Convert; the paper's OWS drops a bit that stays "
            "low.",
            test_last_bit)
      .explained_by = {"reset."};
}

}  // namespace sensorbus::conformance
