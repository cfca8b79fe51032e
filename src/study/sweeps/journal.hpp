// A sweep's journal: a line that identifies the sweep, and then a line for each finished run.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "results/identity.hpp"
#include "results/output_file.hpp"
#include "results/summary.hpp"

namespace redline::io {

struct JournalText {
  std::string sound;               ///< the lines that could be used
  std::vector<int> damaged_lines;  ///< by number
};

/// Hands each row to `take`, which returns false for one that cannot belong to the sweep. Half a line at the
/// end, which a kill can leave, is passed over. Throws InputError unless the journal is of `identity`.
JournalText read_journal(const std::filesystem::path& path, const Identity& identity,
                         const std::function<bool(RunRow)>& take);

/// Each line is written at once, so that a kill loses none, but forced to disk only now and then.
class JournalWriter {
 public:
  /// Goes on after `earlier`, which read_journal() found in the file, and drops what else it holds.
  JournalWriter(const std::filesystem::path& path, const Identity& identity, const JournalText& earlier,
                bool durable);

  void append(std::string_view line);
  /// After this, other machines see every line.
  void close();

 private:
  using Clock = std::chrono::steady_clock;

  OutputFile file_;
  bool durable_;
  Clock::time_point synced_at_ = Clock::now();
};

}  // namespace redline::io
