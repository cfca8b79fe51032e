// Every unit that is in service runs, and the stores rest.
#include "commitment/day_ahead.hpp"

namespace redline::commitment {

DayAheadResult commit_day_ahead(const Network& /*network*/, const DispatchSettings& /*settings*/,
                                const DayAheadRequest& request, const std::function<void()>& /*poll*/) {
  DayAheadResult result{{request.start}, kInfinity, -kInfinity};
  for (const Conditions& hour : request.hours)
    result.plan.hours.push_back({hour.unit_on, request.state.energy, hour.energy_value});
  return result;
}

}  // namespace redline::commitment
