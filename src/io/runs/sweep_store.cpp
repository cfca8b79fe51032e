#include <fmt/core.h>

#include <algorithm>

#include "io/results/run_table.hpp"
#include "io/results/stored_state.hpp"
#include "io/runs/parallel.hpp"
#include "io/runs/sweep.hpp"
#include "io/text.hpp"
#include "redline/error.hpp"

namespace redline::io {

SweepStore::SweepStore(const SweepPlan& plan) : plan_(plan) {
  const Settings& settings = plan.settings();
  if (!settings.out) return;
  const ResultFolder& folder = folder_.emplace(*settings.out, settings.shard.count > 1);
  if (settings.force) folder.start_afresh(true);
  if (folder.holds_work() && folder.journals().empty())
    throw InputError(folder.path().string() + " holds work that is not this sweep's; --force replaces it");
  for (const std::filesystem::path& journal : folder.journals()) read_journal(journal);
  open_journal(folder);
}

void SweepStore::open_journal(const ResultFolder& folder) {
  const auto [number, count] = plan_.settings().shard;
  OutputFile& journal =
      journal_.emplace(folder.path() / fmt::format("{}{}-of-{}.jsonl", kJournalPrefix, number, count));
  if (!journal.try_lock(true))
    throw InputError(fmt::format("another Redline process is doing shard {}/{} in {}", number, count,
                                 folder.path().string()));
  journal.truncate(static_cast<std::int64_t>(read_journal(journal.path())));
  if (journal.size() == 0) journal.append(format_journal_heading(plan_.identity()));
}

/// Returns the length of its whole lines. A kill can leave half a line at the end, whose run is then redone.
std::size_t SweepStore::read_journal(const std::filesystem::path& path) {
  const std::string bytes = read_file_bytes(path);
  const std::string name = path.string();
  std::size_t start = 0;
  int line = 1;
  for (std::size_t end = 0; (end = bytes.find('\n', start)) != std::string::npos; start = end + 1, ++line) {
    const std::string_view text = std::string_view(bytes).substr(start, end - start);
    if (line == 1) {
      require_same_identity(parse_journal_heading(text, name), plan_.identity());
      continue;
    }
    RunRow row = parse_journal_row(text, name, line);
    if (row.run < 0 || row.run >= plan_.size()) fail_at(name, line, "this run is not part of the sweep");
    const int run = row.run;
    rows_.try_emplace(run, std::move(row));
  }
  return start;
}

bool SweepStore::is_ours(int run) const {
  const auto [number, count] = plan_.settings().shard;
  return run % count == number - 1;
}

std::vector<int> SweepStore::missing() const {
  const std::scoped_lock lock(mutex_);
  std::vector<int> runs;
  for (int run = 0; run < plan_.size(); ++run) {
    if (is_ours(run) && !rows_.contains(run)) runs.push_back(run);
  }
  return runs;
}

void SweepStore::append(RunRow row) {
  const std::string line = journal_ ? format_journal_row(row) : "";
  const std::scoped_lock lock(mutex_);
  const int run = row.run;
  if (rows_.contains(run)) return;
  if (journal_) journal_->append(line);
  rows_.emplace(run, std::move(row));
  ++appended_;
}

SweepOutcome SweepStore::finish() {
  const std::scoped_lock lock(mutex_);
  const auto [number, count] = plan_.settings().shard;
  if (folder_ && count > 1) {
    StudySummary shard = plan_.summary();
    for (const auto& [run, row] : rows_) {
      if (is_ours(run)) shard.rows.push_back(row);
    }
    write_whole_file(folder_->path() / fmt::format("{}{}-of-{}.csv", kShardPrefix, number, count),
                     format_run_table(shard));
    // Whichever shard ends last sees every row, and writes the whole table.
    for (const std::filesystem::path& journal : folder_->journals()) read_journal(journal);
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
  if (executor) {
    executor(plan, store, hooks);
    return store.finish();
  }
  const std::vector<int> runs = store.missing();
  for_each_in_parallel(
      static_cast<int>(runs.size()), plan.settings().threads, hooks,
      [&](int index, const Hooks& job_hooks) { store.append(plan.perform(runs[index], job_hooks)); });
  return store.finish();
}

}  // namespace redline::io
