// Dispatches one period after another with the chosen model, carrying the warm starts from each to the next.
#pragma once

#include "dispatch/pricing/settlement.hpp"
#include "dispatch/zones/zone_chooser.hpp"
#include "model/components/components.hpp"

namespace redline::dispatch {

class Dispatcher {
 public:
  Dispatcher(const Market& market, std::vector<int> contingencies,
             std::span<const ComponentMaker> components = kComponents);

  /// Solves the periods together, reports the first, and moves the components' part of `state` on past it.
  /// Throws NoSolutionError, and then leaves the state as it was.
  void dispatch(std::span<const Conditions* const> periods, const ZoneRules& rules, SimulationState& state,
                Dispatch& result);

  /// Drops the warm starts, so that what follows does not depend on what came before.
  void forget();
  void observe(DispatchObserver observer) { observer_ = std::move(observer); }
  /// Both are of the last window.
  [[nodiscard]] std::span<const int> skipped_contingencies() const {
    return window_[0].topology.skipped_contingencies;
  }
  [[nodiscard]] bool dca_was_cut_short() const { return dca_was_cut_short_; }
  /// The last window's whole problem. Its conditions must not have changed since.
  [[nodiscard]] solver::Problem last_problem() const;

 private:
  ZoneChooser::Result load_and_solve(std::span<const Conditions* const> periods, const ZoneRules& rules,
                                     const SimulationState& state);
  ZoneChooser::Result solve_without_counting(const ZoneRules& rules);
  void read_clocks(const ZoneRules& rules);

  DispatchObserver observer_;
  Window window_;    // the inputs
  LineTerms terms_;  // the decisions
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<WarmStart> start_;  // of strict and relaxed
  ZoneChooser zones_;
  Settlement settlement_;
  std::vector<ClockReading> clocks_;  // kept for last_problem(), as the clocks move on
  bool dca_was_cut_short_ = false;
};

}  // namespace redline::dispatch
