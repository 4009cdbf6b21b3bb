// A sigrok session file is a zip archive: `metadata` in INI form, and raw samples in one member
// or in numbered chunks.
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <zip.h>

#include <sensorbus/tlm/core/error.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

#include "readers.h"

namespace sensorbus {
namespace {

// Three hours of eight channels at 24 MHz.
constexpr std::uint64_t most_gib = 256;

class Archive {
 public:
  explicit Archive(const std::string& path)
      : path_(path), zip_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!zip_) fail("this is not a whole zip archive, which a sigrok .sr file must be");
    std::uint64_t unpacked = 0;
    for (zip_int64_t i = zip_get_num_entries(zip_.get(), 0); i-- > 0;) {
      const std::uint64_t size = size_of(i);
      if (size > (most_gib << 30) - unpacked)
        fail(fmt::format("unpacked, it is over the limit of {} GiB", most_gib));
      unpacked += size;
    }
    if (has("meta.json")) fail("this is Saleae's own format; export the capture as CSV");
    if (has("[Content_Types].xml") || has("mimetype"))
      fail("this is a spreadsheet; save it as CSV");
  }

  const std::string& path() const { return path_; }

  bool has(const std::string& member) const {
    return zip_name_locate(zip_.get(), member.c_str(), 0) >= 0;
  }

  void stream(const std::string& member, const std::function<void(std::string_view)>& take) const {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen(zip_.get(), member.c_str(), 0), zip_fclose);
    if (!file) fail(fmt::format("this is not a sigrok session: it has no readable '{}'", member));
    std::uint64_t left = size_of(zip_name_locate(zip_.get(), member.c_str(), 0));
    std::vector<char> block(1U << 16);
    for (zip_int64_t size = 0; (size = zip_fread(file.get(), block.data(), block.size())) != 0;) {
      if (size < 0) fail(fmt::format("'{}' is damaged: {}", member, zip_file_strerror(file.get())));
      if (std::cmp_greater(size, left))
        fail(fmt::format("'{}' is damaged: it is longer than the archive says", member));
      left -= size;
      take({block.data(), static_cast<std::size_t>(size)});
      throw_if_interrupted();
    }
  }

  zip_int64_t members_starting(const std::string& prefix) const {
    zip_int64_t count = 0;
    for (zip_int64_t i = zip_get_num_entries(zip_.get(), 0); i-- > 0;) {
      const char* name = zip_get_name(zip_.get(), static_cast<zip_uint64_t>(i), 0);
      if (name != nullptr && std::string_view(name).starts_with(prefix)) ++count;
    }
    return count;
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError({path_}, cause); }

 private:
  std::uint64_t size_of(zip_int64_t index) const {
    zip_stat_t status{};
    return zip_stat_index(zip_.get(), static_cast<zip_uint64_t>(index), 0, &status) == 0
               ? status.size
               : 0;
  }

  std::string path_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
};

struct Layout {
  std::string member;
  long double sample_ns = 0;
  std::uint64_t sample_bytes = 0;
  std::uint64_t bit = 0;
};

Layout read_layout(const Archive& archive, const std::string& signal) {
  std::string text;
  archive.stream("metadata", [&](std::string_view block) {
    if (text.append(block).size() > 1U << 20)
      archive.fail("its metadata is over the limit of 1 MiB");
  });
  std::map<std::string, std::string> values;
  std::vector<std::string> channels;
  std::vector<std::uint64_t> probes;
  for (const std::string& line : split(text, "\n")) {
    const std::size_t equals = line.find('=');
    if (equals == std::string::npos) continue;
    const std::string key(trim(line.substr(0, equals)));
    const std::string value(trim(line.substr(equals + 1)));
    values.emplace(key, value);
    if (!key.starts_with("probe")) continue;
    channels.push_back(value);
    probes.push_back(parse_unsigned(key.substr(5)).value_or(0));
  }
  const std::uint64_t probe = probes[channel_named(channels, signal, {archive.path()})];
  const std::optional<double> rate = parse_sample_rate(values["samplerate"]);
  if (!rate) archive.fail("its metadata gives no sample rate");
  const std::uint64_t bytes = parse_unsigned(values["unitsize"]).value_or(0);
  if (bytes > 1024 || probe == 0 || probe > bytes * 8) {
    archive.fail(fmt::format("its samples of {} bytes cannot hold channel {}", bytes, probe));
  }
  return {values["capturefile"], 1e9L / *rate, bytes, probe - 1};
}

}  // namespace

Time read_sigrok(const std::string& path, const std::string& signal, const LevelSink& sink) {
  const Archive archive(path);
  const Layout layout = read_layout(archive, signal);
  Levels levels(sink);
  const auto advance_to = [&](std::uint64_t sample) {
    if (sample * layout.sample_ns > latest_ns) archive.fail("it lasts over a hundred years");
    levels.advance(sample * layout.sample_ns);
  };
  std::uint64_t sample = 0;
  std::uint64_t offset = layout.bit / 8;  // of our next byte, in the coming block
  int level = -1;
  const auto take = [&](std::string_view block) {
    for (; offset < block.size(); offset += layout.sample_bytes, ++sample) {
      const int bit = block[offset] >> (layout.bit % 8) & 1;
      if (std::exchange(level, bit) == bit) continue;
      advance_to(sample);
      levels.set(bit == 1 ? '1' : '0');
    }
    offset -= block.size();
  };
  if (archive.has(layout.member)) {
    archive.stream(layout.member, take);
  } else {
    const zip_int64_t chunks =
        std::max<zip_int64_t>(archive.members_starting(layout.member + "-"), 1);
    for (zip_int64_t chunk = 1; chunk <= chunks; ++chunk) {
      archive.stream(fmt::format("{}-{}", layout.member, chunk), take);
    }
  }
  advance_to(sample);
  return levels.finish().end;
}

}  // namespace sensorbus
