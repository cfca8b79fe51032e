#include "dispatch/convex/subproblem.hpp"

#include "dispatch/model/names.hpp"
#include "redline/error.hpp"
#include "redline/solver/solver.hpp"

namespace redline::dispatch {
namespace {

using Start = solver::BoxedSettings::Start;
using RoundStatus = solver::BoxedOutcome::Status;

// A working set may lack the offers that would keep a limit, so limits are elastic at a high price. If the
// whole network still pays it, the price rises, until it is beyond any that a feasible problem could need.
constexpr double kElasticOverDearest = 10, kElasticRise = 30, kMostElasticRise = 1e6, kElasticOverDuals = 4;

constexpr solver::Tolerances kRoundTolerances{.primal = kFeasibility / 50, .dual = kPriceTolerance / 5};
constexpr double kFallbackTolerance = 1e-10;

double dearest_offer(const Offers& offers) {
  double dearest = 1;
  for (const double cost : offers.cost) dearest = std::max(dearest, std::abs(cost));
  return dearest;
}

}  // namespace

Subproblem::Subproblem(Window& window)
    : window_(window),
      network_(window),
      offers_(window),
      rows_(window),
      problem_(window, network_),
      least_elastic_price_(kElasticOverDearest * dearest_offer(window.market().offers)) {}

Subproblem::Result Subproblem::solve(WorkingSet& set, double cutoff) {
  ++counts.subproblems;
  start(set);
  solver::BoxedSettings round{.tolerances = kRoundTolerances, .report_stall = true, .cutoff = cutoff};
  round.on_iteration = observer.on_iteration ? &observer.on_iteration : nullptr;
  const Start usual_start = window_.settings().warm_start ? Start::warm : Start::cold;
  // Among a thousand rows, some always change.
  round.start =
      usual_start == Start::warm && !problem_.would_be_sparse(set) ? Start::last_active_set : usual_start;

  for (;;) {
    const RoundStatus status = solve_round(set, round);
    if (status == RoundStatus::failed) return Result::failed;
    round.start = usual_start;

    if (status == RoundStatus::optimal && !problem_.breaks_hard_limits()) {
      accept_round(set);
      if (cutoff < kInfinity && proves_cutoff(set, cutoff)) return Result::cut_off;
      const bool mispriced = offers_.add_mispriced(set, true), violated = rows_.add_violated(set);
      if (problem_.would_be_sparse(set)) rows_.add_nearly_violated(set);
      if (!mispriced && !violated) return Result::optimal;
      continue;
    }

    // This round's dispatch is no use, but its prices bound the value and point to the missing offers.
    price_provisionally(set);
    if (cutoff < kInfinity && proves_cutoff(set, cutoff)) return Result::cut_off;
    restore_duals(set);
    if (offers_.add_mispriced(set, false)) continue;
    if (status == RoundStatus::reached_cutoff) {
      round.cutoff = kInfinity;
      continue;
    }
    round.start = Start::wide;
    round.report_stall = false;
    if (status == RoundStatus::stalled) continue;
    if (set.elastic_price >= kMostElasticRise * least_elastic_price_) return Result::infeasible;
    set.elastic_price *= kElasticRise;
  }
}

void Subproblem::require(WorkingSet& set) {
  constexpr int kMostNamed = 8;
  const Result result = solve(set);
  if (result == Result::optimal) return;
  if (result == Result::failed)
    throw NoSolutionError("the solver failed numerically, from a cold start and in sparse form too");
  std::string limits;
  for (int i = 0, named = 0; i < std::ssize(set.rows); ++i) {
    if (!problem_.breaks_hard_limit(i) || ++named > kMostNamed + 1) continue;
    limits += named == 1 ? "" : ", ";
    limits += named > kMostNamed ? "and more" : describe_limit(window_.market().network, set.rows[i]);
  }
  throw NoSolutionError("no dispatch keeps " + limits);
}

void Subproblem::recall(WorkingSet& set) {
  network_.compute_prices(set);
  offers_.recall(set);
  run_power_flows();
}

void Subproblem::start(WorkingSet& set) {
  if (set.stages == 0) start_from_merit_order(set);
  double largest_dual = 0;
  for (const Row& row : set.rows) largest_dual = std::max(largest_dual, std::abs(row.dual));
  set.elastic_price =
      std::max(least_elastic_price_, std::min(set.elastic_price, kElasticOverDuals * largest_dual));

  rows_.refresh(set);
  network_.compute_prices(set);
  offers_.follow_prices(set);
  run_power_flows();
  offers_.add_near_marginal(set);
}

void Subproblem::start_from_merit_order(WorkingSet& set) {
  set.stages = window_.size();
  set.sides.assign(set.stages * window_.market().offers.size(), solver::kAtLower);
  for (int s = 0; s < window_.size(); ++s) {
    const double price = offers_.merit_order_price(s);
    for (const int bus : window_[s].topology->flow.references()) {
      set.add(Row{.stage = s, .kind = RowKind::balance, .element = bus, .dual = price});
    }
  }
}

// What fails on the sparse back end is tried with more damping and then on the dense one, and what fails
// there goes to the general solver.
RoundStatus Subproblem::solve_round(const WorkingSet& set, const solver::BoxedSettings& settings) {
  ++counts.rounds;
  problem_.build(set, BackEnd::fastest);
  counts.rows = std::max(counts.rows, problem_.form().rows());
  counts.columns = std::max(counts.columns, problem_.form().columns());
  RoundStatus status = run_solver(settings);
  for (const BackEnd back_end : {BackEnd::sparse_damped, BackEnd::dense}) {
    if (status != RoundStatus::failed || !problem_.would_be_sparse(set)) break;
    ++counts.fallbacks;
    problem_.build(set, back_end);
    status = run_solver(settings);
  }
  if (status == RoundStatus::failed && solve_with_general_solver(set)) status = RoundStatus::optimal;
  if (observer.on_subproblem && status == RoundStatus::optimal) report_round(set);
  return status;
}

RoundStatus Subproblem::run_solver(const solver::BoxedSettings& settings) {
  const solver::BoxedOutcome outcome =
      solver_.solve(problem_.form(), problem_.system(), settings, problem_.point());
  counts.iterations += outcome.iterations;
  counts.guesses += outcome.guessed ? 1 : 0;
  counts.fallbacks += outcome.restarted ? 1 : 0;
  return outcome.status;
}

// The last resort: scaling, a sparse factorisation and iterative refinement.
bool Subproblem::solve_with_general_solver(const WorkingSet& set) {
  ++counts.fallbacks;
  const solver::Solution solution =
      solver::solve(problem_.as_problem(set), {.tolerance = kFallbackTolerance});
  counts.iterations += solution.iterations;
  if (solution.status != solver::Status::optimal) return false;
  const solver::StandardForm& form = problem_.form();
  solver::ActiveSet& point = problem_.point();
  point.y.assign(solution.y);
  for (int j = 0; j < form.columns(); ++j) {
    const double x = point.x[j] = std::clamp(solution.x[j], form.lower[j], form.upper[j]);
    point.side[j] = x - form.lower[j] < solution.z[j]    ? solver::kAtLower
                    : form.upper[j] - x < -solution.z[j] ? solver::kAtUpper
                                                         : solver::kFree;
  }
  return true;
}

void Subproblem::report_round(const WorkingSet& set) {
  const solver::Problem problem = problem_.as_problem(set);
  const Vector& x = problem_.point().x;
  double optimum = problem.offset;
  for (int j = 0; j < problem.columns(); ++j) optimum += problem.cost[j] * x[j];
  for (int k = 0; k < problem.hessian.nonzeros(); ++k) {
    const double entry = x[problem.hessian.index[k]];
    optimum += problem.hessian.value[k] / 2 * entry * entry;
  }
  observer.on_subproblem(problem, optimum);
}

void Subproblem::run_power_flows() {
  for (int s = 0; s < window_.size(); ++s) window_[s].run_power_flow(window_.market());
}

void Subproblem::price_provisionally(WorkingSet& set) {
  trusted_duals_.resize(static_cast<int>(set.rows.size()));
  for (int i = 0; i < trusted_duals_.size(); ++i) trusted_duals_[i] = set.rows[i].dual;
  problem_.store_duals(set);
  network_.compute_prices(set);
}

void Subproblem::restore_duals(WorkingSet& set) const {
  for (int i = 0; i < trusted_duals_.size(); ++i) set.rows[i].dual = trusted_duals_[i];
}

// The Lagrangian dual function of the whole problem, which bounds its value for any duals.
bool Subproblem::proves_cutoff(const WorkingSet& set, double cutoff) {
  double bound = problem_.dual_value_of_rows(set) - offers_.possible_gain();
  for (int s = 0; s < window_.size(); ++s) bound += window_[s].cost;
  if (bound >= cutoff) value_ = bound;
  return bound >= cutoff;
}

void Subproblem::accept_round(WorkingSet& set) {
  problem_.store_duals(set);
  problem_.store_solution(set);
  network_.compute_prices(set);
  run_power_flows();
  cost_ = 0;
  for (int s = 0; s < window_.size(); ++s) cost_ += window_[s].cost;
  double paid_by_lines = 0;
  for (int i = 0; i < std::ssize(set.rows); ++i) {
    (set.rows[i].kind == RowKind::security ? cost_ : paid_by_lines) += problem_.row_cost(i);
  }
  value_ = cost_ + paid_by_lines;
}

}  // namespace redline::dispatch
