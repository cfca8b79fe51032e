// Dispatches one period after another with the chosen model, carrying the warm starts from each to the next.
#pragma once

#include "dispatch/pricing/settlement.hpp"
#include "dispatch/zones/zone_chooser.hpp"
#include "model/components/components.hpp"

namespace redline::dispatch {

class Dispatcher {
 public:
  Dispatcher(const Market& market, ContingencyList contingencies,
             std::span<const ComponentMaker> components = kComponents);

  /// Moves the warm starts on by one period.
  void next_window(int stages);
  /// Solves the periods together and reports the first. Returns that period's objective. It may be called
  /// again with other conditions for the same periods. Throws NoSolutionError.
  double dispatch(std::span<const Conditions* const> periods, const ZoneRules& rules,
                  const SimulationState& state, Dispatch& result);
  /// Moves the components' part of `state` on past the period that was last dispatched.
  void carry(SimulationState& state) const;

  /// Drops the warm starts, so that what follows does not depend on what came before.
  void forget();
  void observe(DispatchObserver observer) { observer_ = std::move(observer); }
  [[nodiscard]] const ContingencyList& contingencies() const { return window_.formulation().contingencies(); }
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
  ZoneChooser::Result solve(const ZoneRules& rules);
  void read_clocks(const ZoneRules& rules);

  DispatchObserver observer_;
  Window window_;    // the inputs
  LineTerms terms_;  // the decisions
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<WarmStart> start_;  // of strict and relaxed
  ZoneChooser zones_;
  Settlement settlement_;
  std::vector<ClockReading> clocks_;          // kept for last_problem(), as the clocks move on
  const WindowSolution* solution_ = nullptr;  // null unless the last dispatch had one
  std::int64_t nodes_ = 0;
  bool dca_was_cut_short_ = false;
};

}  // namespace redline::dispatch
