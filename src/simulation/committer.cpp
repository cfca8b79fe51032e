#include "simulation/committer.hpp"

#include <cmath>

#include "commitment/day_ahead.hpp"
#include "redline/error.hpp"

namespace redline {
namespace {

using Hours = std::chrono::hours;

bool is_in_force(const CommitmentPlan& plan, Time now) {
  const Time midnight = std::chrono::floor<std::chrono::days>(plan.start) + std::chrono::days(1);
  return plan.start <= now && now < std::min(midnight, Time(plan.start + Hours(plan.hours.size())));
}

}  // namespace

Committer::Committer(const Network& network, const Options& options, const Timeline& timeline)
    : network_(network),
      options_(options),
      timeline_(timeline),
      schedule_(network, options.step),
      quick_starts_(network, options.step, options.dispatch.shed_cost) {}

void Committer::plan_if_due(Time now, const Conditions& present, SimulationState& state,
                            const std::function<void()>& poll) {
  if (!is_in_force(state.plan, now)) {
    const Time start = std::chrono::floor<Hours>(now);
    forecast_from(now, present);
    const commitment::DayAheadRequest request{start, forecast_, state, options_.commit_gap,
                                              options_.commit_time_limit};
    state.plan = commitment::commit_day_ahead(network_, options_.dispatch, request, poll).plan;
  }
  for (std::size_t u = state.history.size(); u < network_.units.size(); ++u)
    state.history.push_back({hour_at(state.plan, now).on[u] != 0 && present.unit_on[u] != 0});
}

// An outage that has begun although the forecast does not show it has no known end.
void Committer::forecast_from(Time now, const Conditions& present) {
  const Time start = std::chrono::floor<Hours>(now);
  forecast_.clear();
  for (int hour = 0; hour < kHoursAhead; ++hour) {
    Conditions conditions = timeline_.base();
    if (!timeline_.fill_day_ahead(std::max(now, Time(start + Hours(hour))), start + Hours(hour + 1),
                                  conditions))
      break;
    forecast_.push_back(std::move(conditions));
  }
  if (forecast_.empty()) throw InputError("--commit: the forecast does not cover " + format_time(now));
  for (const auto status :
       {&Conditions::unit_on, &Conditions::line_on, &Conditions::link_on, &Conditions::store_on}) {
    for (std::size_t k = 0; k < (present.*status).size(); ++k) {
      if ((present.*status)[k] != 0 || (forecast_[0].*status)[k] == 0) continue;
      for (Conditions& hour : forecast_) (hour.*status)[k] = 0;
    }
  }
}

void Committer::apply(Time now, std::span<Conditions> window, const SimulationState& state) {
  window_ = window;
  schedule_.begin(now, window);
  schedule_.apply(state, {});
  value_stores(now, state);
}

// The target lies on the straight line from the energy now to the plan's at the end of the hour in which the
// window ends. A value that the caller has set stands.
void Committer::value_stores(Time now, const SimulationState& state) {
  Conditions& last = window_.back();
  const Time end = now + options_.step * std::ssize(window_);
  const Time end_of_hour = std::chrono::ceil<Hours>(end);
  const CommitmentPlan::Hour& planned = hour_at(state.plan, end_of_hour - Hours(1));
  const double share =
      static_cast<double>((end - now).count()) / static_cast<double>((end_of_hour - now).count());
  for (std::size_t k = 0; k < network_.stores.size(); ++k) {
    if (last.energy_value[k] != timeline_.base().energy_value[k] || !std::isnan(last.energy_target[k]))
      continue;
    last.energy_value[k] = planned.energy_value[k];
    last.energy_target[k] = state.energy[k] + share * (planned.energy[k] - state.energy[k]);
  }
}

void Committer::call_quick_starts(const SimulationState& state, const Dispatch& dispatch, double objective,
                                  const std::function<double()>& solve) {
  quick_starts_.relieve(schedule_, state, window_[0], dispatch, objective, [&](std::span<const int> called) {
    schedule_.apply(state, called);
    return solve();
  });
}

}  // namespace redline
