#include "commitment/local_search.hpp"

#include <algorithm>
#include <cmath>

namespace redline::commitment {
namespace {

constexpr double kLeastGain = 1e-7;  // of the bound
constexpr int kMostPasses = 8;
constexpr int kAnyStatus = -1;

}  // namespace

LocalSearch::LocalSearch(CostModel& model, std::span<const UnitModel> units, const Relaxation& relaxation,
                         const Tuning& tuning, double typical_price)
    : model_(model),
      units_(units),
      relaxation_(relaxation),
      tuning_(tuning),
      hours_(static_cast<int>(relaxation.prices.size())),
      least_gain_(kLeastGain * (std::abs(relaxation.bound) / hours_ + typical_price)),
      regret_floor_(tuning.least_regret * std::abs(relaxation.bound) + least_gain_),
      free_units_(hours_),
      regret_(hours_, std::vector<float>(units.size())),
      response_(hours_),
      before_(units.size()) {
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!units[unit].has_choice()) continue;
    choosers_.push_back(unit);
    const double least = priced(unit, relaxation.schedule[unit]);
    for (int t = 0; t < hours_; ++t) {
      if (!units[unit].is_free(t)) continue;
      const bool on = relaxation.schedule[unit][t] != kOff;
      const double regret = units[unit].cheapest(relaxation.unit_costs[unit], {}, {t, t + 1, !on}) - least;
      if (regret == kInfinity) continue;
      regret_[t][unit] = static_cast<float>(on ? -regret : regret);
      free_units_[t].push_back(unit);
    }
  }
}

double LocalSearch::priced(int unit, std::span<const Mode> modes) const {
  double cost = units_[unit].switching_cost(modes);
  for (int t = 0; t < hours_; ++t) cost += relaxation_.unit_costs[unit][modes[t] * hours_ + t];
  return cost;
}

// Of the unit's best response, which is left in response_. Zero if it gains nothing.
double LocalSearch::merit(int unit, double& change) {
  change = model_.best_response(unit, response_);
  if (change > -least_gain_) return 0;
  const double regret = priced(unit, response_) - priced(unit, model_.schedule()[unit]);
  return -change / (std::max(regret, 0.0) + regret_floor_);
}

void LocalSearch::adopt(int unit) {
  if (std::ranges::find(moved_, unit) == moved_.end()) {
    moved_.push_back(unit);
    before_[unit] = model_.schedule()[unit];
  }
  model_.set(unit, response_);
}

// The best bid goes first. Bids mostly fall as others are taken, so only the leader's is renewed.
double LocalSearch::repair(std::span<const int> helpers) {
  const auto lower = [](const Bid& a, const Bid& b) {
    return std::tie(a.merit, a.unit) < std::tie(b.merit, b.unit);
  };
  double total = 0, change = 0;
  bids_.clear();
  for (const int unit : helpers) {
    if (const double bid = merit(unit, change); bid > 0) bids_.push_back({bid, unit});
  }
  std::ranges::make_heap(bids_, lower);
  while (!bids_.empty()) {
    std::ranges::pop_heap(bids_, lower);
    Bid& leader = bids_.back();
    leader.merit = merit(leader.unit, change);
    if (leader.merit > 0 && leader.merit < bids_.front().merit) {
      std::ranges::push_heap(bids_, lower);
      continue;
    }
    if (leader.merit > 0) {
      adopt(leader.unit);
      total += change;
    }
    bids_.pop_back();
  }
  return total;
}

void LocalSearch::descend() {
  for (int pass = 0; pass < kMostPasses; ++pass) {
    moved_.clear();
    if (repair(choosers_) == 0) break;
  }
}

// A tournament, of any size, for the least regret on changing status in the hour.
int LocalSearch::draw_unit(int hour, int wanted_status) {
  const std::vector<int>& units = free_units_[hour];
  const int count = static_cast<int>(units.size());
  int best = -1;
  float least = 0;
  const int entrants = 1 + static_cast<int>(std::pow(count / 2.0, uniform()));
  for (int k = 0; k < entrants && count > 0; ++k) {
    const int unit = units[below(count)];
    const bool on = model_.schedule()[unit][hour] != kOff;
    if (wanted_status != kAnyStatus && on != wanted_status) continue;
    const float regret = std::max(on ? -regret_[hour][unit] : regret_[hour][unit], 0.0F);
    if (best < 0 || regret < least) {
      best = unit;
      least = regret;
    }
  }
  return best;
}

// The other status: in the hour, from there to one end of the run or rest that it lies in, or in all of that.
Pin LocalSearch::draw_pin(int unit, int hour) {
  const std::vector<Mode>& modes = model_.schedule()[unit];
  Pin pin{hour, hour + 1, modes[hour] == kOff};
  const auto can_change = [&](int t) { return (modes[t] == kOff) == pin.on && units_[unit].is_free(t); };
  const int longest = pin.on ? 1 + below(hours_ / 4 + 1) : hours_;
  if (below(2) == 0) {
    while (pin.begin > std::max(hour - longest, 0) && can_change(pin.begin - 1)) --pin.begin;
  }
  if (below(2) == 0) {
    while (pin.end < std::min(hour + longest, hours_) && can_change(pin.end)) ++pin.end;
  }
  return pin;
}

bool LocalSearch::kick() {
  const int hour = below(hours_), kicked = draw_unit(hour, uniform() < tuning_.kicks_off ? 1 : 0);
  if (kicked < 0) return false;
  const Pin pin = draw_pin(kicked, hour);
  change_ = model_.best_response(kicked, response_, pin);
  if (change_ == kInfinity) return false;
  changed_hours_.clear();
  for (int t = 0; t < hours_; ++t) {
    if (response_[t] != model_.schedule()[kicked][t]) changed_hours_.push_back(t);
  }
  moved_.clear();
  adopt(kicked);
  if (uniform() < tuning_.kicks_alone) return true;

  helpers_.clear();
  for (int k = 0; k < 2 * tuning_.helpers && std::ssize(helpers_) < tuning_.helpers; ++k) {
    const int unit = draw_unit(changed_hours_[below(static_cast<int>(changed_hours_.size()))], kAnyStatus);
    if (unit >= 0 && unit != kicked && std::ranges::find(helpers_, unit) == helpers_.end())
      helpers_.push_back(unit);
  }
  change_ += repair(helpers_);
  if (moved_.size() > 1) {
    helpers_.push_back(kicked);
    for (int pass = 0; pass < kMostPasses; ++pass) {
      const double gained = repair(helpers_);
      change_ += gained;
      if (gained == 0) break;
    }
  }
  return true;
}

void LocalSearch::keep_or_undo(double temperature) {
  if (change_ < -temperature * std::log(uniform())) return;
  for (const int unit : moved_) model_.set(unit, before_[unit]);
}

}  // namespace redline::commitment
