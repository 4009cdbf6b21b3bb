// The shipped CAN scenarios: each fails for its named reason, and passes with the cure in its
// heading.
#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/text.h>

#include "support/can_bus.h"

namespace sensorbus::can::can_examples_test {
namespace {

void fails_until_cured(const std::string& name, const std::string& rule,
                       const std::function<void(const BusResult&)>& symptoms) {
  run_can(can_example(name), [&](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains(rule));
    symptoms(bus);
  });
  int cures = 0;
  for (const std::string& line :
       split(read_text(source("testbenches/examples/can/" + name + ".toml")), "\n")) {
    if (!line.starts_with("# Cure: --set ")) continue;
    ++cures;
    run_can(can_example(name, {words(line).back()}), [](const BusResult& bus) {
      EXPECT_THAT(broken(bus.log), IsEmpty());
      EXPECT_GT(bus.traffic.frames, 0);
    });
  }
  EXPECT_GT(cures, 0);
}

TEST(CanFieldFaults, IsolatedTransceiverShortensTheBus) {
  fails_until_cured("isolated_transceiver", "can.propagation",
                    [](const BusResult& bus) { EXPECT_GT(bus.traffic.error_frames, 0); });
  EXPECT_EQ(
      errors_in(can_example("isolated_transceiver", {"can.plant.node.drive.loop_delay=150 ns"})),
      0);
}

TEST(CanFieldFaults, SecondKindOfBoardNeedsALargerSjw) {
  fails_until_cured("second_board", "can.clock_tolerance", [](const BusResult& bus) {
    EXPECT_GT(bus.traffic.error_frames, 0);
    EXPECT_THAT(message_of(bus.log, "can.clock_tolerance"), HasSubstr("a larger sjw"));
  });
  EXPECT_EQ(errors_in(can_example("second_board", {"duration=30 ms"})), 0);
}

TEST(CanFieldFaults, WrongCrystalReceivesNothing) {
  fails_until_cured("wrong_crystal", "can.bitrate", [](const BusResult& bus) {
    EXPECT_EQ(bus.nodes[1].received, 0);
    EXPECT_THAT(message_of(bus.log, "can.bitrate"), StartsWith("logger runs at 250 kbit/s"));
  });
}

TEST(CanFieldFaults, LoneNodeRepeatsForEver) {
  fails_until_cured("lone_node", "can.no_receiver", [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains("can.no_ack"));
    EXPECT_EQ(bus.nodes[0].counters.tec, 128);
    EXPECT_EQ(bus.nodes[0].bus_offs, 0);
    EXPECT_GT(bus.traffic.error_frames, 200);
    EXPECT_EQ(bus.traffic.monitors.front().counts.at("active_flag"), 16);
  });
}

TEST(CanFieldFaults, NodesDropOffAfterABroadcastQuery) {
  fails_until_cured("broadcast_query", "can.duplicate_id", [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), Contains("can.bus_off"));
    EXPECT_GT(bus.nodes[1].bus_offs + bus.nodes[2].bus_offs, 0);
  });
}

TEST(CanFieldFaults, DeadAfterAShortCircuit) {
  fails_until_cured("short_circuit", "can.bus_off", [](const BusResult& bus) {
    EXPECT_EQ(bus.nodes[0].counters.state(), ErrorState::bus_off);
    EXPECT_EQ(bus.traffic.frames, 2);
  });
  // Software asks 4 ms after bus-off, when the short is over, and 128 x 11 bits follow.
  run_can(can_example("short_circuit", {"can.plant.recovery=4 ms"}), [](const BusResult& bus) {
    EXPECT_THAT(message_of(bus.log, "can.recovered"), HasSubstr("back after 6.81"));
    EXPECT_EQ(bus.traffic.frames, 10);
  });
}

TEST(CanFieldFaults, UrgentFrameWaitsInAFifoForAsLongAsOthersSend) {
  fails_until_cured("fifo_queue", "can.deadline", [](const BusResult& bus) {
    EXPECT_THAT(message_of(bus.log, "can.priority_inversion"),
                StartsWith("0x010 waited behind the less urgent 0x700"));
    EXPECT_GT(bus.nodes[0].messages.at(0x010).latency.most, 35ms);
    EXPECT_EQ(bus.nodes[0].messages.at(0x010).worst_case, std::nullopt);
  });
  run_can(
      can_example("fifo_queue", {"can.plant.node.updater.send.0.count=600"}),
      [](const BusResult& bus) { EXPECT_GT(bus.nodes[0].messages.at(0x010).latency.most, 125ms); });
}

TEST(CanOverload, FixedPriorityStarvesWhileDpqAndPpBoundTheWait) {
  fails_until_cured("overload", "can.starved", [](const BusResult& bus) {
    EXPECT_EQ(bus.nodes[3].sent, 0);
    EXPECT_GT(bus.nodes[3].longest_wait, 199ms);
    EXPECT_NEAR(bus.fairness().value_or(0), 0.25, 1e-9);
  });
  for (const std::string scheme : {"dpq", "pp"}) {
    run_can(can_example("overload", {"can.cell.arbitration=" + scheme}), [&](const BusResult& bus) {
      // Three frames of the others and its own, of 160 bits at most.
      for (const NodeResult& node : bus.nodes)
        EXPECT_LE(node.longest_wait, 4 * 160 * 2us) << node.name;
      EXPECT_EQ(bus.nodes[3].sent, 40);
      EXPECT_NEAR(bus.nodes[0].sent, bus.nodes[2].sent, 1);
      // Under PP the sensor waits its turn like the others. Under DPQ it is at the front by the
      // time it has a frame, and waits about 1.2 frame times against their 3.1: Jain's index is
      // then 0.8.
      EXPECT_NEAR(bus.fairness().value_or(0), scheme == "pp" ? 1 : 0.8, 0.05);
    });
  }
}

TEST(CanOverload, HigherClassGoesFirstWhateverItsId) {
  for (const std::string scheme : {"dpq", "pp"}) {
    run_can(can_example("overload", {"can.cell.arbitration=" + scheme,
                                     "can.cell.node.sensor.class=time_critical",
                                     "can.cell.node.camera.class=time_available"}),
            [](const BusResult& bus) {
              EXPECT_EQ(bus.nodes[3].lost_arbitrations, 0);
              EXPECT_EQ(bus.nodes[0].sent, 0);
              EXPECT_NEAR(bus.nodes[1].sent, bus.nodes[2].sent, 1);
            });
  }
}

TEST(CanRtl, DesignContendsAndAcknowledges) {
  run_can(can_example("rtl_node"), [](const BusResult& bus) {
    EXPECT_THAT(broken(bus.log), IsEmpty());
    EXPECT_EQ(bus.ids.at(0x222), 9);
    EXPECT_EQ(bus.nodes[0].received, 9);
    EXPECT_EQ(bus.ids.at(0x100), 19);
    EXPECT_GT(bus.nodes[0].lost_arbitrations, 0);
  });
}

TEST(CanRtl, DesignWithAWrongClockIsFoundEvenIfAnotherNodeAcknowledges) {
  run_can(can_example("rtl_node", {"can.board.node.fpga.clock_error=-50 %", "duration=3 ms",
                                   "can.board.node.third.type=controller"}),
          [](const BusResult& bus) {
            EXPECT_THAT(message_of(bus.log, "can.lost_frame"),
                        StartsWith("fpga did not acknowledge 0x100"));
            EXPECT_THAT(broken(bus.log), Contains("can.silent_design"));
          });
}

TEST(CanRtl, DesignMustAcknowledgeAgainAfterAFault) {
  const Files files;
  const std::string folder = source("testbenches/examples/can/");
  const std::string design = files.add("beacon.toml", read_file(folder + "beacon.toml"));
  const auto after_fault = [&](const std::string& deaf, const std::string& message) {
    files.add("beacon.sv", replace_all(replace_all(read_file(folder + "beacon.sv"), "rx_q <= rx_i;",
                                                   "rx_q <= rx_i || " + deaf + ";"),
                                       "due_q && quiet_q == 11", "0"));
    run_can(
        can_example("rtl_node",
                    {"can.board.node.fpga.design=" + design, "duration=8 ms",
                     "can.board.node.fpga.parameters.PERIOD_US=3000",
                     "can.board.node.third.type=controller",
                     "can.board.fault.f={ type = 'stuck', time = '2.5 ms', duration = '1 ms' }"}),
        [&](const BusResult& bus) {
          EXPECT_EQ(message_of(bus.log, "can.lost_frame").substr(0, 36), message);
        });
  };
  after_fault("0", "");
  after_fault("due_q", "fpga did not get over a disturbance:");
}

}  // namespace
}  // namespace sensorbus::can::can_examples_test
