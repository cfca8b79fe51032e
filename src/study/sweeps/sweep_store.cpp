#include <fmt/core.h>

#include <algorithm>

#include "base/contract.hpp"
#include "redline/error.hpp"
#include "results/risk/risk_tables.hpp"
#include "results/stored_state.hpp"
#include "study/sweeps/sweep.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

std::optional<StopRule> stop_rule_of(const SweepPlan& plan) {
  const std::optional<SampleGrid>& grid = plan.sample_grid();
  if (!grid || plan.settings().stop_when.empty()) return std::nullopt;
  return StopRule(*grid, plan.settings().stop_when);
}

const fs::path& folder_of(const SweepPlan& plan) {
  const std::optional<fs::path>& out = plan.settings().out;
  if (!out) throw InputError("a sweep needs --out DIR");
  return *out;
}

}  // namespace

SweepStore::SweepStore(const SweepPlan& plan)
    : plan_(plan),
      rule_(stop_rule_of(plan)),
      folder_(folder_of(plan), plan.settings().shard.count > 1),
      index_(plan.size()),
      needed_(plan.size()) {
  const StudySettings& settings = plan.settings();
  if (settings.force) folder_.start_afresh(true);
  if (folder_.holds_work() && folder_.journals().empty())
    throw InputError(folder_.path().string() + " holds work that is not this sweep's; --force replaces it");
  take_other_shards_rows();
  // An unshared folder is locked as a whole.
  if (settings.shard.count > 1) lock_shard();
  const fs::path path = own_journal();
  const JournalScan earlier = fs::exists(path) ? take_rows_of(path) : JournalScan();
  journal_.emplace(path, plan.identity(), earlier, settings.durable);
  own_number_ = index_.enrol(path);
  if (plan.sample_grid()) withdraw_outdated_result();
  if (settings.durable) folder_.sync();
  follow_stop_rule();
  // Other shards' damaged lines stay in their journals, but matter no more once every run has a row.
  if (index_.unbroken() >= needed_ && earlier.damaged_lines.empty()) damaged_lines_.clear();
}

std::string SweepStore::shard_name() const {
  const auto [number, count] = plan_.settings().shard;
  return fmt::format("{}-of-{}", number, count);
}

fs::path SweepStore::own_journal() const {
  return folder_.path() / fmt::format("{}{}.jsonl", kJournalPrefix, shard_name());
}

/// The lock is on a file of its own, since on SMB nobody else can read a locked file.
void SweepStore::lock_shard() {
  if (shard_lock_.emplace(folder_.path() / fmt::format("{}{}", kShardLockPrefix, shard_name()))
          .try_lock(true))
    return;
  const auto [number, count] = plan_.settings().shard;
  throw InputError(fmt::format("another Redline process is doing shard {}/{} in {}", number, count,
                               folder_.path().string()));
}

/// With other samples or another target, the folder is unfinished again. Its journals keep every run.
void SweepStore::withdraw_outdated_result() const {
  if (!folder_.holds(kSummaryFile)) return;
  try {
    const StudySummary earlier = read_study_heading(folder_.path());
    if (earlier.settings.stop_when == plan_.settings().stop_when && is_over_samples(earlier.axis_values) &&
        earlier.axis_values.front().size() == plan_.axes().front().size())
      return;
  } catch (const InputError&) {
    // It is damaged, or another shard has just withdrawn it.
  }
  for (const std::string_view name : {kSummaryFile, kReportFile}) fs::remove(folder_.path() / name);
}

JournalScan SweepStore::take_rows_of(const fs::path& journal) {
  const int number = index_.enrol(journal);
  // Our own journal is about to lose its damaged lines.
  const bool is_own = journal == own_journal();
  JournalScan scan =
      read_journal(journal, plan_.identity(), [&](const RunRow& row, const JournalScan& before) {
        const int run = row.run;
        if (run >= plan_.size() && plan_.has_open_end()) return true;
        if (run < 0 || run >= plan_.size() || row.labels != plan_.labels_of(run)) return false;
        const bool out_of_memory = row.status == RunStatus::out_of_memory;
        const bool is_read_again = index_[run].journal == number && !out_of_memory;
        if (is_read_again || (!is_settled(run) && !(out_of_memory && is_ours(run))))
          index_.set(run,
                     {is_own ? before.sound_bytes : before.bytes, number, row.totals.parts, out_of_memory});
        return true;
      });
  if (!scan.damaged_lines.empty()) damaged_lines_[journal] = scan.damaged_lines;
  return scan;
}

void SweepStore::take_other_shards_rows() {
  for (const fs::path& journal : folder_.journals()) {
    if (journal == own_journal()) continue;
    // Opening it is what makes a network disk tell its true size.
    const JournalReader opened(journal);
    std::int64_t& bytes_read = bytes_read_[journal];
    if (bytes_read != static_cast<std::int64_t>(fs::file_size(journal)))
      bytes_read = take_rows_of(journal).bytes;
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

bool SweepStore::is_settled(int run) const { return index_.has(run) && !index_[run].out_of_memory; }

bool SweepStore::is_ours(int run) const {
  const auto [number, count] = plan_.settings().shard;
  return run % count == number - 1;
}

/// A shard that drops a damaged line from its journal moves the rows after it.
RunRow SweepStore::row_of(int run) {
  if (std::optional<RunRow> row = index_.read(run)) return std::move(*row);
  const fs::path journal = index_.journal_of(run);
  if (journal != own_journal()) take_rows_of(journal);
  if (std::optional<RunRow> row = index_.read(run)) return std::move(*row);
  throw InputError(journal.string() + " changed while it was being read; the same command reads it again");
}

RowSource SweepStore::rows() {
  return [this](int run) { return row_of(run); };
}

void SweepStore::follow_stop_rule() {
  if (!rule_) return;
  const int settings = plan_.runs_per_sample();
  rule_->follow(index_.unbroken() / settings, rows());
  if (rule_->met()) needed_ = rule_->samples() * settings;
}

/// Only then can the other shards' rows end the sweep.
bool SweepStore::passes_checkpoint(int run) {
  bool passes = false;
  while (rule_ && samples_passed_ < run / plan_.runs_per_sample())
    passes |= rule_->is_checkpoint(++samples_passed_);
  return passes;
}

std::vector<int> SweepStore::missing() const {
  const std::scoped_lock lock(mutex_);
  std::vector<int> runs;
  for (int run = 0; run < needed_; ++run) {
    if (is_ours(run) && !is_settled(run)) runs.push_back(run);
  }
  return runs;
}

void SweepStore::append(const RunRow& row) {
  REDLINE_EXPECT(row.run >= 0 && row.run < plan_.size());
  const std::string line = format_journal_row(row);
  const std::scoped_lock lock(mutex_);
  if (is_settled(row.run)) return;
  index_.set(row.run, {journal_.value().append(line), own_number_, row.totals.parts,
                       row.status == RunStatus::out_of_memory, true});
  if (plan_.settings().shard.count > 1 && passes_checkpoint(row.run)) take_other_shards_rows();
  follow_stop_rule();
}

void SweepStore::write_shard_table(const StudySummary& summary) {
  std::vector<int> runs;
  Parts parts;
  for (int run = 0; run < needed_; ++run) {
    if (!is_ours(run) || !index_.has(run)) continue;
    runs.push_back(run);
    parts.add(index_[run].parts);
  }
  RunTableWriter table(folder_.path() / fmt::format("{}{}.csv", kShardPrefix, shard_name()), summary, parts);
  for (const int run : runs) table.add(row_of(run));
  table.publish();
}

void SweepStore::write_risk(SweepOutcome& outcome) {
  if (rule_) {
    outcome.summary.target_met = rule_->met();
    outcome.shortfall = rule_->shortfall();
  }
  write_risk_tables(folder_.path(), outcome.summary, rows(), [&outcome](const SettingRisk& risk) {
    if (outcome.risks.size() < SweepOutcome::kMostRisks) outcome.risks.push_back(risk);
  });
}

SweepOutcome SweepStore::finish() {
  const std::scoped_lock lock(mutex_);
  const bool is_shard = plan_.settings().shard.count > 1;
  // Before the others are read, or two shards that end together could each miss the other's last rows.
  journal_.value().close();
  journal_.reset();
  // Whichever shard ends last sees every row, and writes the whole table.
  if (is_shard) take_other_shards_rows();
  follow_stop_rule();

  SweepOutcome outcome{plan_.summary()};
  outcome.summary.runs = needed_;
  for (int run = 0; run < needed_; ++run) {
    outcome.parts.add(index_[run].parts);
    outcome.performed += index_[run].is_new ? 1 : 0;
  }
  if (is_shard) write_shard_table(outcome.summary);
  std::optional<RunTableWriter> table;
  if (index_.unbroken() >= needed_)
    table.emplace(folder_.path() / kSweepTable, outcome.summary, outcome.parts);
  for (int run = 0; run < needed_; ++run) {
    if (!index_.has(run)) continue;
    const RunRow row = row_of(run);
    outcome.rows.add(row);
    if (table) table->add(row);
  }
  if (!table) return outcome;
  table->publish();
  if (plan_.sample_grid()) write_risk(outcome);
  write_study_heading(folder_.path(), outcome.summary, outcome.parts);
  return outcome;
}

}  // namespace redline::io
