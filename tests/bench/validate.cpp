// How long the conformance suite takes on the shipped slaves.
#include <cstdlib>

#include <sensorbus/tlm/core/output_folder.h>

#include "harness.h"

namespace sensorbus::bench {
namespace {

void validate_shipped_slaves() {
  for (const std::string design : {"serial_number_slave", "ds18b20_slave"}) {
    const ScratchFolder kept;
    const auto validate = [&](const ScratchFolder& folder) {
      setenv("SENSORBUS_CACHE", folder.file("cache").c_str(), 1);
      return execute({SENSORBUS_PROGRAM, "validate",
                      SENSORBUS_SOURCE "/rtl/slave/" + design + ".toml", "--out",
                      folder.file("out")});
    };
    validate(kept);
    const std::vector<Cost> costs =
        measure({[&] { return validate(ScratchFolder()); }, [&] { return validate(kept); }});
    unsetenv("SENSORBUS_CACHE");
    show(design + ", with an empty cache", costs[0]);
    show(design + ", already built", costs[1]);
  }
}

const Case validate("validate", "the conformance suite at 50 MHz", validate_shipped_slaves);

}  // namespace
}  // namespace sensorbus::bench
