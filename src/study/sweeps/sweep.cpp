#include "study/sweeps/sweep.hpp"

#include <fmt/core.h>

#include "study/runs/parallel.hpp"

namespace redline::io {
namespace {

void run_on_this_machine(const SweepPlan& plan, SweepStore& store, const Hooks& hooks) {
  const std::vector<int> runs = store.missing();
  const auto perform = [&](int index, const Hooks& job_hooks) {
    if (runs[index] < store.needed()) store.append(plan.perform(runs[index], job_hooks));
  };
  for_each_in_parallel(static_cast<int>(runs.size()), plan.settings().threads, hooks, perform);
}

std::vector<std::string> warnings_about_risk(const SweepOutcome& outcome) {
  std::vector<std::string> warnings;
  if (const int failed = outcome.rows.count - outcome.rows.succeeded; failed > 0) {
    warnings.push_back(fmt::format(
        "{} of the {} sampled runs have no answer. risk.csv counts them as failed; its figures are "
        "of the others, and may well understate the risk",
        failed, outcome.rows.count));
  }
  if (outcome.shortfall)
    warnings.push_back(*outcome.shortfall +
                       "; a longer range of samples goes on from the runs that are done");
  return warnings;
}

}  // namespace

SweepOutcome sweep(const SweepPlan& plan, const Hooks& hooks, const SweepExecutor& executor) {
  const auto warn = [&hooks](const std::string& warning) {
    if (hooks.warn) hooks.warn(warning);
  };
  SweepStore store(plan);
  for (const std::string& note : plan.notes()) warn(note);
  const std::optional<std::string> damage = store.damage();
  if (damage) warn(*damage);
  if (executor)
    executor(plan, store, hooks);
  else
    run_on_this_machine(plan, store, hooks);
  SweepOutcome outcome = store.finish();
  // Another shard's journal may have come to harm in the meantime.
  if (const auto later = store.damage(); later && !damage && !outcome.complete()) warn(*later);
  if (plan.sample_grid() && outcome.complete()) {
    for (const std::string& warning : warnings_about_risk(outcome)) warn(warning);
  }
  return outcome;
}

}  // namespace redline::io
