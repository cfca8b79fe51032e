#include "study/sweeps/row_index.hpp"

#include <algorithm>

#include "base/contract.hpp"
#include "redline/error.hpp"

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

RunRow RowIndex::read(int run) {
  // A job array may have more shards than a process may have open files.
  constexpr std::size_t kMostOpenJournals = 256;
  REDLINE_EXPECT(has(run));
  const Entry& entry = entries_[run];
  const std::filesystem::path& path = journals_[entry.journal];
  if (open_.size() == kMostOpenJournals && !open_.contains(entry.journal))
    open_.erase(std::prev(open_.end()));
  std::optional<RunRow> row = open_.try_emplace(entry.journal, path).first->second.row_at(entry.offset);
  if (!row || row->run != run)
    throw InputError(path.string() + " changed while it was being read; the same command reads it again");
  return std::move(*row);
}

}  // namespace redline::io
