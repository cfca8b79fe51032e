#include "simulation/unit_schedule.hpp"

#include <algorithm>

#include "base/contract.hpp"
#include "commitment/day_ahead.hpp"

namespace redline {
namespace {

constexpr double kOutputRounding = 1e-5;  // MW

bool has_lasted(Duration time, double hours) {
  constexpr double kUnderASecond = 1e-4;
  return time >= UnitHistory::kLongAgo || in_hours(time) >= hours - kUnderASecond;
}

// An outage ends a run from any output, so the unit goes on until it really begins.
bool is_expected_out(int unit, const CommitmentPlan& plan, Time time) {
  return hour_at(plan, time).on[unit] == commitment::kExpectedOut;
}

}  // namespace

const CommitmentPlan::Hour& hour_at(const CommitmentPlan& plan, Time time) {
  REDLINE_EXPECT(!plan.hours.empty() && time >= plan.start);
  return plan
      .hours[std::min<std::int64_t>((time - plan.start) / std::chrono::hours(1), std::ssize(plan.hours) - 1)];
}

void UnitSchedule::begin(Time now, std::span<Conditions> window) {
  now_ = now;
  window_ = window;
  tree_ = {static_cast<int>(window.size()), futures_};
  if (in_service_.size() < window.size()) in_service_.resize(window.size());
  for (std::size_t s = 0; s < window.size(); ++s) {
    in_service_[s].on = window[s].unit_on;
    in_service_[s].maximum = window[s].maximum;
  }
}

void UnitSchedule::apply(const SimulationState& state, std::span<const int> called) {
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    if (!is_committable(network_.units[u])) continue;
    for (int future = 0; future < tree_.futures(); ++future)
      apply_to(u, future, state, std::ranges::count(called, u) > 0);
  }
}

void UnitSchedule::apply_to(int u, int future, const SimulationState& state, bool is_called) {
  const Unit& unit = network_.units[u];
  const CommitmentRules& rules = unit.commitment;
  const double ramp = unit.ramp * 60 * in_hours(step_);
  UnitHistory history = state.history[u];
  double lowest = state.output[u].value_or(0);  // the least that its last output can be
  for (int ahead = 0; ahead <= tree_.length(); ++ahead) {
    const int s = tree_.stage(future, ahead);
    const Time time = now_ + ahead * step_;
    const double minimum = window_[s].minimum[u];
    bool on = is_wanted(u, state.plan, time) || (is_called && s == 0);
    if (history.on) {
      const bool is_too_high = lowest > std::max(rules.stop_limit, minimum) + kOutputRounding;
      on = on || is_too_high || is_expected_out(u, state.plan, time) ||
           must_stay_on(u, state.plan, time, history.time);
    } else {
      on = on && has_lasted(history.time, rules.min_down);
    }
    on = on && in_service_[s].on[u] != 0;

    const bool starts = on && !history.on;
    advance(history, on);
    lowest = on && !starts ? std::max(lowest - ramp, 0.0) : 0;
    double ceiling = on ? std::max(ceiling_before_stop(u, state.plan, s, history.time), lowest) : kInfinity;
    if (starts) ceiling = std::min(ceiling, rules.start_limit);
    window_[s].unit_on[u] = on ? 1 : 0;
    window_[s].maximum[u] = std::min(in_service_[s].maximum[u], std::max(ceiling, minimum));
  }
}

bool UnitSchedule::is_wanted(int unit, const CommitmentPlan& plan, Time time) const {
  return network_.units[unit].commitment.must_run || hour_at(plan, time).on[unit] == 1;
}

// Nor does it stop if it could not then be back for its next planned start.
bool UnitSchedule::must_stay_on(int unit, const CommitmentPlan& plan, Time time, Duration time_on) const {
  const CommitmentRules& rules = network_.units[unit].commitment;
  if (!has_lasted(time_on, rules.min_up)) return true;
  const Time end = plan.start + std::chrono::hours(plan.hours.size());
  for (Time later = time; later < end && !has_lasted(later - time, rules.min_down); later += step_) {
    if (is_wanted(unit, plan, later)) return true;
  }
  return false;
}

// The stop limit, plus a ramp for each period that is left. `time_on` includes this period.
double UnitSchedule::ceiling_before_stop(int u, const CommitmentPlan& plan, int stage,
                                         Duration time_on) const {
  const Unit& unit = network_.units[u];
  const Time end = plan.start + std::chrono::hours(plan.hours.size());
  double ceiling = std::max(unit.commitment.stop_limit, window_[stage].minimum[u]);
  for (Time next = now_ + (tree_.ahead(stage) + 1) * step_; ceiling < in_service_[stage].maximum[u];
       next += step_) {
    if (is_expected_out(u, plan, next)) break;
    if (!is_wanted(u, plan, next) && !must_stay_on(u, plan, next, time_on)) return ceiling;
    if (next >= end) break;
    ceiling += unit.ramp * 60 * in_hours(step_);
    time_on += step_;
  }
  return kInfinity;
}

// Any unit that was about to stop can go on instead.
bool UnitSchedule::can_be_called(const SimulationState& state, int u) const {
  const Unit& unit = network_.units[u];
  const UnitHistory& history = state.history[u];
  if (!is_committable(unit) || in_service_[0].on[u] == 0 || window_[0].unit_on[u] != 0) return false;
  return history.on || (unit.commitment.quick_start && has_lasted(history.time, unit.commitment.min_down));
}

double UnitSchedule::first_maximum(const SimulationState& state, int u) const {
  const double start_limit = std::max(network_.units[u].commitment.start_limit, window_[0].minimum[u]);
  return std::min(in_service_[0].maximum[u], state.history[u].on ? kInfinity : start_limit);
}

// An outage is no decision, so it has no stop cost.
void UnitSchedule::advance(SimulationState& state, Dispatch& dispatch) const {
  dispatch.start_cost = 0;
  dispatch.starts = dispatch.quick_starts = 0;
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    const Unit& unit = network_.units[u];
    UnitHistory& history = state.history[u];
    const bool on = window_[0].unit_on[u] != 0;
    if (is_committable(unit) && on && !history.on) {
      dispatch.start_cost += unit.commitment.start_cost(in_hours(history.time));
      ++dispatch.starts;
      dispatch.quick_starts += is_wanted(u, state.plan, now_) ? 0 : 1;
    }
    if (is_committable(unit) && !on && history.on && in_service_[0].on[u] != 0)
      dispatch.start_cost += unit.commitment.stop_cost;
    advance(history, on);
  }
}

void UnitSchedule::advance(UnitHistory& history, bool on) const {
  history = {on, on == history.on ? std::min(history.time + step_, UnitHistory::kLongAgo) : step_};
}

}  // namespace redline
