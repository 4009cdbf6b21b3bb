// Where a bus's readings go as they come: all to files, and the first of them to the result, so
// that a long run needs no more memory than a short one.
#pragma once

#include <map>

#include <sensorbus/testbenches/results/result.h>
#include <sensorbus/tlm/core/output_file.h>

namespace sensorbus::onewire {

class Logbook {
 public:
  explicit Logbook(BusResult& result) : result_(result) {}

  /// Before the simulation. Without this there are no files.
  void write_to(const std::string& folder);
  void add(std::size_t device, Reading reading);
  /// From a recording, which has no list of devices to hold totals. So the result lists each
  /// device's last reading too.
  void add_overheard(const Reading& reading);
  void add(RawRead read);
  void finish();

 private:
  /// Returns whether the result had room for it.
  bool record(std::string_view name, const Reading& reading);

  BusResult& result_;
  std::string stem_;                ///< of the files' paths
  std::vector<std::string> names_;  ///< of the devices, as cells
  std::optional<OutputFile> readings_;
  std::optional<OutputFile> raw_reads_;
  std::string row_;
  std::map<std::optional<Rom>, Reading> last_overheard_;  ///< of those left out
};

}  // namespace sensorbus::onewire
