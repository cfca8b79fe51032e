// summary.json, of a run and of a set of runs. Reading throws InputError for a folder that is missing,
// unfinished, damaged or from a later release.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "options/sweep_axis.hpp"
#include "results/totals.hpp"

namespace redline::io {

/// This release, such as "0.1.0".
const char* version();

struct Seconds {
  double read = 0;
  double simulate = 0;
  double write = 0;
};

struct RunSummary {
  StudySettings settings;  ///< with `start` and `periods` filled in
  std::vector<InputFile> inputs;
  Totals totals;
  std::vector<LineUse> emergency_lines;  ///< longest first
  std::vector<std::string> warnings;
  Seconds seconds;
  TableSet tables = {};  ///< those of settings.tables that the run has
  std::map<std::string, std::vector<std::string>> fuels =
      {};                  ///< the units' ids by fuel, where they have one
  Exposure exposure = {};  ///< of a sampled run
  /// It has a contingency list, and is from a release that took only the single lines that split nothing.
  bool single_lines_only = false;
};

enum class RunStatus { ok, bad_input, no_solution, numerical_failure, out_of_memory };
inline constexpr std::array<std::string_view, 5> kStatusNames = {"ok", "bad_input", "no_solution",
                                                                 "numerical_failure", "out_of_memory"};

/// One run of a comparison or a sweep.
struct RunRow {
  int run = 0;
  std::vector<std::string> labels;  ///< its value on each axis
  RunStatus status = RunStatus::ok;
  Totals totals;
  double seconds = 0;  ///< simulating
  std::string error;
  // For the tables of risk. Only a sampled run has them, and only its journal keeps them.
  std::vector<LineUse> emergency_lines = {};
  Exposure exposure = {};

  void take(const RunSummary& summary) {
    totals = summary.totals;
    seconds = summary.seconds.simulate;
    if (!totals.parts.has(Part::uncertainty)) return;
    emergency_lines = summary.emergency_lines;
    exposure = summary.exposure;
  }
};

/// A comparison, whose one axis is the model, or a sweep.
struct StudySummary {
  StudyTask task = StudyTask::sweep;
  StudySettings settings;  ///< what the runs share
  std::vector<InputFile> inputs;
  std::vector<std::string> axes;  ///< options, spelt as keys
  std::vector<RunRow> rows;       ///< a comparison's; those of a sweep stay on disk
  int runs = 0;
  std::vector<SweepAxis> axis_values = {};        ///< of a sweep, unless an earlier release wrote it
  std::optional<bool> target_met = std::nullopt;  ///< with --stop-when

  /// Those that any of its rows has.
  [[nodiscard]] Parts parts() const;
};

/// The command that wrote the folder.
StudyTask read_result_kind(const std::filesystem::path& folder);

void write_run_summary(const std::filesystem::path& folder, const RunSummary& summary);
RunSummary read_run_summary(const std::filesystem::path& folder);

/// summary.json alone, which is written after the tables. `parts` are those that any of the runs has.
void write_study_heading(const std::filesystem::path& folder, const StudySummary& summary, Parts parts);
/// Without the rows, which a RunTable reads.
StudySummary read_study_heading(const std::filesystem::path& folder);

/// With the table of runs, for rows that fit in memory.
void write_study_summary(const std::filesystem::path& folder, const StudySummary& summary);
StudySummary read_study_summary(const std::filesystem::path& folder);

}  // namespace redline::io
