#include "dispatch/convex/subproblem.hpp"

#include "dispatch/convex/kkt_check.hpp"
#include "redline/error.hpp"
#include "redline/solver/solver.hpp"
#include "solver/vector_algebra.hpp"

namespace redline::dispatch {
namespace {

using Start = solver::BoxedSettings::Start;
using RoundStatus = solver::BoxedOutcome::Status;

// A working set may lack the offers that would keep a limit, so limits are elastic at a high price. If the
// whole network still pays it, the price rises, until the limits are kept or the duals prove that they cannot
// be.
constexpr double kElasticOverDearest = 10, kElasticRise = 30, kMostElasticRise = 1e6, kElasticOverDuals = 4;

constexpr solver::Tolerances kRoundTolerances{.primal = kFeasibility / 50, .dual = kPriceTolerance / 5};
constexpr double kFallbackTolerance = 1e-10;

double dearest_offer(const Vector& costs) {
  double dearest = 1;
  for (const double cost : costs) dearest = std::max(dearest, std::abs(cost));
  return dearest;
}

}  // namespace

Subproblem::Subproblem(Window& window)
    : window_(window),
      network_(window),
      offers_(window),
      rows_(window),
      problem_(window, network_),
      farkas_(window, network_),
      least_elastic_price_(kElasticOverDearest * dearest_offer(window.market().offers.cost)) {}

Subproblem::Result Subproblem::solve(WorkingSet& set, double cutoff, bool with_bound) {
  ++counts.subproblems;
  start(set);
  solver::BoxedSettings round{.tolerances = kRoundTolerances, .report_stall = true, .cutoff = cutoff};
  round.on_iteration = observer.on_iteration ? &observer.on_iteration : nullptr;
  const Start usual_start = window_.settings().warm_start ? Start::warm : Start::cold;
  // Among a thousand rows, some always change.
  round.start =
      usual_start == Start::warm && !problem_.would_be_sparse(set) ? Start::last_active_set : usual_start;

  farkas_.reset();

  for (;;) {
    if (farkas_.find_contradiction(set)) return Result::infeasible;
    const RoundEnd end = solve_round(set, round);
    if (end == RoundEnd::failed) return Result::failed;
    round.start = usual_start;

    if (end == RoundEnd::checked) {
      if (proves_cutoff(set, cutoff)) return Result::cut_off;
      const bool mispriced = offers_.add_mispriced(set, true), violated = rows_.add_violated(set);
      if (with_bound && !mispriced && !violated && cutoff == kInfinity) compute_bound(set);
      if (problem_.would_be_sparse(set)) rows_.add_nearly_violated(set);
      if (!mispriced && !violated) return Result::optimal;
      continue;
    }

    // This round's dispatch is no use, but its prices bound the value and point to the missing offers.
    price_provisionally(set);
    if (proves_cutoff(set, cutoff)) return Result::cut_off;
    const bool mispriced = offers_.add_mispriced(set, false);
    const bool infeasible = !mispriced && end == RoundEnd::breaks_limits && farkas_.find(set);
    restore_duals(set);
    if (infeasible) return Result::infeasible;
    if (mispriced) continue;
    if (end == RoundEnd::reached_cutoff) {
      round.cutoff = kInfinity;
      continue;
    }
    round.start = Start::wide;
    round.report_stall = false;
    if (end == RoundEnd::stalled) continue;
    if (set.elastic_price >= highest_elastic_price()) return Result::failed;
    set.elastic_price *= kElasticRise;
  }
}

void Subproblem::require(WorkingSet& set) {
  const Result result = solve(set);
  if (result == Result::infeasible) throw NoSolutionError("no dispatch keeps " + farkas_.describe());
  if (result == Result::optimal) return;
  throw NumericalError(
      "the solver failed numerically, so it is not known whether there is a dispatch; prices, gammas over "
      "epsilon or reactances of very different sizes are the usual cause");
}

// Past this, the other costs are lost in the rounding of the duals, and a higher price can show nothing new.
double Subproblem::highest_elastic_price() const {
  const DispatchSettings& settings = window_.settings();
  double dearest = settings.security_cost;
  for (int s = 0; s < window_.size(); ++s) {
    dearest = std::max(dearest, dearest_offer(window_[s].offer_cost));
    for (int line = 0; line < window_[s].normal.size(); ++line) {
      const ZoneSlopes slopes = window_.slopes({s, line});
      for (const double slope : {slopes.lte, slopes.ste})
        dearest = slope < kInfinity ? std::max(dearest, slope) : dearest;
      dearest = std::max(dearest, window_.proximal_weight() * std::abs(window_.flow({s, line})));
    }
  }
  return kMostElasticRise * kElasticOverDearest * dearest;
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
Subproblem::RoundEnd Subproblem::solve_round(WorkingSet& set, const solver::BoxedSettings& settings) {
  ++counts.rounds;
  RoundEnd end = solve_on(BackEnd::fastest, set, settings);
  for (const BackEnd back_end : {BackEnd::sparse_damped, BackEnd::dense}) {
    if (end != RoundEnd::failed || !problem_.would_be_sparse(set)) break;
    ++counts.fallbacks;
    end = solve_on(back_end, set, settings);
  }
  if (end == RoundEnd::failed) end = solve_with_general_solver(set);
  if (observer.on_subproblem && (end == RoundEnd::checked || end == RoundEnd::breaks_limits))
    report_round(set);
  return end;
}

Subproblem::RoundEnd Subproblem::solve_on(BackEnd back_end, WorkingSet& set,
                                          const solver::BoxedSettings& settings) {
  problem_.build(set, back_end);
  counts.rows = std::max(counts.rows, problem_.form().rows());
  counts.columns = std::max(counts.columns, problem_.form().columns());
  const solver::BoxedOutcome outcome =
      solver_.solve(problem_.form(), problem_.system(), settings, problem_.point());
  counts.iterations += outcome.iterations;
  counts.guesses += outcome.guessed ? 1 : 0;
  counts.fallbacks += outcome.restarted ? 1 : 0;
  if (outcome.status == RoundStatus::optimal) return take_answer(set);
  if (outcome.status == RoundStatus::failed || !std::isfinite(solver::mean_magnitude(problem_.point().y)))
    return RoundEnd::failed;
  return outcome.status == RoundStatus::stalled ? RoundEnd::stalled : RoundEnd::reached_cutoff;
}

// An answer that fails its check is still a good start for the next back end, unless it is not even finite.
Subproblem::RoundEnd Subproblem::take_answer(WorkingSet& set) {
  const solver::ActiveSet& point = problem_.point();
  if (!std::isfinite(solver::mean_magnitude(point.x) + solver::mean_magnitude(point.y)))
    return RoundEnd::failed;
  if (problem_.breaks_hard_limits()) return RoundEnd::breaks_limits;
  accept_round(set);
  return check_kkt(window_, set) == KktFault::none ? RoundEnd::checked : RoundEnd::failed;
}

// The last resort: scaling, a sparse factorisation and iterative refinement.
Subproblem::RoundEnd Subproblem::solve_with_general_solver(WorkingSet& set) {
  ++counts.fallbacks;
  solver::Solution solution;
  try {
    solution = solver::solve(problem_.as_problem(set), {.tolerance = kFallbackTolerance});
  } catch (const InputError&) {
    return RoundEnd::failed;  // a number has overflowed on the way here
  }
  counts.iterations += solution.iterations;
  if (solution.status != solver::Status::optimal) return RoundEnd::failed;
  const solver::StandardForm& form = problem_.form();
  solver::ActiveSet& point = problem_.point();
  point.y.assign(solution.y);
  for (int j = 0; j < form.columns(); ++j) {
    const double x = point.x[j] = std::clamp(solution.x[j], form.lower[j], form.upper[j]);
    point.side[j] = x - form.lower[j] < solution.z[j]    ? solver::kAtLower
                    : form.upper[j] - x < -solution.z[j] ? solver::kAtUpper
                                                         : solver::kFree;
  }
  return take_answer(set);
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
void Subproblem::compute_bound(const WorkingSet& set) {
  bound_ = problem_.dual_value_of_rows(set) - offers_.possible_gain();
  for (int s = 0; s < window_.size(); ++s) bound_ += window_[s].cost;
}

bool Subproblem::proves_cutoff(const WorkingSet& set, double cutoff) {
  if (cutoff == kInfinity) return false;
  compute_bound(set);
  return bound_ >= cutoff;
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
