#include "study/sweeps/journal.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "formats/text/text.hpp"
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
                                            const JournalScan& earlier, bool durable) {
  if (earlier.sound_bytes == 0) {
    write_whole_file(path, format_journal_heading(identity), durable);
  } else if (static_cast<std::int64_t>(std::filesystem::file_size(path)) != earlier.sound_bytes) {
    DraftFile mended(path, durable);
    JournalReader reader(path);
    for (int line = 1; const std::optional<std::string_view> text = reader.next_line(); ++line) {
      if (!std::ranges::binary_search(earlier.damaged_lines, line)) mended.append(*text);
    }
    mended.publish();
  }
  return path;
}

}  // namespace

JournalReader::JournalReader(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "rbe")) {
  if (file_ == nullptr) fail();
}

JournalReader::~JournalReader() {
  std::fclose(file_);
  std::free(line_);
}

void JournalReader::fail() const {
  const std::string cause = std::generic_category().message(errno);
  fail_at(path_.string(), 0, "it cannot be read: " + cause);
}

std::optional<std::string_view> JournalReader::next_line() {
  const ssize_t length = ::getline(&line_, &room_, file_);
  if (length < 0 && std::feof(file_) == 0) fail();
  offset_ += std::max<ssize_t>(length, 0);
  if (length <= 0 || line_[length - 1] != '\n') return std::nullopt;
  return std::string_view(line_, length);
}

std::optional<RunRow> JournalReader::row_at(std::int64_t offset) {
  std::clearerr(file_);  // the journal may have grown since its end was met
  if (offset != offset_ && ::fseeko(file_, offset, SEEK_SET) != 0) fail();
  offset_ = offset;
  const std::optional<std::string_view> text = next_line();
  return text ? row_of_journal(*text) : std::nullopt;
}

JournalScan read_journal(const std::filesystem::path& path, const Identity& identity,
                         const std::function<bool(const RunRow&, const JournalScan&)>& take) {
  JournalReader reader(path);
  JournalScan scan;
  for (int line = 1; const std::optional<std::string_view> text = reader.next_line(); ++line) {
    bool sound = true;
    if (line == 1) {
      require_same_identity(heading_of_journal(*text, path.string()), identity);
    } else {
      const std::optional<RunRow> row = row_of_journal(*text);
      sound = row && take(*row, scan);
    }
    scan.bytes += std::ssize(*text);
    if (sound)
      scan.sound_bytes += std::ssize(*text);
    else
      scan.damaged_lines.push_back(line);
  }
  return scan;
}

JournalWriter::JournalWriter(const std::filesystem::path& path, const Identity& identity,
                             const JournalScan& earlier, bool durable)
    : file_(mended_journal(path, identity, earlier, durable)), size_(file_.size()), durable_(durable) {}

std::int64_t JournalWriter::append(std::string_view line) {
  file_.append(line);
  if (durable_ && Clock::now() - synced_at_ >= kJournalSyncInterval) {
    file_.sync();
    synced_at_ = Clock::now();
  }
  return std::exchange(size_, size_ + std::ssize(line));
}

void JournalWriter::close() {
  if (durable_) file_.sync();
  file_.close();
}

}  // namespace redline::io
