// Where a sweep's points go as they finish: a file in the output folder for each shard.
#pragma once

#include <chrono>
#include <fstream>

#include "journal_format.h"

namespace sensorbus::sweep {

struct JournalFile {
  std::string path;
  Heading heading;
  bool finished = false;
};

/// The journals in a folder.
std::vector<JournalFile> journals_in(const std::string& folder);

/// Makes a folder ready for a sweep. To resume, it throws an InputError if the folder holds another
/// sweep. To start afresh, it moves journals to `previous/`, but for those of the sweep's other
/// shards. Returns a note for the user, or "".
std::string make_room(const std::string& folder, const Heading& heading, bool resume);

class JournalWriter {
 public:
  /// Goes on from the last whole line. Throws a ToolError if another process is writing the file.
  JournalWriter(const std::string& folder, const Heading& heading);
  ~JournalWriter();
  JournalWriter(const JournalWriter&) = delete;
  JournalWriter& operator=(const JournalWriter&) = delete;

  /// The line then survives the end of this process, and within a second that of the machine.
  void append(std::string_view line);
  void finish();

 private:
  void sync();
  [[noreturn]] void fail() const;

  std::string path_;
  int descriptor_;
  std::chrono::steady_clock::time_point synced_ = std::chrono::steady_clock::now();
};

/// The points of some journals of one sweep. Only their places in the files are held in memory.
class StoredPoints {
 public:
  explicit StoredPoints(const std::vector<JournalFile>& journals);

  /// Of a point that was stored twice, the one with a verdict counts.
  std::optional<Outcome> outcome(const PointId& id) const;
  std::optional<Point> load(const PointId& id);

 private:
  struct Entry {
    PointId id;
    std::int64_t offset;
    std::uint32_t file;
    Outcome outcome;
  };

  const Entry* find(const PointId& id) const;

  std::vector<std::string> paths_;
  std::vector<Entry> entries_;
  std::map<std::uint32_t, std::ifstream> open_;
};

}  // namespace sensorbus::sweep
