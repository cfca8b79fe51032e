// summary.json, of a run and of a set of runs. Reading throws InputError for a folder that is missing,
// unfinished, damaged or from a later release.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "options/option_table.hpp"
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
      {};  ///< the units' ids by fuel, where they have one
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

  void take(const RunSummary& summary) {
    totals = summary.totals;
    seconds = summary.seconds.simulate;
  }
};

/// A comparison, whose one axis is the model, or a sweep.
struct StudySummary {
  StudyTask task = StudyTask::sweep;
  StudySettings settings;  ///< what the runs share
  std::vector<InputFile> inputs;
  std::vector<std::string> axes;  ///< options, spelt as keys
  std::vector<RunRow> rows;

  /// Those that any of its runs has.
  [[nodiscard]] Parts parts() const;
};

/// The command that wrote the folder.
StudyTask read_result_kind(const std::filesystem::path& folder);

void write_run_summary(const std::filesystem::path& folder, const RunSummary& summary);
RunSummary read_run_summary(const std::filesystem::path& folder);

/// Writes the table of runs, then summary.json.
void write_study_summary(const std::filesystem::path& folder, const StudySummary& summary);
StudySummary read_study_summary(const std::filesystem::path& folder);

}  // namespace redline::io
