// Commitment in a run: a plan at the start and at each midnight, and each period's status from it.
#pragma once

#include "simulation/quick_starts.hpp"
#include "simulation/timeline.hpp"

namespace redline {

class Committer {
 public:
  static constexpr int kHoursAhead = 48;

  /// All three must outlive it. Throws InputError if the forecast does not cover the run.
  Committer(const Network& network, const Options& options, const Timeline& timeline);

  /// Makes a new plan unless the one in `state` is today's. `present` is the period at `now`, with every unit
  /// in service on.
  void plan_if_due(Time now, const Conditions& present, SimulationState& state,
                   const std::function<void()>& poll);
  /// Gives the window's units their status and limits, and its stores their value, as planned.
  void apply(Time now, std::span<Conditions> window, const SimulationState& state);
  /// `dispatch` is that of the window as apply() left it, and `solve` dispatches it again, returning its
  /// objective.
  void call_quick_starts(const SimulationState& state, const Dispatch& dispatch, double objective,
                         const std::function<double()>& solve);
  void advance(SimulationState& state, Dispatch& dispatch) const { schedule_.advance(state, dispatch); }

 private:
  [[nodiscard]] double net_load(const Conditions& conditions) const;
  void forecast_from(Time start, const Conditions& present);
  void value_stores(Time now, Time end, const SimulationState& state, Conditions& last) const;

  const Network& network_;
  const Options& options_;
  const Timeline& timeline_;
  UnitSchedule schedule_;
  QuickStarts quick_starts_;
  std::span<Conditions> window_;
  std::vector<Conditions> forecast_;  // by hour
  std::vector<double> peak_over_mean_;
};

}  // namespace redline
