#include "study/sweeps/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/stopwatch.hpp"
#include "cli/cluster.hpp"
#include "cli/failures.hpp"
#include "cli/figures.hpp"
#include "cli/study_front.hpp"
#include "formats/text/text.hpp"
#include "redline/error.hpp"

namespace redline::cli {
namespace {

constexpr std::size_t kMostRunsShown = 40;

bool succeeded(const io::RunRow& row) { return row.status == io::RunStatus::ok; }

std::vector<std::string> sweep_cells(const io::RunRow& row, io::Parts parts) {
  std::vector<std::string> cells = {std::to_string(row.run)};
  cells.insert(cells.end(), row.labels.begin(), row.labels.end());
  const io::Totals& totals = row.totals;
  if (!succeeded(row)) {
    cells.push_back(in_words(row.status));
  } else {
    cells.insert(cells.end(), {grouped(totals.cost_with_starts()), grouped(totals.shed_mwh, 1),
                               grouped(totals.mean_lines_lte, 2), grouped(totals.mean_lines_ste, 2)});
    std::ranges::copy(part_cells(parts, totals), std::back_inserter(cells));
  }
  return cells;
}

/// A small sweep is shown whole, and a large one by its extremes.
void print_runs(const io::StudySummary& summary) {
  std::vector<io::RunRow> shown = summary.rows;
  if (shown.size() > kMostRunsShown) {
    std::erase_if(shown, std::not_fn(succeeded));
    if (shown.empty()) return;
    const auto [cheapest, dearest] =
        std::ranges::minmax(shown, {}, [](const io::RunRow& row) { return row.totals.cost_with_starts(); });
    shown = {cheapest, dearest};
    fmt::print("The cheapest run and the dearest:\n");
  }
  std::vector<std::vector<std::string>> rows = {{"Run"}};
  rows[0].insert(rows[0].end(), summary.axes.begin(), summary.axes.end());
  rows[0].insert(rows[0].end(), {"Cost $", "Shed MWh", "Lines in LTE", "Lines in STE"});
  const io::Parts parts = summary.parts();
  std::ranges::copy(part_titles(parts), std::back_inserter(rows[0]));
  for (const io::RunRow& row : shown) rows.push_back(sweep_cells(row, parts));
  print_columns(rows, summary.axes.size() + 1);
  print_cost_note(parts);
  fmt::print("\n");
}

void warn_of_rows(const std::vector<io::RunRow>& rows) {
  const auto warn_of = [&rows](const char* trouble, const std::function<bool(const io::RunRow&)>& has_it) {
    const auto first = std::ranges::find_if(rows, has_it);
    if (first == rows.end()) return;
    print_warning(fmt::format("{} {}; the first is run {} ({}){}{}",
                              counted(static_cast<double>(std::ranges::count_if(rows, has_it)), "run"),
                              trouble, first->run, io::joined(first->labels, ", "),
                              succeeded(*first) ? "" : ": ", first->error));
  };
  warn_of("spilled power", [](const io::RunRow& row) { return row.totals.spill_mwh > io::kNegligibleMwh; });
  warn_of("broke security limits",
          [](const io::RunRow& row) { return row.totals.security_violation_mwh > io::kNegligibleMwh; });
  warn_of("fell short of reserve",
          [](const io::RunRow& row) { return row.totals.reserve_shortage_mwh > io::kNegligibleMwh; });
  warn_of("stopped short of a proof", [](const io::RunRow& row) { return row.totals.unproved_periods > 0; });
  warn_of("failed", [](const io::RunRow& row) {
    return row.status == io::RunStatus::bad_input || row.status == io::RunStatus::no_solution;
  });
  warn_of("failed numerically",
          [](const io::RunRow& row) { return row.status == io::RunStatus::numerical_failure; });
  warn_of("ran out of memory, which the same command tries again (fewer --threads need less)",
          [](const io::RunRow& row) { return row.status == io::RunStatus::out_of_memory; });
}

/// Returns the exit status: a sweep is done even if some of its runs failed, but not if all did.
int print_sweep(const io::SweepOutcome& outcome, double seconds) {
  const std::vector<io::RunRow>& rows = outcome.summary.rows;
  if (outcome.complete()) print_runs(outcome.summary);
  fmt::print("{} of {} done, {} of them now, in {}.\n", grouped(static_cast<double>(rows.size())),
             counted(outcome.planned, "run"), grouped(outcome.performed), short_seconds(seconds));
  if (outcome.complete())
    print_destination(outcome.summary.settings);
  else
    fmt::print("The last shard to finish writes {}.\n", io::kSweepTable);
  warn_of_rows(rows);
  if (rows.empty() || std::ranges::any_of(rows, succeeded)) return kExitDone;
  return exit_status_of(rows[0].status);
}

io::SweepExecutor executor_for(const Arguments& arguments) {
  const std::optional<std::string> scheduler = arguments.find(kSchedulerFlag);
  if (!scheduler) return {};
  if (cluster_connector()) return cluster_connector()(*scheduler);
  throw InputError(
      "--scheduler needs Dask, which this program lacks: install the Python package redline-sced[dask], and "
      "use "
      "its `redline` command or `python -m redline`");
}

int sweep_action(const Arguments& arguments) {
  Stopwatch watch;
  const io::StudyFile study = gather_settings(io::StudyTask::sweep, arguments);
  if (!study.settings.out) throw InputError("a sweep needs --out DIR");
  const io::SweepExecutor executor = executor_for(arguments);
  const io::SweepPlan plan(study.settings, study.axes);
  return at_terminal(io::StudyTask::sweep, arguments, study.settings, [&](const io::Hooks& hooks) {
    const io::SweepOutcome outcome = io::sweep(plan, hooks, executor);
    return print_sweep(outcome, watch.lap());
  });
}

}  // namespace

ClusterConnector& cluster_connector() {
  static ClusterConnector connector;
  return connector;
}

Command sweep_command() {
  const Parameter study{"STUDY", "", "A TOML file of options, with lists of values to try under [sweep]",
                        true};
  std::vector<Parameter> parameters = study_parameters(io::StudyTask::sweep, study);
  parameters.push_back({kSchedulerFlag, "ADDRESS", "Do the runs on the workers of a Dask scheduler"});
  return {"sweep", "Many runs: days, load factors, outages, hyperparameters",
          "redline sweep study.toml --out grid\n"
          "redline sweep study.toml --out grid --shard 3/10\n"
          "redline sweep study.toml --out grid --scheduler tcp://127.0.0.1:8786",
          std::move(parameters), sweep_action};
}

}  // namespace redline::cli
