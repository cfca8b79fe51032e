// A sweep in three parts, so that another front can spread the runs over other machines:
//
//   SweepPlan plan(settings, axes);                       // numbers the runs
//   SweepStore store(plan);                               // knows which are done
//   for (int run : store.missing()) store.append(plan.perform(run));
//   store.finish();
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "options/study_file.hpp"
#include "results/identity.hpp"
#include "results/result_folder.hpp"
#include "study/runs/run.hpp"
#include "study/sweeps/journal.hpp"

namespace redline::io {

using StudySource = std::function<LoadedStudy(const StudyFiles&)>;

/// Every combination of the axes' values, numbered from 0 with the last axis changing fastest. Any number of
/// threads may use a plan.
class SweepPlan {
 public:
  /// Asks `source` once for each distinct set of files, and writes out the outage "each-line".
  SweepPlan(StudySettings settings, std::vector<SweepAxis> axes, const StudySource& source = load_study);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const StudySettings& settings() const { return settings_; }
  [[nodiscard]] const Identity& identity() const { return identity_; }
  /// With "each-line" written out.
  [[nodiscard]] const std::vector<SweepAxis>& axes() const { return axes_; }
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
  [[nodiscard]] const OptionText& choice_of(int run, std::size_t axis) const;

  StudySettings settings_;
  std::vector<SweepAxis> axes_;
  std::vector<std::pair<StudyFiles, LoadedStudy>> studies_;
  std::vector<InputFile> inputs_;
  Identity identity_;
  int size_ = 1;
};

struct SweepOutcome {
  StudySummary summary;  ///< the rows that are done, of every shard, in order
  int planned = 0;
  int performed = 0;  ///< by this process

  [[nodiscard]] bool complete() const { return std::ssize(summary.rows) == planned; }
};

/// The finished rows, each written to a journal in settings.out as it comes.
class SweepStore {
 public:
  /// Throws InputError if the folder holds other work, unless settings.force clears it.
  explicit SweepStore(const SweepPlan& plan);

  /// This shard's runs that have no row yet, or that ran out of memory and may fare better now.
  [[nodiscard]] std::vector<int> missing() const;
  /// Any thread may call this. A second row for one run is dropped, unless the first ran out of memory.
  void append(RunRow row);
  /// Writes a shard's own table and, once every run has a row, sweep.csv and summary.json.
  SweepOutcome finish();
  /// What to tell the user of the damaged lines that were met in journals, if any were.
  [[nodiscard]] std::optional<std::string> damage() const;

 private:
  [[nodiscard]] std::string shard_name() const;
  [[nodiscard]] std::filesystem::path own_journal(const ResultFolder& folder) const;
  void lock_shard(const ResultFolder& folder);
  JournalText take_rows_of(const std::filesystem::path& journal);
  void take_other_shards_rows(const ResultFolder& folder);
  [[nodiscard]] bool is_settled(int run) const;
  [[nodiscard]] bool is_ours(int run) const;

  const SweepPlan& plan_;
  std::optional<ResultFolder> folder_;
  std::optional<OutputFile> shard_lock_;
  std::optional<JournalWriter> journal_;
  std::map<std::filesystem::path, std::vector<int>> damaged_lines_;
  mutable std::mutex mutex_;
  std::map<int, RunRow> rows_;
  int appended_ = 0;
};

/// Gets the missing runs done, and appends their rows.
using SweepExecutor = std::function<void(const SweepPlan&, SweepStore&, const Hooks&)>;

/// Does what is missing: by `executor`, or else on this machine's cores.
SweepOutcome sweep(const SweepPlan& plan, const Hooks& hooks = {}, const SweepExecutor& executor = {});

}  // namespace redline::io
