// Where a bus's readings go as they come: all to files, and the first of them to the result, so
// that a long run needs no more memory than a short one.
#pragma once

#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/tlm/core/output_file.h>

namespace sensorbus::onewire {

class Logbook {
 public:
  explicit Logbook(BusResult& result) : result_(result) {}

  /// Before the simulation. Without this there are no files.
  void write_to(const std::string& folder);
  void add(std::size_t device, Reading reading);
  void add(RawRead read);
  void finish();

 private:
  BusResult& result_;
  std::string stem_;                ///< of the files' paths
  std::vector<std::string> names_;  ///< of the devices, as cells
  std::optional<OutputFile> readings_;
  std::optional<OutputFile> raw_reads_;
  std::string row_;
};

}  // namespace sensorbus::onewire
