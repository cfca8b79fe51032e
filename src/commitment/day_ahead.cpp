#include "commitment/day_ahead.hpp"

#include "base/contract.hpp"
#include "commitment/commit.hpp"
#include "commitment/grid_problem.hpp"

namespace redline::commitment {

DayAheadResult commit_day_ahead(const Network& network, const DispatchSettings& settings,
                                const DayAheadRequest& request, const std::function<void()>& poll) {
  REDLINE_EXPECT(!request.hours.empty());
  REDLINE_EXPECT(request.state.output.size() == network.units.size());
  REDLINE_EXPECT(request.state.energy.size() == network.stores.size());
  REDLINE_EXPECT(request.state.history.empty() || request.state.history.size() == network.units.size());
  GridProblem posed = pose_grid_problem(network, settings, request);
  Commitment found =
      commit(std::move(posed.problem), {request.gap, request.time_limit, Tuning::for_day_ahead(), poll});

  DayAheadResult result{{request.start}, found.dispatch.cost, found.bound - posed.chord_error};
  for (std::size_t t = 0; t < request.hours.size(); ++t) {
    Dispatch::Hour& dispatch = found.dispatch.hours[t];
    CommitmentPlan::Hour hour{request.hours[t].unit_on, std::move(dispatch.energy),
                              std::move(dispatch.energy_value)};
    for (std::size_t g = 0; g < posed.units.size(); ++g) {
      std::uint8_t& on = hour.on[posed.units[g]];
      const bool is_out = on == 0 && is_committable(network.units[posed.units[g]]);
      on = is_out ? kExpectedOut : found.schedule[g][t] != kOff ? 1 : 0;
    }
    result.plan.hours.push_back(std::move(hour));
  }
  return result;
}

}  // namespace redline::commitment
