// Solves the window's convex problem for the whole network, by solving small parts of it.
//
// Each round solves the working set, then takes one network solve for all flows and one for all prices. If no
// other row is violated and no other offer mispriced, the optimality conditions of the whole problem hold.
// Otherwise those join the set. The set only grows within a solve, so the rounds end.
#pragma once

#include "dispatch/convex/offer_screen.hpp"
#include "dispatch/convex/restricted_problem.hpp"
#include "dispatch/convex/row_screen.hpp"
#include "redline/dispatch/result.hpp"
#include "solver/boxed_solver.hpp"

namespace redline::dispatch {

class Subproblem {
 public:
  enum class Result { optimal, cut_off, infeasible, failed };

  explicit Subproblem(Window& window);

  /// Starts from `set` and leaves the solution there and in the window. Gives up once the value is proved to
  /// be at least `cutoff`.
  Result solve(WorkingSet& set, double cutoff = kInfinity);
  /// The same, but throws NoSolutionError unless it finds the optimum.
  void require(WorkingSet& set);
  /// Puts an earlier solution of this window back into it.
  void recall(WorkingSet& set);

  /// Of the last solve: the cost of the offers and of any breach of security.
  [[nodiscard]] double cost() const { return cost_; }
  /// That plus what the lines pay; after a cutoff, a lower bound on it.
  [[nodiscard]] double value() const { return value_; }

  SolverCounts counts;
  DispatchObserver observer;

 private:
  void start(WorkingSet& set);
  void start_from_merit_order(WorkingSet& set);
  solver::BoxedOutcome::Status solve_round(const WorkingSet& set, const solver::BoxedSettings& settings);
  solver::BoxedOutcome::Status run_solver(const solver::BoxedSettings& settings);
  bool solve_with_general_solver(const WorkingSet& set);
  void report_round(const WorkingSet& set);
  void run_power_flows();
  void price_provisionally(WorkingSet& set);
  void restore_duals(WorkingSet& set) const;
  bool proves_cutoff(const WorkingSet& set, double cutoff);
  void accept_round(WorkingSet& set);

  Window& window_;
  ShiftFactorForm network_;
  OfferScreen offers_;
  RowScreen rows_;
  RestrictedProblem problem_;
  solver::BoxedSolver solver_;
  double least_elastic_price_;
  Vector trusted_duals_;
  double cost_ = 0, value_ = 0;
};

}  // namespace redline::dispatch
