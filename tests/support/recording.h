// Recordings of any length in each format that `check` reads, drawn without our models.
#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <zip.h>

#include <sensorbus/tlm/onewire/rom.h>

namespace sensorbus {

/// Traffic on the signal `dq`, as one sample for each microsecond.
class Recording {
 public:
  /// Read ROM, of so many devices in turn.
  static Recording of_codes(std::uint64_t devices) {
    Recording recording;
    while (devices-- > 0) {
      const std::array<std::uint8_t, 8> code = onewire::Rom::make(0x28, devices).bytes();
      recording.reset().bytes({0x33}, 62).bytes({code.begin(), code.end()}, 30);
    }
    return recording;
  }

  /// Skip ROM and Read Scratchpad, which gives 23.125 degC.
  static Recording of_reading() {
    return Recording()
        .reset()
        .bytes({0xCC, 0xBE}, 62)
        .bytes({0x72, 0x01, 0x4B, 0x46, 0x7F, 0xFF, 0x0E, 0x10, 0x57}, 30);
  }

  /// An acknowledged frame at 125 kbit/s with id 0 and no data: with its CRC, 34 dominant bits.
  static Recording of_can() {
    Recording recording;
    recording.hold(true, 12 * 8);
    for (int run = 0; run < 6; ++run) recording.hold(false, 5 * 8).hold(true, 8);
    recording.hold(false, 4 * 8).hold(true, 8).hold(false, 8).hold(true, 11 * 8);
    return recording;
  }

  /// The times of the changes, the first of which is a fall.
  const std::vector<std::uint64_t>& edges() const { return edges_; }

  /// The extension chooses the format.
  void save(const std::string& path, std::uint64_t repeats) const {
    if (path.ends_with(".sr")) return save_session(path, repeats);
    const bool vcd = path.ends_with(".vcd");
    std::ofstream file(path);
    file << (vcd ? "$timescale 1 us $end $var wire 1 ! dq $end $enddefinitions $end\n#0 1!\n"
                 : "Time [us],dq\n0,1\n");
    for (std::uint64_t start = 0; repeats-- > 0; start += samples_.size()) {
      bool high = true;
      for (const std::uint64_t edge : edges_) {
        high = !high;
        file << (vcd ? "#" : "") << start + edge
             << (vcd ? (high ? " 1!\n" : " 0!\n") : (high ? ",1\n" : ",0\n"));
      }
      if (repeats == 0)
        file << (vcd ? "#" : "") << start + samples_.size() << (vcd ? "\n" : ",1\n");
    }
  }

 private:
  Recording& hold(bool level, std::size_t microseconds) {
    if (!samples_.empty() && (samples_.back() != 0) != level) edges_.push_back(samples_.size());
    samples_.append(microseconds, level ? '\1' : '\0');
    return *this;
  }

  Recording& reset() {
    return hold(true, 100).hold(false, 500).hold(true, 30).hold(false, 120).hold(true, 400);
  }

  Recording& bytes(const std::vector<unsigned>& values, std::size_t zero_low) {
    for (const unsigned value : values) {
      for (int bit = 0; bit < 8; ++bit) {
        const std::size_t low = (value >> bit & 1) != 0 ? 6 : zero_low;
        hold(false, low).hold(true, 70 - low);
      }
    }
    return *this;
  }

  // In chunks of 4 MiB, as sigrok writes them.
  void save_session(const std::string& path, std::uint64_t repeats) const {
    const std::string metadata =
        "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=dq\n";
    std::string chunk;
    while (chunk.size() < 4U << 20) chunk += samples_;
    zip_t* zip = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    zip_file_add(zip, "metadata", zip_source_buffer(zip, metadata.data(), metadata.size(), 0), 0);
    std::uint64_t left = repeats * samples_.size();
    for (int number = 1; left > 0; ++number) {
      const std::uint64_t size = std::min<std::uint64_t>(left, chunk.size());
      const zip_int64_t index = zip_file_add(zip, fmt::format("logic-1-{}", number).c_str(),
                                             zip_source_buffer(zip, chunk.data(), size, 0), 0);
      zip_set_file_compression(zip, index, ZIP_CM_DEFLATE, 1);
      left -= size;
    }
    zip_close(zip);
  }

  std::string samples_;
  std::vector<std::uint64_t> edges_;
};

}  // namespace sensorbus
