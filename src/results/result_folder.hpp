#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "results/output_file.hpp"

namespace redline::io {

inline constexpr std::string_view kMarkerFile = ".redline";
inline constexpr std::string_view kSummaryFile = "summary.json";
inline constexpr std::string_view kReportFile = "report.html";
inline constexpr std::string_view kCheckpointFile = "checkpoint.json";
inline constexpr std::string_view kInitialStateFile = "initial_state.json";
inline constexpr std::string_view kComparisonTable = "comparison.csv";
inline constexpr std::string_view kCommitmentTable = "commitment.csv";
inline constexpr std::string_view kSweepTable = "sweep.csv";
inline constexpr std::string_view kRiskTable = "risk.csv";
inline constexpr std::string_view kRiskLinesTable = "risk_lines.csv";
inline constexpr std::string_view kRiskOutagesTable = "risk_outages.csv";
inline constexpr std::string_view kRiskSamplesTable = "risk_samples.csv";
inline constexpr std::string_view kSweepRunsFolder = "runs";
inline constexpr std::string_view kJournalPrefix = "journal-";
inline constexpr std::string_view kShardLockPrefix = ".lock-";
inline constexpr std::string_view kShardPrefix = "shard-";

/// The right to write results into a folder, held for as long as the object lives.
class ResultFolder {
 public:
  /// Creates the folder if need be. Throws InputError if it holds files and is not Redline's, or if another
  /// process is writing there; only the shards of a sweep may share a folder.
  explicit ResultFolder(std::filesystem::path path, bool shared = false);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] bool holds(std::string_view name) const { return std::filesystem::exists(path_ / name); }
  /// Whether it holds a result, or work that could be resumed.
  [[nodiscard]] bool holds_work() const;
  [[nodiscard]] std::vector<std::filesystem::path> journals() const;

  /// Throws InputError if holds_work().
  void require_no_work() const;
  /// The same, unless `force`. Then removes what Redline wrote and nothing
  /// else.
  void start_afresh(bool force) const;
  /// Forces the names in the folder to disk, and its own name if it is new.
  void sync() const;

 private:
  std::filesystem::path path_;
  std::vector<std::filesystem::path> made_;  ///< it and the folders around it, as far as they were missing
  OutputFile marker_;
};

}  // namespace redline::io
