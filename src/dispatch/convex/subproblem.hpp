// Solves the window's convex problem for the whole network, by solving small parts of it.
//
// Each round solves the working set, then takes one network solve for all flows and one for all prices. If no
// other row is violated and no other offer mispriced, the optimality conditions of the whole problem hold.
// Otherwise those join the set. The set only grows within a solve, so the rounds end.
#pragma once

#include "dispatch/convex/farkas_proof.hpp"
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
  /// `with_bound` sets bound() at an optimum too.
  Result solve(WorkingSet& set, double cutoff = kInfinity, bool with_bound = false);
  /// The same, but throws NoSolutionError or NumericalError unless it finds the optimum.
  void require(WorkingSet& set);
  /// Puts an earlier solution of this window back into it.
  void recall(WorkingSet& set);

  /// Of the last solve: the cost of the offers and of any breach of security.
  [[nodiscard]] double cost() const { return cost_; }
  /// That plus what the lines pay.
  [[nodiscard]] double value() const { return value_; }
  /// A lower bound on the value that the duals prove.
  [[nodiscard]] double bound() const { return bound_; }

  [[nodiscard]] bool would_be_sparse(const WorkingSet& set) const { return problem_.would_be_sparse(set); }

  SolverCounts counts;
  DispatchObserver observer;

 private:
  void start(WorkingSet& set);
  void start_from_merit_order(WorkingSet& set);
  /// How a round ended. Only a checked answer is in the set and the window; the others leave just duals.
  enum class RoundEnd { checked, breaks_limits, reached_cutoff, stalled, failed };
  RoundEnd solve_round(WorkingSet& set, const solver::BoxedSettings& settings);
  RoundEnd solve_on(BackEnd back_end, WorkingSet& set, const solver::BoxedSettings& settings);
  RoundEnd solve_with_general_solver(WorkingSet& set);
  RoundEnd take_answer(WorkingSet& set);
  [[nodiscard]] double highest_elastic_price() const;
  void report_round(const WorkingSet& set);
  void run_power_flows();
  void price_provisionally(WorkingSet& set);
  void restore_duals(WorkingSet& set) const;
  void compute_bound(const WorkingSet& set);
  bool proves_cutoff(const WorkingSet& set, double cutoff);
  void accept_round(WorkingSet& set);

  Window& window_;
  ShiftFactorForm network_;
  OfferScreen offers_;
  RowScreen rows_;
  RestrictedProblem problem_;
  solver::BoxedSolver solver_;
  FarkasProof farkas_;
  double least_elastic_price_;
  Vector trusted_duals_;
  double cost_ = 0, value_ = 0, bound_ = 0;
};

}  // namespace redline::dispatch
