// Commits a grid's units for the hours ahead, with its reserves, its stores and its lines at their normal
// ratings.
#pragma once

#include <span>

#include "redline/dispatch/settings.hpp"
#include "redline/simulation/state.hpp"

namespace redline::commitment {

/// A unit's entry in a plan, for an hour in any part of which an outage is expected.
inline constexpr std::uint8_t kExpectedOut = 2;

struct DayAheadRequest {
  Time start{};  ///< on the hour
  /// The forecast, with every part filled in. A unit that is off in it is out, whatever its minimum times.
  std::span<const Conditions> hours;
  /// `output` and `energy` are filled in. With no `history` the plan chooses which units begin on, at no
  /// cost.
  const SimulationState& state;
  double gap = 1e-3;
  double time_limit = kInfinity;
  /// By hour, or empty: the MW by which the net load of its highest period is above its mean.
  std::span<const double> peak_over_mean;
  double period_hours = 1;  ///< how long that peak lasts
};

struct DayAheadResult {
  CommitmentPlan plan;  ///< a unit that is not committable is on whenever it is in service
  double cost = 0;      ///< $, with starts, shedding and shortages
  double bound = 0;
};

/// Always gives a plan: what cannot be covered is shed. It depends on nothing but its arguments, unless a
/// time limit ends it. `poll`, if any, is called often and may throw.
DayAheadResult commit_day_ahead(const Network& network, const DispatchSettings& settings,
                                const DayAheadRequest& request, const std::function<void()>& poll = {});

}  // namespace redline::commitment
