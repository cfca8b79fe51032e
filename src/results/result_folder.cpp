#include "results/result_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "options/settings.hpp"
#include "redline/error.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> missing_folders(const fs::path& folder) {
  std::vector<fs::path> missing;
  std::error_code error;
  for (fs::path path = folder; path.has_relative_path() && !fs::exists(path, error);
       path = path.parent_path())
    missing.push_back(path);
  return missing;
}

fs::path claim_marker(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  // In this order, since another shard writes the marker before anything else.
  if (!fs::is_empty(folder) && !fs::exists(folder / kMarkerFile)) {
    throw InputError(
        fmt::format("{} holds files that Redline did not write, so not even --force writes there; name a new "
                    "or empty folder",
                    folder.string()));
  }
  return folder / kMarkerFile;
}

bool is_journal_name(std::string_view name) {
  return name.starts_with(kJournalPrefix) && name.ends_with(".jsonl");
}

bool is_result_name(std::string_view name) {
  const auto matches = [name](std::string_view ours) {
    return name == ours || (name.starts_with(ours) && name.ends_with(kPartialSuffix));
  };
  constexpr std::array<std::string_view, 11> kNames = {
      kSummaryFile, kCheckpointFile, kInitialStateFile, kComparisonTable,  kSweepTable, kCommitmentTable,
      kRiskTable,   kRiskLinesTable, kRiskOutagesTable, kRiskSamplesTable, kReportFile};
  constexpr std::array<std::string_view, 2> kAcNames = {"angles.csv", "findings.csv"};
  const bool shard_table = name.starts_with(kShardPrefix) && name.find("-of-") != std::string_view::npos &&
                           (name.ends_with(".csv") || name.ends_with(kPartialSuffix));
  const bool journal_draft = name.starts_with(kJournalPrefix) && name.ends_with(kPartialSuffix);
  return shard_table || is_journal_name(name) || journal_draft || name.starts_with(kShardLockPrefix) ||
         std::ranges::any_of(kNames, matches) || std::ranges::any_of(kAcNames, matches) ||
         std::ranges::any_of(kTableNames,
                             [&](std::string_view table) { return matches(std::string(table) + ".csv"); });
}

/// The run folders of a comparison or a sweep. Links are not followed.
std::vector<fs::path> inner_run_folders(const fs::path& folder) {
  const auto is_real_folder = [](const fs::path& path) { return fs::is_directory(fs::symlink_status(path)); };
  std::vector<fs::path> inner;
  inner.reserve(kModelNames.size());
  for (const std::string_view model : kModelNames) inner.push_back(folder / model);
  if (is_real_folder(folder / kSweepRunsFolder)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder / kSweepRunsFolder)) {
      if (entry.path().filename().string().find_first_not_of("0123456789") == std::string::npos)
        inner.push_back(entry.path());
    }
  }
  std::erase_if(
      inner, [&](const fs::path& path) { return !is_real_folder(path) || !fs::exists(path / kMarkerFile); });
  return inner;
}

void remove_results(const fs::path& folder) {
  // These two go first, so that a folder that is half cleared looks neither complete nor resumable.
  fs::remove(folder / kSummaryFile);
  fs::remove(folder / kCheckpointFile);
  const std::vector<fs::directory_entry> entries(fs::directory_iterator(folder), {});
  for (const fs::directory_entry& entry : entries) {
    if (!entry.is_directory() && is_result_name(entry.path().filename().string())) fs::remove(entry.path());
  }
  const std::vector<fs::path> inner_folders = inner_run_folders(folder);
  for (const fs::path& inner : inner_folders) {
    remove_results(inner);
    const bool only_marker = std::distance(fs::directory_iterator(inner), {}) == 1;
    if (only_marker) fs::remove_all(inner);
  }
  const fs::path runs = folder / kSweepRunsFolder;
  if (!inner_folders.empty() && fs::is_directory(runs) && fs::is_empty(runs)) fs::remove(runs);
}

}  // namespace

ResultFolder::ResultFolder(fs::path path, bool shared)
    : path_(std::move(path)), made_(missing_folders(path_)), marker_(claim_marker(path_)) {
  if (!marker_.try_lock(!shared))
    throw InputError(fmt::format("another Redline process is writing to {}", path_.string()));
}

bool ResultFolder::holds_work() const {
  return holds(kSummaryFile) || holds(kCheckpointFile) || !journals().empty() ||
         !inner_run_folders(path_).empty();
}

std::vector<fs::path> ResultFolder::journals() const {
  std::vector<fs::path> paths;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
    if (is_journal_name(entry.path().filename().string())) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

void ResultFolder::require_no_work() const {
  if (holds_work()) {
    const char* what = holds(kSummaryFile)
                           ? "a result; --force replaces it"
                           : "unfinished work; --resume goes on with it and --force starts again";
    throw InputError(fmt::format("{} already holds {}", path_.string(), what));
  }
}

void ResultFolder::start_afresh(bool force) const {
  if (!force) require_no_work();
  // A power cut must not bring the old summary or checkpoint back beside new tables.
  const bool vouched_for = holds(kSummaryFile) || holds(kCheckpointFile);
  remove_results(path_);
  if (vouched_for) sync_folder(path_);
}

void ResultFolder::sync() const {
  sync_folder(path_);
  for (const fs::path& folder : made_) sync_folder(folder.parent_path());
}

}  // namespace redline::io
