// Chooses the zones of the cardinality models: DCA, the clock repair, the refinement, and for cmp-mip
// branch-and-bound from the plan that those found.
#pragma once

#include "dispatch/zones/clock_repair.hpp"
#include "dispatch/zones/dca.hpp"
#include "dispatch/zones/refinement.hpp"
#include "dispatch/zones/zone_relaxation.hpp"
#include "solver/mip/branch_and_bound.hpp"

namespace redline::dispatch {

class ZoneChooser {
 public:
  struct Result {
    const WindowSolution* solution = nullptr;  ///< good until the engine is used again
    double gap = 0;
    bool proved = true;
    std::int64_t nodes = 0;
    bool dca_was_cut_short = false;
  };

  ZoneChooser(Engine& engine, LineTerms& terms, const DispatchObserver& observer);

  /// Moves the warm starts on by one period.
  void next_window(int stages) {
    dca_.shift(stages);
    repair_.shift(stages);
    refinement_.shift(stages);
  }
  /// For the window as it is now loaded. Leaves the terms as those of the answer. Throws NoSolutionError.
  Result choose(const ZoneRules& rules);
  /// Drops the warm starts.
  void forget();

 private:
  void search_locally();
  solver::SearchResult search_tree();
  void price_with_zones_fixed();

  Search search_;
  Dca dca_;
  ClockRepair repair_;
  Refinement refinement_;
  ZoneRelaxation relaxation_;
  solver::BranchAndBound tree_;
  std::unique_ptr<WarmStart> fixed_zones_;
};

}  // namespace redline::dispatch
