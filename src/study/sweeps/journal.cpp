#include "study/sweeps/journal.hpp"

#include <limits>

#include "redline/error.hpp"
#include "results/stored_state.hpp"

namespace redline::io {
namespace {

/// A sync takes as long as many small runs. This is the most work that a power cut makes us do again.
constexpr std::chrono::seconds kJournalSyncInterval(1);

/// Without its heading, nothing shows that a journal's rows are this sweep's.
Identity heading_of_journal(std::string_view text, const std::string& file) {
  try {
    return parse_journal_heading(text, file);
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) +
                     "; without its first line a journal may be any sweep's, so use --force to start again");
  }
}

std::optional<RunRow> row_of_journal(std::string_view text) {
  try {
    return parse_journal_row(text, "", 0);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Puts a sound journal in place in one step, so that no reader meets half a heading.
const std::filesystem::path& mended_journal(const std::filesystem::path& path, const Identity& identity,
                                            const JournalText& earlier, bool durable) {
  if (earlier.sound.empty())
    write_whole_file(path, format_journal_heading(identity), durable);
  else if (std::filesystem::file_size(path) != earlier.sound.size())
    write_whole_file(path, earlier.sound, durable);
  return path;
}

}  // namespace

JournalText read_journal(const std::filesystem::path& path, const Identity& identity,
                         const std::function<bool(RunRow)>& take) {
  // The limit on inputs is too low for the largest sweeps.
  const std::string bytes = read_file_bytes(path, std::numeric_limits<std::size_t>::max());
  JournalText journal;
  int line = 1;
  for (std::size_t start = 0, end = 0; (end = bytes.find('\n', start)) != std::string::npos;
       start = end + 1, ++line) {
    const std::string_view text = std::string_view(bytes).substr(start, end - start);
    if (line == 1) {
      require_same_identity(heading_of_journal(text, path.string()), identity);
    } else if (std::optional<RunRow> row = row_of_journal(text); !row || !take(std::move(*row))) {
      journal.damaged_lines.push_back(line);
      continue;
    }
    journal.sound.append(text).push_back('\n');
  }
  return journal;
}

JournalWriter::JournalWriter(const std::filesystem::path& path, const Identity& identity,
                             const JournalText& earlier, bool durable)
    : file_(mended_journal(path, identity, earlier, durable)), durable_(durable) {}

void JournalWriter::append(std::string_view line) {
  file_.append(line);
  if (!durable_ || Clock::now() - synced_at_ < kJournalSyncInterval) return;
  file_.sync();
  synced_at_ = Clock::now();
}

void JournalWriter::close() {
  if (durable_) file_.sync();
  file_.close();
}

}  // namespace redline::io
