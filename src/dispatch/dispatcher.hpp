// Dispatches one period after another with the chosen model, carrying the warm starts from each to the next.
#pragma once

#include "dispatch/settlement.hpp"
#include "dispatch/zones/clock_repair.hpp"
#include "dispatch/zones/dca.hpp"
#include "dispatch/zones/refinement.hpp"
#include "dispatch/zones/zone_relaxation.hpp"
#include "solver/branch_and_bound.hpp"

namespace redline::dispatch {

class Dispatcher {
 public:
  /// `network` and `settings` must outlive it.
  Dispatcher(const Network& network, const DispatchSettings& settings, double minutes,
             std::vector<int> contingencies);

  /// Solves the periods together and reports the first. `last_output` is NaN for a unit that is free of its
  /// ramp. Throws NoSolutionError.
  void dispatch(std::span<const Conditions* const> periods, std::span<const double> last_output,
                const ZoneRules& rules, Dispatch& result);

  /// Drops the warm starts, so that what follows does not depend on what came before.
  void forget();
  void observe(DispatchObserver observer) { search_.subproblem.observer = std::move(observer); }
  [[nodiscard]] const Window& window() const { return search_.window; }
  [[nodiscard]] bool dca_was_cut_short() const { return dca_.was_cut_short(); }
  /// The last window's whole problem.
  [[nodiscard]] solver::Problem last_problem() const;

 private:
  void open_zones();
  bool run_dca();
  void search_exactly(bool has_plan, Dispatch& result);
  void price_with_zones_fixed();

  Search search_;
  WorkingSet convex_;  // of strict and relaxed
  WorkingSet fixed_zones_;
  Dca dca_;
  ClockRepair repair_;
  Refinement refinement_;
  ZoneRelaxation relaxation_;
  solver::BranchAndBound tree_;
  Settlement settlement_;
  std::vector<ClockReading> readings_;  // kept for last_problem(), as the clocks move on
};

}  // namespace redline::dispatch
