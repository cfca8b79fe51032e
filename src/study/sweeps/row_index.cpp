#include "study/sweeps/row_index.hpp"

#include <algorithm>

#include "base/contract.hpp"

namespace redline::io {

int RowIndex::enrol(const std::filesystem::path& journal) {
  const int number = static_cast<int>(std::ranges::find(journals_, journal) - journals_.begin());
  if (number == std::ssize(journals_)) journals_.push_back(journal);
  open_.erase(number);
  return number;
}

void RowIndex::set(int run, const Entry& entry) {
  entries_[run] = entry;
  while (unbroken_ < std::ssize(entries_) && has(unbroken_)) ++unbroken_;
}

std::optional<RunRow> RowIndex::read(int run) {
  // A job array may have more shards than a process may have open files.
  constexpr std::size_t kMostOpenJournals = 256;
  REDLINE_EXPECT(has(run));
  const Entry& entry = entries_[run];
  if (open_.size() == kMostOpenJournals && !open_.contains(entry.journal))
    open_.erase(std::prev(open_.end()));
  JournalReader& journal = open_.try_emplace(entry.journal, journal_of(run)).first->second;
  std::optional<RunRow> row = journal.row_at(entry.offset);
  if (row && row->run != run) row.reset();
  return row;
}

}  // namespace redline::io
