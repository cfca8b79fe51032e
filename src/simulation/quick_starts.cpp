#include "simulation/quick_starts.hpp"

#include <algorithm>

namespace redline {
namespace {

constexpr double kNoShortage = 1e-3;  // $/h
constexpr int kMostRefusals = 3;      // in a period; each costs a dispatch
// Nobody knows how long a shortage will last. It is taken to last as long as the unit must run, up to this.
constexpr double kLongestShortage = 1;  // hours

}  // namespace

QuickStarts::QuickStarts(const Network& network, Duration step, double shed_cost)
    : network_(network),
      period_hours_(in_hours(step)),
      shed_cost_(shed_cost),
      up_reserves_(network.units.size()) {
  for (int r = 0; r < std::ssize(network.reserves); ++r) {
    for (const Reserve::Offer& offer : network.reserves[r].offers) {
      if (network.reserves[r].direction == Reserve::Direction::up && !offer.is_store)
        up_reserves_[offer.holder].push_back(r);
    }
  }
}

void QuickStarts::relieve(const UnitSchedule& schedule, const SimulationState& state, const Conditions& now,
                          const Dispatch& dispatch, double objective, const Redispatch& redispatch) {
  called_.clear();
  refused_.clear();
  while (std::ssize(refused_) < kMostRefusals) {
    const int unit = best_candidate(schedule, state, now, dispatch);
    if (unit < 0) return;
    const Call call = call_of(unit, state.history[unit], now);
    called_.push_back(unit);
    const double with_unit = redispatch(called_);
    if ((objective - with_unit - kNoShortage) * call.hours > call.cost) {
      objective = with_unit;
      continue;
    }
    called_.pop_back();
    refused_.push_back(unit);
    redispatch(called_);
  }
}

// A unit that is only kept on has nothing to pay. One that starts pays for that, for its stop, and for
// running at its minimum through what is left of its up time.
QuickStarts::Call QuickStarts::call_of(int u, const UnitHistory& history, const Conditions& now) const {
  if (history.on) return {period_hours_, 0};
  const Unit& unit = network_.units[u];
  const CommitmentRules& rules = unit.commitment;
  const double hours = std::max(period_hours_, std::min(rules.min_up, kLongestShortage));
  const double idling =
      std::max(now.cost_factor[u] * unit.cost(now.minimum[u]), 0.0) * std::max(rules.min_up - hours, 0.0);
  return {hours, rules.start_cost(in_hours(history.time)) + rules.stop_cost + idling};
}

// What the unit would earn at the present prices, at the better end of its range. In a shortage the prices
// are far above its costs, so one of the ends is best.
double QuickStarts::most_saving(int u, double maximum, const Conditions& now,
                                const Dispatch& dispatch) const {
  const Unit& unit = network_.units[u];
  const double minimum = std::min(now.minimum[u], maximum);
  double reserve_price = 0;
  for (const int r : up_reserves_[u]) reserve_price += dispatch.reserve_price[r];
  const auto earnings = [&](double output) {
    return dispatch.price[unit.bus] * output - now.cost_factor[u] * unit.cost(output) +
           reserve_price * (maximum - output);
  };
  return std::max(earnings(minimum), earnings(maximum));
}

// The high prices end with the shortage, so no unit is credited with more MW than are missing.
int QuickStarts::best_candidate(const UnitSchedule& schedule, const SimulationState& state,
                                const Conditions& now, const Dispatch& dispatch) const {
  const double shortage = shed_cost_ * dispatch.total_shed + dispatch.reserve_penalty;
  if (shortage <= kNoShortage) return -1;
  double short_mw = dispatch.total_shed;
  for (const double missing : dispatch.reserve_shortage) short_mw += missing;
  int best = -1;
  double best_gain = 0;
  for (int u = 0; u < std::ssize(network_.units); ++u) {
    if (!schedule.can_be_called(state, u) || std::ranges::count(refused_, u) > 0) continue;
    const Call call = call_of(u, state.history[u], now);
    const double useful = std::min(schedule.first_maximum(state, u), short_mw);
    const double surplus = std::max(now.minimum[u] - useful, 0.0);  // that it must give all the same
    const double waste =
        now.cost_factor[u] * (network_.units[u].cost(useful + surplus) - network_.units[u].cost(useful));
    const double gain = (most_saving(u, useful, now, dispatch) - waste) * call.hours - call.cost;
    if (gain <= best_gain) continue;
    best_gain = gain;
    best = u;
  }
  return best;
}

}  // namespace redline
