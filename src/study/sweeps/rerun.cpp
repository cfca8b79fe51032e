#include "study/sweeps/rerun.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/cell_text.hpp"
#include "redline/error.hpp"
#include "results/moved_inputs.hpp"
#include "results/run_table.hpp"

namespace redline::io {
namespace {

/// An input that has moved is known by its content alone.
void require_swept_inputs(const std::vector<InputFile>& swept, const std::vector<InputFile>& present) {
  for (const InputFile& input : present) {
    const auto same_path = std::ranges::find(swept, input.path, &InputFile::path);
    if (same_path != swept.end() && same_path->checksum != input.checksum) {
      throw InputError(fmt::format("{} has changed since the sweep: its checksum was {} and is now {}",
                                   input.path, same_path->checksum, input.checksum));
    }
    if (std::ranges::count(swept, input.checksum, &InputFile::checksum) == 0)
      throw InputError(input.path + " has not the content of any input that the sweep read");
  }
}

std::optional<std::string> difference_from_row(const RunRow& row, const Totals& totals) {
  if (row.status != RunStatus::ok) return "it has an answer now, and had none in the sweep";
  for (const TotalField& field : kTotalFields) {
    const double now = as_written(totals.*field.value), before = row.totals.*field.value;
    if (now != before) return fmt::format("its {} is {}, and was {} in the sweep", field.name, now, before);
  }
  return std::nullopt;
}

}  // namespace

SweptRun find_swept_run(const std::filesystem::path& folder, int run) {
  if (read_result_kind(folder) != StudyTask::sweep) throw InputError(folder.string() + " is not a sweep");
  StudySummary sweep = read_study_heading(folder);
  if (sweep.axis_values.size() != sweep.axes.size()) {
    throw InputError(folder.string() +
                     " is from a release that did not record its axes' values; the sweep's own command adds "
                     "them, and repeats no run");
  }
  if (run < 0 || run >= sweep.runs)
    throw InputError(
        fmt::format("{} has the runs 0 to {}, and no run {}", folder.string(), sweep.runs - 1, run));

  StudySettings settings = settings_of_run(sweep.settings, sweep.axis_values, run);
  follow_moved_inputs(settings, folder);
  for (const OptionSpec& option : option_table()) {
    if (!option.shapes_result) set_option(settings, option.name, {});
  }
  return {folder, std::move(settings), sweep.inputs, RunTable(folder, sweep).read(run)};
}

RunSummary rerun(const SweptRun& run, const LoadedStudy& loaded, const StudySettings& settings,
                 const Hooks& hooks) {
  if (std::error_code error; settings.out && std::filesystem::equivalent(*settings.out, run.folder, error))
    throw InputError("--out is the sweep's own folder; name another for the run");
  require_swept_inputs(run.inputs, list_inputs(*loaded.study, settings));
  // The sweep gave the advice on its options.
  RunSummary summary = run_advised(loaded, settings, hooks, {});
  if (const auto difference = difference_from_row(run.row, summary.totals); difference && hooks.warn) {
    hooks.warn(fmt::format(
        "run {} did not come out the same: {}. Another release or processor, or a time limit, can do that",
        run.row.run, *difference));
  }
  return summary;
}

}  // namespace redline::io
