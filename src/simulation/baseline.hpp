// The run without look-ahead, kept one window ahead of the real one.
//
// A window sees nothing of what a line's time is worth after its end, so by itself it would spend that time
// on any small gain. It is therefore held to leave no line hotter than the baseline does. The last window's
// plan, followed by the baseline's zones in the new period, always meets that, and a plan is only changed for
// a cheaper one. So over the periods seen so far the look-ahead costs no more than the baseline, but for
// ramps.
//
// A baseline that has dispatched periods which then came out otherwise says nothing of the real ones: one
// that saw no outage coming would keep the zones shut all through it. So it begins again from the real state.
// For the same reason each of several futures has a baseline of its own, which lasts for one window.
#pragma once

#include "dispatch/dispatcher.hpp"
#include "simulation/clocks.hpp"

namespace redline {

class Baseline {
 public:
  Baseline(const Study& study, const Options& options, const model::Market& market,
           ContingencyList contingencies);

  /// Runs on to the end of this window, which begins at `period`, and holds `real` to its clocks there. If it
  /// has no dispatch, nothing is held.
  void lead(int period, std::span<const Conditions* const> window, const SimulationState& now,
            ThermalClocks& real);
  /// It will begin again from the real state.
  void forget() { next_ = -1; }

 private:
  [[nodiscard]] bool has_foreseen(int period, std::span<const Conditions* const> window) const;
  void follow_forecast(int period, std::span<const Conditions* const> window, const ThermalClocks& real);
  void follow_futures(std::span<const Conditions* const> window, const ThermalClocks& real);
  void step(int stage, std::span<const Conditions* const> window, const ThermalClocks& real);

  int futures_;
  ThermalClocks clocks_;
  dispatch::Dispatcher dispatcher_;
  SimulationState state_, after_present_;
  std::vector<LineClock> at_ends_;  // by future, and then by line
  Dispatch dispatch_;
  std::vector<model::ZoneUse> new_zones_;
  std::vector<Conditions> assumed_;  // of the last window's periods, by period modulo its size
  int next_ = -1;                    // the period that it has not yet dispatched
};

}  // namespace redline
