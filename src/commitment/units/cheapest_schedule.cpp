// What a generator's schedules cost, and the dynamic programme over them.
#include <algorithm>
#include <numeric>

#include "commitment/units/unit_model.hpp"

namespace redline::commitment {

/// What the programme carries from hour to hour.
struct UnitModel::Pass {
  std::span<const double> cost;
  int first_start = 0;  ///< a run must begin after the last hour in which the unit is held off
  int first_stop = 0;   ///< and a rest after the last in which it is held on
  Node long_run;        ///< the best start so far back that the run's two ramps do not meet
  Node cold_rest;       ///< the best stop so far back that the next start is cold
};

inline Mode UnitModel::mode_in_run(int hour, int start, int end) const {
  const int since = start == kEarlier ? rising_ : std::min(hour - start, rising_);
  return mode_[since][is_cut_short(end) ? falling_ : std::min(end - 1 - hour, falling_)];
}

inline double UnitModel::start_cost(int stop, int start) const {
  const Generator& unit = *generator_;
  const std::vector<Generator::StartCost>& steps = unit.start_costs;
  if (steps.empty()) return 0;
  if (stop == kEarlier && unit.before == Generator::Before::either) return steps.back().cost;
  std::size_t step = 0;
  const auto cool_for = [&](double hours_off) {
    while (step + 1 < steps.size() && steps[step + 1].hours_off <= hours_off) ++step;
  };
  if (stop != kEarlier) cool_for(start - stop);
  const bool is_early = unit.pglib_rules && step + 1 < steps.size() && start + 1 < steps[step + 1].hours_off;
  if (unit.before == Generator::Before::off && (stop == kEarlier || is_early))
    cool_for(start + unit.hours_before);
  return steps[step].cost;
}

double UnitModel::switching_cost(std::span<const Mode> schedule) const {
  const Generator& unit = *generator_;
  bool was_on =
      unit.before == Generator::Before::either ? schedule[0] != kOff : unit.before == Generator::Before::on;
  double cost = 0;
  for (int t = 0, stop = kEarlier; t < hours_; ++t) {
    const bool on = schedule[t] != kOff;
    if (on == was_on) continue;
    if (on) {
      cost += start_cost(stop, t);
    } else {
      stop = t;
      if (!unit.is_out(t)) cost += unit.stop_cost;
    }
    was_on = on;
  }
  return cost;
}

inline double UnitModel::run_cost(const Pass& pass, int start, int end) const {
  const int first = std::max(start, 0);
  const int risen = std::min(first + rising_, end), falls = std::max(end - falling_, risen);
  double sum = full_before_[falls] - full_before_[risen];
  for (int t = first; t < risen; ++t) sum += pass.cost[mode_in_run(t, start, end) * hours_ + t];
  for (int t = falls; t < end; ++t) sum += pass.cost[mode_in_run(t, start, end) * hours_ + t];
  return sum;
}

// The best way to end a run just before `hour`.
[[gnu::always_inline]] inline void UnitModel::reach_stop(Pass& pass, int hour) const {
  const Generator& unit = *generator_;
  const int long_length = std::max(unit.min_up, rising_ + falling_), latest = hour - long_length;
  if (latest >= pass.first_start) {
    double head = starts_[latest].cost - full_before_[latest + rising_];
    for (int k = 0; k < rising_; ++k) head += pass.cost[mode_[k][falling_] * hours_ + latest + k];
    pass.long_run.relax(head, latest);
  }
  const bool cut_short = is_cut_short(hour);
  Node best;
  if (cut_short || unit.may_stop) {
    const bool ran_before =
        unit.before == Generator::Before::on || (unit.before == Generator::Before::either && hour > 0);
    if (ran_before && pass.first_start == 0) best.relax(run_cost(pass, kEarlier, hour), kEarlier);
    if (pass.long_run.cost < kInfinity) {
      const int falling = cut_short ? 0 : falling_;
      double tail = full_before_[hour - falling];
      for (int k = 0; k < falling; ++k) tail += pass.cost[mode_[rising_][k] * hours_ + hour - 1 - k];
      best.relax(pass.long_run.cost + tail, pass.long_run.from);
    }
    const int shortest = cut_short ? 1 : unit.min_up;
    for (int start = std::max(latest + 1, pass.first_start); start <= hour - shortest; ++start)
      best.relax(starts_[start].cost + run_cost(pass, start, hour), start);
    if (!cut_short) best.cost += unit.stop_cost;
  }
  stops_[hour] = best;
}

// The best way to begin a run in `hour`.
inline void UnitModel::reach_start(Pass& pass, int hour) const {
  const Generator& unit = *generator_;
  const double cold = unit.start_costs.empty() ? 0 : unit.start_costs.back().cost;
  const int latest = hour - cold_after_;
  if (latest >= pass.first_stop) pass.cold_rest.relax(stops_[latest].cost, latest);
  Node best{pass.cold_rest.cost + cold, pass.cold_rest.from};
  const bool rested_before =
      unit.before == Generator::Before::off || (unit.before == Generator::Before::either && hour > 0);
  if (rested_before && pass.first_stop == 0) best.relax(start_cost(kEarlier, hour), kEarlier);
  for (int stop = hour - unit.min_down; stop > latest && stop >= pass.first_stop; --stop) {
    if (stops_[stop].cost + unit.start_costs.front().cost < best.cost)
      best.relax(stops_[stop].cost + start_cost(stop, hour), stop);
  }
  starts_[hour] = best;
}

// Most units are plainly on all day, or plainly off. No mode costs less than kFull, so it is enough to see
// that every hour pays, or that those which do could not pay for a start.
std::optional<Mode> UnitModel::plain_choice(std::span<const double> cost) const {
  const Generator& unit = *generator_;
  const double* full = &cost[kFull * hours_];
  double gains = 0, losses = 0;
#pragma omp simd reduction(+ : gains, losses)
  for (int t = 0; t < hours_; ++t) {
    gains -= full[t] < 0 ? full[t] : 0;
    losses += full[t] > 0 ? full[t] : 0;
  }
  if (losses == 0 && can_stay_on_) return kFull;
  if (!can_stay_off_ || gains > (unit.start_costs.empty() ? 0 : unit.start_costs.front().cost)) return {};
  if (unit.before == Generator::Before::either) {  // a first run then needs no start
    double first_run = 0;
    for (int t = 0; t < hours_ && first_run < gains; ++t) {
      if ((first_run += full[t]) < 0) return {};
    }
  }
  return kOff;
}

double UnitModel::cheapest(std::span<const double> cost, std::span<Mode> schedule, Pin pin) const {
  if (const std::optional<Mode> mode = pin.begin == pin.end ? plain_choice(cost) : std::nullopt) {
    std::ranges::fill(schedule, *mode);
    return *mode == kOff ? 0 : std::reduce(&cost[kFull * hours_], &cost[kFull * hours_] + hours_);
  }
  Pass pass{cost};
  for (int t = 0; t < hours_; ++t) {
    full_before_[t + 1] = full_before_[t] + cost[kFull * hours_ + t];
    reach_stop(pass, t);
    reach_start(pass, t);
    const bool pinned = t >= pin.begin && t < pin.end;
    if (duty_[t] == Duty::off || (pinned && !pin.on)) {
      pass.first_start = t + 1;
      pass.long_run = {};
    }
    if (duty_[t] == Duty::on || (pinned && pin.on)) {
      pass.first_stop = t + 1;
      pass.cold_rest = {};
    }
  }
  reach_stop(pass, hours_);

  Node last;
  if (generator_->before != Generator::Before::on && pass.first_stop == 0) last.relax(0, kEarlier);
  for (int stop = hours_; stop >= pass.first_stop; --stop) last.relax(stops_[stop].cost, stop);
  if (schedule.empty() || last.cost == kInfinity) return last.cost;

  std::ranges::fill(schedule, kOff);
  for (int end = last.from; end != kEarlier;) {
    const int start = stops_[end].from;
    for (int t = std::max(start, 0); t < end; ++t) schedule[t] = mode_in_run(t, start, end);
    end = start == kEarlier ? kEarlier : starts_[start].from;
  }
  return last.cost;
}

}  // namespace redline::commitment
