#include "simulation/committer.hpp"

#include <cmath>
#include <numeric>

#include "base/contract.hpp"
#include "commitment/day_ahead.hpp"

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
      schedule_(network, options.step, futures_of(options)),
      quick_starts_(network, options.step, options.dispatch.shed_cost) {
  timeline.require_day_ahead_of_run();
}

void Committer::plan_if_due(Time now, const Conditions& present, SimulationState& state,
                            const std::function<void()>& poll) {
  if (!is_in_force(state.plan, now)) {
    const Time start = std::chrono::floor<Hours>(now);
    forecast_from(now, present);
    const commitment::DayAheadRequest request{start,
                                              forecast_,
                                              state,
                                              options_.commit_gap,
                                              options_.commit_time_limit,
                                              peak_over_mean_,
                                              in_hours(options_.step)};
    state.plan = commitment::commit_day_ahead(network_, options_.dispatch, request, poll).plan;
  }
  for (std::size_t u = state.history.size(); u < network_.units.size(); ++u)
    state.history.push_back({hour_at(state.plan, now).on[u] != 0 && present.unit_on[u] != 0});
}

double Committer::net_load(const Conditions& conditions) const {
  double load = std::reduce(conditions.demand.begin(), conditions.demand.end());
  for (std::size_t u = 0; u < network_.units.size(); ++u) {
    const double available = std::min(conditions.available[u], conditions.maximum[u]);
    if (network_.units[u].renewable && conditions.unit_on[u] != 0 && available < kInfinity) load -= available;
  }
  return load;
}

// An outage that has begun although the forecast does not show it has no known end.
void Committer::forecast_from(Time now, const Conditions& present) {
  const Time start = std::chrono::floor<Hours>(now);
  forecast_.clear();
  peak_over_mean_.clear();
  Conditions scratch = timeline_.base();
  for (int hour = 0; hour < kHoursAhead; ++hour) {
    const Time from = std::max(now, Time(start + Hours(hour))), to = start + Hours(hour + 1);
    Conditions conditions = timeline_.base();
    if (!timeline_.fill_day_ahead(from, to, conditions)) break;
    const double mean = net_load(conditions);
    double peak = mean;
    for (Time part = from;
         part < to && timeline_.fill_day_ahead(part, std::min(part + options_.step, to), scratch);
         part += options_.step)
      peak = std::max(peak, net_load(scratch));
    peak_over_mean_.push_back(peak - mean);
    forecast_.push_back(std::move(conditions));
  }
  REDLINE_EXPECT(!forecast_.empty());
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
  const model::ScenarioTree& tree = schedule_.tree();
  const Time end = now + options_.step * (tree.length() + 1);
  for (int future = 0; future < tree.futures(); ++future)
    value_stores(now, end, state, window[tree.stage(future, tree.length())]);
}

// The target lies on the straight line from the energy now to the plan's at the end of the hour in which the
// window ends. Where the data end with the plan, energy that can no longer be given in time is worth nothing.
// A value that the caller has set stands.
void Committer::value_stores(Time now, Time end, const SimulationState& state, Conditions& last) const {
  const Time end_of_hour = std::chrono::ceil<Hours>(end);
  const CommitmentPlan::Hour& planned = hour_at(state.plan, end_of_hour - Hours(1));
  const double share =
      static_cast<double>((end - now).count()) / static_cast<double>((end_of_hour - now).count());
  const bool ends_with_data = std::ssize(state.plan.hours) < kHoursAhead;
  const double hours_left = in_hours(state.plan.start + Hours(state.plan.hours.size()) - now);
  for (std::size_t k = 0; k < network_.stores.size(); ++k) {
    if (last.energy_value[k] != timeline_.base().energy_value[k] || !std::isnan(last.energy_target[k]))
      continue;
    const Store& store = network_.stores[k];
    const double surplus = state.energy[k] - state.plan.hours.back().energy[k];
    const bool is_stranded =
        ends_with_data && surplus * store.discharge_efficiency >= store.discharge_limit * hours_left;
    last.energy_value[k] = is_stranded ? 0 : planned.energy_value[k];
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
