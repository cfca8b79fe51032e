#include <algorithm>
#include <atomic>
#include <numeric>

#include "redline/error.hpp"
#include "results/identity.hpp"
#include "results/result_folder.hpp"
#include "study/advice/advice.hpp"
#include "study/runs/failure.hpp"
#include "study/runs/parallel.hpp"
#include "study/runs/run.hpp"

namespace redline::io {
namespace {

StudySettings settings_for_model(const StudySettings& shared, Model model) {
  StudySettings settings = shared;
  settings.options.dispatch.model = model;
  if (settings.out) *settings.out /= name_of(model);
  settings.force = settings.report = false;
  settings.drop_side_files();
  return settings;
}

void prepare_comparison_folder(const ResultFolder& folder, const StudySummary& summary) {
  if (!summary.settings.resume) return folder.start_afresh(summary.settings.force);
  const bool finished = folder.holds(kSummaryFile);
  if (folder.holds(kCheckpointFile) || !folder.journals().empty() ||
      (finished && read_result_kind(folder.path()) != StudyTask::compare))
    throw InputError(folder.path().string() + " holds other work than a comparison; --force replaces it");
  // An unfinished comparison is checked model by model, as each run resumes.
  if (!finished) return;
  const StudySummary earlier = read_study_heading(folder.path());
  require_same_identity(identify(earlier.settings, StudyTask::compare, earlier.inputs),
                        identify(summary.settings, StudyTask::compare, summary.inputs));
}

/// What every model warns of is said once; the rest is said with the model's name.
void pass_on_warnings(const std::vector<std::vector<std::string>>& by_model, const StudySettings& settings,
                      const Hooks& hooks) {
  if (!hooks.warn) return;
  for (std::size_t m = 0; m < by_model.size(); ++m) {
    for (const std::string& warning : by_model[m]) {
      const bool common = std::ranges::all_of(
          by_model, [&](const auto& list) { return std::ranges::count(list, warning) != 0; });
      if (!common)
        hooks.warn(name_of(settings.models[m]) + ": " + warning);
      else if (m == 0)
        hooks.warn(warning);
    }
  }
}

}  // namespace

StudySummary compare_models(const LoadedStudy& loaded, const StudySettings& settings, const Hooks& hooks) {
  check_consistency(settings);
  const int count = static_cast<int>(settings.models.size());
  StudySummary summary{StudyTask::compare,         settings, list_inputs(*loaded.study, settings), {"model"},
                       std::vector<RunRow>(count), count};
  // This also refuses a bad option before an earlier result is removed.
  summary.settings.options = Simulator(loaded.study, simulator_options(settings, *loaded.study)).options();
  std::optional<ResultFolder> folder;
  if (settings.out) prepare_comparison_folder(folder.emplace(*settings.out), summary);

  std::vector<PlannedRun> runs;
  runs.reserve(count);
  for (const Model model : settings.models)
    runs.push_back({loaded.study.get(), settings_for_model(settings, model)});
  const std::vector<std::string> advice = advice_on(runs);

  std::vector<std::vector<std::string>> warnings(count);
  const std::int64_t periods = summary.settings.options.periods.value_or(0);
  std::vector<std::atomic<std::int64_t>> periods_done(count);
  Hooks counting = hooks;
  counting.progress = [&](int done, int total) {
    if (hooks.progress) hooks.progress(done, total);
    if (hooks.simulated)
      hooks.simulated(
          {std::accumulate(periods_done.begin(), periods_done.end(), std::int64_t{0}), count * periods});
  };
  for_each_in_parallel(count, settings.threads, counting, [&](int index, Hooks job_hooks) {
    const Model model = settings.models[index];
    job_hooks.warn = [&](const std::string& warning) { warnings[index].push_back(warning); };
    job_hooks.simulated = [&](const WorkDone& now) { periods_done[index] = now.done; };
    RunRow& row = summary.rows[index] = RunRow{index, {name_of(model)}};
    try {
      row.take(run_advised(loaded, runs[index].settings, job_hooks, advice));
    } catch (const InputError&) {
      throw;  // the models share their input
    } catch (const std::exception& error) {
      if (!record_failure(row, error)) throw;
    }
    periods_done[index] = periods;
  });
  pass_on_warnings(warnings, settings, hooks);
  if (folder && settings.durable) folder->sync();
  if (folder) write_study_summary(folder->path(), summary);
  return summary;
}

}  // namespace redline::io
