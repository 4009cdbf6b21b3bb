#include "journal.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>
#include <utility>

#include <fmt/core.h>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>

namespace sensorbus::sweep {
namespace {

namespace fs = std::filesystem;

std::string name_of(const Shard& shard) {
  return shard.count == 1 ? "sweep.jsonl"
                          : fmt::format("sweep-{}-of-{}.jsonl", shard.index, shard.count);
}

bool is_journal_name(const std::string& name) {
  return name == "sweep.jsonl" || (name.starts_with("sweep-") && name.ends_with(".jsonl") &&
                                   name.find("-of-") != std::string::npos);
}

// A lock of this kind is not inherited, so the forks of a killed sweep do not hold it.
void lock(int descriptor, const std::string& path) {
  flock whole{.l_type = F_WRLCK, .l_whence = SEEK_SET};
  if (fcntl(descriptor, F_SETLK, &whole) == 0 || (errno != EAGAIN && errno != EACCES)) return;
  close(descriptor);
  throw ToolError(
      fmt::format("another sweep is writing '{}'; wait for it, or choose another --out", path));
}

// Up to the end of the last whole line.
off_t whole_length(int descriptor) {
  off_t length = lseek(descriptor, 0, SEEK_END);
  for (char c = 0; length > 0 && pread(descriptor, &c, 1, length - 1) == 1 && c != '\n';) --length;
  return length;
}

void set_aside(const JournalFile& journal, const fs::path& place) {
  const int descriptor = open(journal.path.c_str(), O_WRONLY | O_CLOEXEC);
  lock(descriptor, journal.path);
  std::error_code error;
  if (!journal.finished) fs::create_directories(place, error);
  journal.finished ? void(fs::remove(journal.path, error))
                   : fs::rename(journal.path, place / fs::path(journal.path).filename(), error);
  close(descriptor);
  if (error && fs::exists(journal.path))
    throw ToolError(fmt::format("cannot move '{}' aside: {}", journal.path, error.message()));
}

}  // namespace

std::vector<JournalFile> journals_in(const std::string& folder) {
  std::set<std::string> paths;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (is_journal_name(entry.path().filename())) paths.insert(entry.path());
  }
  if (error)
    throw InputError(fmt::format("cannot read the folder '{}': {}", folder, error.message()));
  std::vector<JournalFile> journals;
  for (const std::string& path : paths) {
    std::ifstream file(path, std::ios::binary);
    std::string line;
    // Its sweep ended before the first line was whole, or has only just begun.
    if (!std::getline(file, line) || file.eof()) continue;
    std::string end(finished_line.size(), ' ');
    file.seekg(-std::ssize(end), std::ios::end).read(end.data(), std::ssize(end));
    journals.push_back({path, parse_heading(line, path), end == finished_line});
  }
  return journals;
}

std::string make_room(const std::string& folder, const Heading& heading, bool resume) {
  const std::vector<JournalFile> journals = journals_in(folder);
  if (resume && journals.empty() && heading.shard.count == 1)
    return fmt::format("there is no sweep to resume in {}, so this one starts afresh", folder);
  const fs::path place = fs::path(folder) / "previous";
  bool kept = false;
  for (const JournalFile& journal : journals) {
    const std::string other = difference(journal.heading, heading);
    if (resume && !other.empty()) {
      throw InputError({journal.path},
                       fmt::format("cannot resume, because the inputs have changed: {}. Undo that, "
                                   "or leave out --resume to start afresh",
                                   other));
    }
    const Shard& shard = journal.heading.shard;
    if (resume || (other.empty() && shard.count == heading.shard.count && shard != heading.shard))
      continue;
    if (!journal.finished && !std::exchange(kept, true) && fs::is_directory(place)) {
      for (const JournalFile& older : journals_in(place)) fs::remove(older.path);
    }
    set_aside(journal, place);
  }
  return kept
             ? fmt::format("an unfinished sweep was moved to {0}; --resume --out {0} carries it on",
                           place.string())
             : "";
}

JournalWriter::JournalWriter(const std::string& folder, const Heading& heading)
    : path_(fs::path(folder) / name_of(heading.shard)),
      descriptor_(open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
  lock(descriptor_, path_);
  const off_t length = whole_length(descriptor_);
  if (ftruncate(descriptor_, length) != 0) fail();
  if (length == 0) append(line_of(heading));
}

JournalWriter::~JournalWriter() {
  close(descriptor_);
}

void JournalWriter::append(std::string_view line) {
  if (!write_all(descriptor_, line)) fail();
  if (std::chrono::steady_clock::now() - synced_ > 1s) sync();
}

void JournalWriter::finish() {
  append(finished_line);
  sync();
}

void JournalWriter::sync() {
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail();
  synced_ = std::chrono::steady_clock::now();
}

void JournalWriter::fail() const {
  throw ToolError(fmt::format("cannot write '{}': {}", path_, std::strerror(errno)));
}

// A damaged line is passed over, and so its point is missing.
StoredPoints::StoredPoints(const std::vector<JournalFile>& journals) {
  for (const JournalFile& journal : journals) {
    std::ifstream file = open_input(journal.path);
    std::int64_t offset = 0;
    for (std::string line; std::getline(file, line) && !file.eof();
         offset += std::ssize(line) + 1) {
      throw_if_interrupted();
      if (!line.starts_with("{\"at\"")) continue;
      if (const std::optional<Point> point = parse_point(line))
        entries_.push_back(
            {point->id, offset, static_cast<std::uint32_t>(paths_.size()), point->outcome});
    }
    paths_.push_back(journal.path);
  }
  std::ranges::sort(entries_, {}, [](const Entry& entry) {
    return std::tuple(entry.id, !has_verdict(entry.outcome), entry.file, -entry.offset);
  });
}

const StoredPoints::Entry* StoredPoints::find(const PointId& id) const {
  const auto entry = std::ranges::lower_bound(entries_, id, {}, &Entry::id);
  return entry != entries_.end() && entry->id == id ? &*entry : nullptr;
}

std::optional<Outcome> StoredPoints::outcome(const PointId& id) const {
  const Entry* entry = find(id);
  return entry != nullptr ? std::optional(entry->outcome) : std::nullopt;
}

std::optional<Point> StoredPoints::load(const PointId& id) {
  const Entry* entry = find(id);
  if (entry == nullptr) return std::nullopt;
  if (!open_.contains(entry->file)) {
    if (open_.size() >= 256) open_.erase(std::prev(open_.end()));
    open_[entry->file] = open_input(paths_[entry->file]);
  }
  std::string line;
  std::getline(open_[entry->file].seekg(entry->offset), line);
  std::optional<Point> point = parse_point(line);
  if (!point || point->id != id)
    throw ToolError(fmt::format("'{}' changed while it was read", paths_[entry->file]));
  return point;
}

}  // namespace sensorbus::sweep
