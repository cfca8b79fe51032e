// A sweep in three parts, so that another front can spread the runs over other machines:
//
//   SweepPlan plan(settings, axes);                       // numbers the runs
//   SweepStore store(plan);                               // knows which are done
//   for (int run : store.missing()) store.append(plan.perform(run));
//   store.finish();
#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "options/study_file.hpp"
#include "results/identity.hpp"
#include "results/result_folder.hpp"
#include "study/runs/run.hpp"
#include "study/sweeps/row_digest.hpp"
#include "study/sweeps/row_index.hpp"
#include "study/sweeps/stop_rule.hpp"

namespace redline::io {

using StudySource = std::function<LoadedStudy(const StudyFiles&)>;

/// Every combination of the axes' values, numbered from 0 with the last axis changing fastest, and `sample`
/// slowest. Any number of threads may use a plan.
class SweepPlan {
 public:
  /// Asks `source` once for each distinct set of files, and writes out the outage "each-line".
  SweepPlan(StudySettings settings, std::vector<SweepAxis> axes, const StudySource& source = load_study);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const StudySettings& settings() const { return settings_; }
  [[nodiscard]] const Identity& identity() const { return identity_; }
  /// With "each-line" written out.
  [[nodiscard]] const std::vector<SweepAxis>& axes() const { return axes_; }
  /// Of a sweep over `sample`.
  [[nodiscard]] const std::optional<SampleGrid>& sample_grid() const { return grid_; }
  [[nodiscard]] int runs_per_sample() const { return grid_ ? grid_->settings() : size_; }
  /// Whether it is the same sweep as one with a longer or shorter range of samples.
  [[nodiscard]] bool has_open_end() const { return grid_ && axes_.front().range; }
  /// In the order in which `source` was asked for them.
  [[nodiscard]] const auto& studies() const { return studies_; }
  [[nodiscard]] const LoadedStudy* find_study(const StudyFiles& files) const;
  /// The studies' notes and the advice on the options, each once.
  [[nodiscard]] std::vector<std::string> notes() const;
  /// With no rows.
  [[nodiscard]] StudySummary summary() const;

  [[nodiscard]] std::vector<std::string> labels_of(int run) const;
  [[nodiscard]] StudySettings settings_of(int run) const;
  /// A run's own failure (see failure.hpp) is recorded in the row. A full disk is thrown.
  [[nodiscard]] RunRow perform(int run, const Hooks& hooks = {}) const;

 private:
  void load_studies(const StudySettings& settings, std::size_t axis, const StudySource& source);
  void expand_each_line(SweepAxis& axis) const;
  [[nodiscard]] std::vector<int> typical_runs() const;
  void plan_samples();

  StudySettings settings_;
  std::vector<SweepAxis> axes_;
  std::vector<std::pair<StudyFiles, LoadedStudy>> studies_;
  std::vector<InputFile> inputs_;
  Identity identity_;
  std::optional<SampleGrid> grid_;
  int size_ = 1;
};

struct SweepOutcome {
  static constexpr std::size_t kMostRisks = 8;

  StudySummary summary;  ///< its `runs` are the planned ones, or those up to where the stop rule ended it
  RowDigest rows = {};   ///< of those that are done, by any shard
  Parts parts = {};
  int performed = 0;                                    ///< by this process
  std::vector<SettingRisk> risks = {};                  ///< the first settings of risk.csv
  std::optional<std::string> shortfall = std::nullopt;  ///< why --stop-when is not met

  [[nodiscard]] bool complete() const { return rows.count == summary.runs; }
};

/// The finished rows. Each goes into a journal in settings.out as it comes, and is read from there when it is
/// needed.
class SweepStore {
 public:
  /// Throws InputError if the folder holds other work, unless settings.force clears it.
  explicit SweepStore(const SweepPlan& plan);

  /// This shard's runs that have no row yet, or that ran out of memory and may fare better now.
  [[nodiscard]] std::vector<int> missing() const;
  /// The runs from this one on need not be done. It falls from the plan's size when --stop-when is met, and
  /// any thread may ask.
  [[nodiscard]] int needed() const { return needed_; }
  /// Any thread may call this. A second row for one run is dropped, unless the first ran out of memory.
  void append(const RunRow& row);
  /// Writes a shard's own table and, once every needed run has a row, the sweep's tables and summary.json.
  SweepOutcome finish();
  /// What to tell the user of the damaged lines that were met in journals, if any were.
  [[nodiscard]] std::optional<std::string> damage() const;

 private:
  [[nodiscard]] std::string shard_name() const;
  [[nodiscard]] std::filesystem::path own_journal() const;
  void lock_shard();
  void withdraw_outdated_result() const;
  JournalScan take_rows_of(const std::filesystem::path& journal);
  void take_other_shards_rows();
  [[nodiscard]] bool is_settled(int run) const;
  [[nodiscard]] bool is_ours(int run) const;
  RunRow row_of(int run);
  RowSource rows();
  void follow_stop_rule();
  bool passes_checkpoint(int run);
  void write_shard_table(const StudySummary& summary);
  void write_risk(SweepOutcome& outcome);

  const SweepPlan& plan_;
  std::optional<StopRule> rule_;
  ResultFolder folder_;
  std::optional<OutputFile> shard_lock_;
  std::optional<JournalWriter> journal_;
  int own_number_ = 0;                                        ///< of that journal, in the index
  std::map<std::filesystem::path, std::int64_t> bytes_read_;  ///< of the other journals
  std::map<std::filesystem::path, std::vector<int>> damaged_lines_;
  mutable std::mutex mutex_;
  RowIndex index_;
  std::atomic<int> needed_;
  int samples_passed_ = 0;  ///< by this shard
};

/// Gets the missing runs done, and appends their rows.
using SweepExecutor = std::function<void(const SweepPlan&, SweepStore&, const Hooks&)>;

/// Does what is missing: by `executor`, or else on this machine's cores.
SweepOutcome sweep(const SweepPlan& plan, const Hooks& hooks = {}, const SweepExecutor& executor = {});

}  // namespace redline::io
