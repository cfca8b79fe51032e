// A sweep's journal: a line that identifies the sweep, and then a line for each finished run.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "results/identity.hpp"
#include "results/output_file.hpp"
#include "results/summary.hpp"

namespace redline::io {

/// Holds one line at a time, since a journal may be larger than memory. Failures throw InputError.
class JournalReader {
 public:
  explicit JournalReader(std::filesystem::path path);
  JournalReader(const JournalReader&) = delete;
  JournalReader& operator=(const JournalReader&) = delete;
  ~JournalReader();

  /// With its "\n", and valid until the next. Half a line at the end, which a kill can leave, is passed over.
  std::optional<std::string_view> next_line();
  /// None if no sound row begins there.
  std::optional<RunRow> row_at(std::int64_t offset);

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::FILE* file_;
  char* line_ = nullptr;
  std::size_t room_ = 0;
  std::int64_t offset_ = 0;  ///< of the next line
};

struct JournalScan {
  std::int64_t bytes = 0;          ///< of the whole lines so far
  std::int64_t sound_bytes = 0;    ///< of those that could be used
  std::vector<int> damaged_lines;  ///< by number
};

/// Hands each row to `take`, with the scan of the lines before it; `take` returns false for a row that cannot
/// belong to the sweep. Throws InputError unless the journal is of `identity`.
JournalScan read_journal(const std::filesystem::path& path, const Identity& identity,
                         const std::function<bool(const RunRow&, const JournalScan&)>& take);

/// Each line is written at once, so that a kill loses none, but forced to disk only now and then.
class JournalWriter {
 public:
  /// Goes on after the sound lines that read_journal() found in the file, and drops what else it holds.
  JournalWriter(const std::filesystem::path& path, const Identity& identity, const JournalScan& earlier,
                bool durable);

  /// Returns where the line begins.
  std::int64_t append(std::string_view line);
  /// After this, other machines see every line.
  void close();

 private:
  using Clock = std::chrono::steady_clock;

  OutputFile file_;
  std::int64_t size_;
  bool durable_;
  Clock::time_point synced_at_ = Clock::now();
};

}  // namespace redline::io
