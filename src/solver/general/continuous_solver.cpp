#include "solver/general/continuous_solver.hpp"

#include "solver/general/certificates.hpp"
#include "solver/general/starting_point.hpp"

namespace redline::solver {
namespace {

constexpr double kMostResidualLead = 1e5;
constexpr Tactics kWarmTactics{.iteration_limit = 50, .patience = 4, .gives_up_crawling = true};
constexpr Tactics kUsualTactics{.gives_up_crawling = true};
constexpr Tactics kBoldTactics{.boldness = 1e6};
// Tried in turn when rounding has stopped the others.
constexpr Tactics kFallbackTactics[] = {
    {.boldness = 100, .tilt = 1e-4, .step_fraction = 0.9},
    {.boldness = 10, .tilt = 1e3, .step_fraction = 0.9},
    {.boldness = 1e4, .tilt = 1e-2, .step_fraction = 0.8, .patience = 40},
};
// The auxiliary problems are solved as far as they will go, since a ray must be sharper than an optimum.
constexpr double kAuxiliaryTolerance = 1e-14;

Status status_of(Conclusion conclusion) {
  switch (conclusion) {
    case Conclusion::optimal:
      return Status::optimal;
    case Conclusion::infeasible:
      return Status::infeasible;
    case Conclusion::unbounded:
      return Status::unbounded;
    case Conclusion::out_of_time:
      return Status::time_limit;
    case Conclusion::out_of_iterations:
      return Status::iteration_limit;
    default:
      return Status::stalled;
  }
}

Solution to_solution(Findings findings) {
  Solution solution{.status = status_of(findings.conclusion), .iterations = findings.iterations};
  if (solution.status == Status::infeasible || solution.status == Status::unbounded) {
    solution.ray = std::move(findings.ray);
  }
  if (solution.status == Status::infeasible) {
    solution.objective = solution.bound = kInfinity;
    return solution;
  }
  const bool unbounded = solution.status == Status::unbounded;
  solution.objective = unbounded ? -kInfinity : findings.assessment.objective;
  solution.bound = unbounded ? -kInfinity : findings.bound;
  solution.x = std::move(findings.best.x);
  solution.y = std::move(findings.best.y);
  solution.z = std::move(findings.z);
  solution.primal_residual = findings.assessment.primal_residual;
  solution.dual_residual = findings.assessment.dual_residual;
  solution.gap = findings.assessment.gap;

  return solution;
}

}  // namespace

Solution ContinuousSolver::solve(const SolveTask& task) {
  Findings findings = prepare(task);
  const auto is_open = [&] { return findings.conclusion == Conclusion::open; };
  const bool warm = is_open() && task.start != nullptr;
  if (warm) run(task, kWarmTactics, task.start, findings);
  const bool stayed_warm = warm && !is_open();
  if (is_open()) run_cold(task, findings);
  if (is_open() || findings.conclusion == Conclusion::improving_ray) diagnose(task, findings);
  for (const Tactics& tactics : kFallbackTactics) {
    if (is_open()) run(task, tactics, nullptr, findings);
    if (findings.conclusion == Conclusion::improving_ray) diagnose(task, findings);
  }
  Solution solution = to_solution(std::move(findings));
  solution.warm = stayed_warm;
  return solution;
}

void ContinuousSolver::run_cold(const SolveTask& task, Findings& findings) {
  run(task, kUsualTactics, nullptr, findings);
  if (findings.conclusion == Conclusion::open && findings.crawled) run(task, kBoldTactics, nullptr, findings);
}

Findings ContinuousSolver::prepare(const SolveTask& task) {
  Findings findings;
  for (const bool thorough : {task.settings->presolve, false}) {
    presolve_.run(model_, thorough);
    findings.ray = presolve_.infeasibility_ray();
    if (findings.ray.empty()) break;
    if (proves_infeasible(model_, findings.ray, task.deadline())) {
      findings.conclusion = Conclusion::infeasible;
      return findings;
    }
  }
  try {
    problem_.set_up(model_, presolve_, task.deadline());
  } catch (const linalg::OutOfTime&) {
    findings.conclusion = Conclusion::out_of_time;
  }
  return findings;
}

void ContinuousSolver::run(const SolveTask& task, const Tactics& tactics, const Point* start,
                           Findings& findings) {
  GeneralReferee referee(model_, problem_, task, tactics, findings);
  try {
    iterate(task, tactics, start, referee);
  } catch (const linalg::OutOfTime&) {
    findings.conclusion = Conclusion::out_of_time;
  }
  referee.finish();
}

void ContinuousSolver::iterate(const SolveTask& task, const Tactics& tactics, const Point* start,
                               Referee& referee) {
  method_.set_up(problem_.form(), problem_.system());
  problem_.system().restart(task.deadline());
  Iterate& point = method_.point();
  if (start != nullptr) {
    problem_.scale(*start, point.x, point.y);
    start_warm(problem_.form(), problem_.system(), point);
  } else {
    start_cold(problem_.form(), problem_.system(), tactics.boldness, point);
  }
  method_.run({.iteration_limit = tactics.iteration_limit,
               .step_fraction = tactics.step_fraction,
               .most_lead = kMostResidualLead,
               .correctors = problem_.system().worthwhile_correctors()},
              referee, start != nullptr);
}

/// Runs an auxiliary model until `is_enough` accepts one of its points.
void ContinuousSolver::search(const GeneralModel& auxiliary, const SolveTask& task, Findings& findings,
                              const PointTest& is_enough) {
  const Settings settings{.tolerance = kAuxiliaryTolerance,
                          .iteration_limit = task.settings->iteration_limit - findings.iterations,
                          .time_limit = task.settings->time_limit};
  const SolveTask subtask{.settings = &settings, .stopwatch = task.stopwatch, .is_enough = is_enough};
  ContinuousSolver solver(auxiliary);
  Findings found = solver.prepare(subtask);
  if (found.conclusion == Conclusion::open) solver.run_cold(subtask, found);
  findings.iterations += found.iterations;
  if (found.conclusion == Conclusion::out_of_time || found.conclusion == Conclusion::out_of_iterations) {
    findings.conclusion = found.conclusion;
  }
}

// The iterates of a problem with no optimum need not settle on a ray. Two problems that always have one
// decide.
void ContinuousSolver::diagnose(const SolveTask& task, Findings& findings) const {
  const double tolerance = task.settings->tolerance;
  bool has_ray = findings.conclusion == Conclusion::improving_ray;
  findings.conclusion = Conclusion::open;
  Point feasible = findings.best;
  bool is_feasible = !feasible.x.empty() && meets_rows(model_, feasible.x, tolerance);
  std::vector<double> scratch;

  if (!is_feasible) {
    search(least_violation_model(model_), task, findings, [&](const Point& point) {
      if (scratch = point.y; proves_infeasible(model_, scratch, task.deadline())) {
        findings.ray = scratch;
        findings.conclusion = Conclusion::infeasible;
        return true;
      }
      feasible = {{point.x.begin(), point.x.begin() + model_.columns()}, std::vector<double>(model_.rows())};
      return is_feasible = meets_rows(model_, feasible.x, tolerance);
    });
  }
  if (findings.conclusion != Conclusion::open || !is_feasible) return;
  if (!has_ray && findings.bound == -kInfinity) {
    search(steepest_ray_model(model_), task, findings, [&](const Point& point) {
      findings.ray = point.x;
      return has_ray = proves_unbounded(model_, findings.ray, task.deadline());
    });
  }
  if (!has_ray) return;
  findings.conclusion = Conclusion::unbounded;
  findings.best = feasible;
  findings.assessment = assess(model_, feasible, findings.z);
}

}  // namespace redline::solver
