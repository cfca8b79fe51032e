#include <fmt/core.h>

#include <algorithm>

#include "redline/error.hpp"
#include "results/run_table.hpp"
#include "results/stored_state.hpp"
#include "study/runs/parallel.hpp"
#include "study/sweeps/sweep.hpp"

namespace redline::io {

SweepStore::SweepStore(const SweepPlan& plan) : plan_(plan) {
  const StudySettings& settings = plan.settings();
  if (!settings.out) return;
  const ResultFolder& folder = folder_.emplace(*settings.out, settings.shard.count > 1);
  if (settings.force) folder.start_afresh(true);
  if (folder.holds_work() && folder.journals().empty())
    throw InputError(folder.path().string() + " holds work that is not this sweep's; --force replaces it");
  take_other_shards_rows(folder);
  // An unshared folder is locked as a whole.
  if (settings.shard.count > 1) lock_shard(folder);
  const std::filesystem::path path = own_journal(folder);
  const JournalText earlier = std::filesystem::exists(path) ? take_rows_of(path) : JournalText();
  journal_.emplace(path, plan.identity(), earlier, settings.durable);
  if (settings.durable) folder.sync();
  // Other shards' damaged lines stay in their journals, but matter no more once every run has a row.
  if (std::ssize(rows_) == plan.size() && earlier.damaged_lines.empty()) damaged_lines_.clear();
}

std::string SweepStore::shard_name() const {
  const auto [number, count] = plan_.settings().shard;
  return fmt::format("{}-of-{}", number, count);
}

std::filesystem::path SweepStore::own_journal(const ResultFolder& folder) const {
  return folder.path() / fmt::format("{}{}.jsonl", kJournalPrefix, shard_name());
}

/// The lock is on a file of its own, since on SMB nobody else can read a locked file.
void SweepStore::lock_shard(const ResultFolder& folder) {
  if (shard_lock_.emplace(folder.path() / fmt::format("{}{}", kShardLockPrefix, shard_name())).try_lock(true))
    return;
  const auto [number, count] = plan_.settings().shard;
  throw InputError(fmt::format("another Redline process is doing shard {}/{} in {}", number, count,
                               folder.path().string()));
}

JournalText SweepStore::take_rows_of(const std::filesystem::path& journal) {
  JournalText text = read_journal(journal, plan_.identity(), [this](RunRow row) {
    const int run = row.run;
    if (run < 0 || run >= plan_.size() || row.labels != plan_.labels_of(run)) return false;
    if (!is_settled(run)) rows_[run] = std::move(row);
    return true;
  });
  if (!text.damaged_lines.empty()) damaged_lines_[journal] = text.damaged_lines;
  return text;
}

void SweepStore::take_other_shards_rows(const ResultFolder& folder) {
  for (const std::filesystem::path& journal : folder.journals()) {
    if (journal != own_journal(folder)) take_rows_of(journal);
  }
}

std::optional<std::string> SweepStore::damage() const {
  if (damaged_lines_.empty()) return std::nullopt;
  std::size_t count = 0;
  for (const auto& [journal, lines] : damaged_lines_) count += lines.size();
  const auto& [journal, lines] = *damaged_lines_.begin();
  return fmt::format(
      "{}:{}: this line is damaged{}; a run that is left without a row is done again by its shard",
      journal.string(), lines[0], count > 1 ? fmt::format(", the first of {}", count) : "");
}

bool SweepStore::is_settled(int run) const {
  const auto found = rows_.find(run);
  return found != rows_.end() && found->second.status != RunStatus::out_of_memory;
}

bool SweepStore::is_ours(int run) const {
  const auto [number, count] = plan_.settings().shard;
  return run % count == number - 1;
}

std::vector<int> SweepStore::missing() const {
  const std::scoped_lock lock(mutex_);
  std::vector<int> runs;
  for (int run = 0; run < plan_.size(); ++run) {
    if (is_ours(run) && !is_settled(run)) runs.push_back(run);
  }
  return runs;
}

void SweepStore::append(RunRow row) {
  const std::string line = journal_ ? format_journal_row(row) : "";
  const std::scoped_lock lock(mutex_);
  const int run = row.run;
  if (is_settled(run)) return;
  if (journal_) journal_->append(line);
  rows_[run] = std::move(row);
  ++appended_;
}

SweepOutcome SweepStore::finish() {
  const std::scoped_lock lock(mutex_);
  // Before the others are read, or two shards that end together could each miss the other's last rows.
  if (journal_) journal_->close();
  journal_.reset();
  if (folder_ && plan_.settings().shard.count > 1) {
    StudySummary shard = plan_.summary();
    for (const auto& [run, row] : rows_) {
      if (is_ours(run)) shard.rows.push_back(row);
    }
    write_whole_file(folder_->path() / fmt::format("{}{}.csv", kShardPrefix, shard_name()),
                     format_run_table(shard), plan_.settings().durable);
    // Whichever shard ends last sees every row, and writes the whole table.
    take_other_shards_rows(*folder_);
  }
  SweepOutcome outcome{plan_.summary(), plan_.size(), appended_};
  for (const auto& [run, row] : rows_) outcome.summary.rows.push_back(row);
  if (folder_ && outcome.complete()) write_study_summary(folder_->path(), outcome.summary);
  return outcome;
}

SweepOutcome sweep(const SweepPlan& plan, const Hooks& hooks, const SweepExecutor& executor) {
  SweepStore store(plan);
  for (const std::string& note : plan.notes()) {
    if (hooks.warn) hooks.warn(note);
  }
  const std::optional<std::string> damage = store.damage();
  if (damage && hooks.warn) hooks.warn(*damage);
  if (executor) {
    executor(plan, store, hooks);
  } else {
    const std::vector<int> runs = store.missing();
    for_each_in_parallel(
        static_cast<int>(runs.size()), plan.settings().threads, hooks,
        [&](int index, const Hooks& job_hooks) { store.append(plan.perform(runs[index], job_hooks)); });
  }
  SweepOutcome outcome = store.finish();
  // Another shard's journal may have come to harm in the meantime.
  if (const auto later = store.damage(); later && !damage && !outcome.complete() && hooks.warn)
    hooks.warn(*later);
  return outcome;
}

}  // namespace redline::io
