#include "commitment/cost_model.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"

namespace redline::commitment {
namespace {

/// The energy prices of the ladder: the relaxation's, moved by these shares of itself or of the typical
/// price.
constexpr std::array kEnergyRungs = {-1.0, -0.5, -0.25, -0.12, -0.05, 0.0, 0.05, 0.12, 0.25, 0.5, 1.5, 5.0};
constexpr double kModelTolerance = 1e-6;  // of an hour's share of the bound
constexpr double kUnusedCut = -1e30;

/// SplitMix64's finish: numbers that are close give results with nothing in common.
std::uint64_t scrambled(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// The highest of base + (to - from). The search spends its time here, so it is laid out in whole registers.
template <std::size_t kCount>
float highest_sum(const std::array<float, kCount>& base, const std::array<float, kCount>& to,
                  const std::array<float, kCount>& from) {
  float highest = kUnusedCut;
#pragma omp simd reduction(max : highest)
  for (std::size_t k = 0; k < kCount; ++k) {
    const float sum = base[k] + (to[k] - from[k]);
    highest = highest > sum ? highest : sum;
  }
  return highest;
}

}  // namespace

CostModel::CostModel(const Problem& problem, std::span<const UnitModel> units, const Relaxation& relaxation,
                     double typical_price)
    : problem_(problem),
      units_(units),
      hours_(problem.horizon()),
      tolerance_(kModelTolerance * (std::abs(relaxation.bound) / hours_ + typical_price)),
      schedule_(relaxation.schedule),
      from_stores_(relaxation.from_stores),
      periods_(hours_),
      lmp_(problem.buses) {
  std::size_t count = 0;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    const int modes = units[unit].modes();
    outlooks_.push_back({std::vector<double>(modes * hours_), std::vector<std::int64_t>(hours_), count, modes,
                         units[unit].switching_cost(schedule_[unit])});
    if (units[unit].has_choice()) count += static_cast<std::size_t>(modes - 1) * hours_;
  }
  require_room_for_doubles(static_cast<double>(count) * sizeof(Values) / sizeof(double),
                           "the commitment's cost model");
  values_.resize(count);
  for (int t = 0; t < hours_; ++t) {
    periods_[t].sums.fill(kUnusedCut);
    add_ladder(t, relaxation.prices[t], typical_price);
    periods_[t].rungs = static_cast<int>(periods_[t].cuts.size());
    refresh(t);
  }
}

void CostModel::add_ladder(int hour, const std::vector<double>& centre, double typical_price) {
  const std::vector<SystemRow>& rows = problem_.hours[hour].rows;
  const int reserves = problem_.reserves;
  const auto add = [&](std::vector<double> prices, double energy_shift) {
    for (std::size_t r = 0; r < prices.size(); ++r) {
      if (!rows[r].is_balance) continue;
      prices[r] = std::clamp(prices[r] + energy_shift, -rows[r].penalty, rows[r].penalty);
    }
    if (periods_[hour].cuts.size() < kMostRungs) add_cut(hour, prices);
  };
  add(centre, 0);
  std::vector<double> plain = centre;
  std::fill_n(plain.begin(), reserves, 0);
  const double level = std::max(std::abs(centre[reserves]), typical_price);
  for (const double share : kEnergyRungs) add(plain, share * level);

  // Too little capacity, and too much at the minimums: alone, and with the reserves in that direction.
  std::vector<std::uint8_t> is_up(reserves, 1);
  for (const Generator& generator : problem_.generators) {
    for (const ReserveOffer& offer : generator.offers) {
      for (const int row : offer.rows) is_up[row] = offer.up;
    }
  }
  double scarce = problem_.scarcity_price;
  for (const bool up : {true, false}) add(plain, up ? scarce : -scarce);
  for (int r = 0; r < reserves; ++r) scarce = std::min(scarce, rows[r].penalty);
  for (const bool up : {true, false}) {
    std::vector<double> prices = plain;
    for (int r = 0; r < reserves; ++r) prices[r] = is_up[r] == up ? scarce : 0;
    if (prices != plain) add(prices, up ? scarce : -scarce);
  }
  // Too few units that can hold one reserve.
  for (int r = 0; r < reserves; ++r) {
    std::vector<double> prices = plain;
    prices[r] = rows[r].penalty;
    if (rows[r].need > 0) add(prices, 0);
  }
}

// In place of the cut that has gone unused for longest, if there is no room.
int CostModel::add_cut(int hour, const std::vector<double>& prices) {
  Period& period = periods_[hour];
  std::vector<Cut>& cuts = period.cuts;
  auto place = std::ranges::find(cuts, prices, &Cut::prices);
  if (place != cuts.end()) return static_cast<int>(place - cuts.begin());
  place = cuts.size() < kCuts
              ? cuts.emplace(cuts.end())
              : std::ranges::min_element(cuts.begin() + period.rungs, cuts.end(), {}, &Cut::last_used);
  *place = {prices, 0, lessons_};
  const int k = static_cast<int>(place - cuts.begin());

  price_buses(problem_.hours[hour], prices, lmp_);
  double sum = price_hour(problem_.hours[hour], prices, lmp_) + store_term(hour, prices, from_stores_[hour]);
  for (int unit = 0; unit < std::ssize(units_); ++unit) {
    const UnitModel& model = units_[unit];
    if (!model.may_run(hour)) continue;
    taker_.face(model.generator(), hour, lmp_[model.generator().bus], prices);
    if (!model.has_choice()) {
      sum += taker_.choose(model.range(hour, schedule_[unit][hour])).cost;
      continue;
    }
    for (int mode = kFull; mode < outlooks_[unit].modes; ++mode)
      values(unit, hour, mode).of_cut[k] = static_cast<float>(taker_.choose(model.range(hour, mode)).cost);
    sum += values(unit, hour, schedule_[unit][hour]).of_cut[k];
  }
  period.sums[k] = sum;
  return k;
}

double CostModel::store_term(int hour, std::span<const double> prices, const Supply& stores) const {
  double term = stores.cost;
  for (int r = 0; r < std::ssize(prices) && !problem_.stores.empty(); ++r) {
    if (prices[r] != 0) term -= prices[r] * stores.in_row(problem_.hours[hour], r);
  }
  return term;
}

void CostModel::hold_stores(int hour, const Supply& stores) {
  Period& period = periods_[hour];
  for (std::size_t k = 0; k < period.cuts.size(); ++k) {
    const std::vector<double>& prices = period.cuts[k].prices;
    period.sums[k] += store_term(hour, prices, stores) - store_term(hour, prices, from_stores_[hour]);
  }
  from_stores_[hour] = stores;
  refresh(hour);
}

void CostModel::learn(const Dispatch& dispatch) {
  ++lessons_;
  for (int t = 0; t < hours_; ++t) {
    if (!problem_.stores.empty()) hold_stores(t, dispatch.from_stores[t]);
    Period& period = periods_[t];
    period.cuts[std::ranges::max_element(period.sums) - period.sums.begin()].last_used = lessons_;
  }
  for (int begin = 0, end = 1; begin < hours_; begin = end++) {
    while (end < hours_ && dispatch.hours[end].tied_to_last) ++end;
    learn_stretch(dispatch, begin, end);
  }
}

// Ramps tie these hours to each other and to no others, so it is their total that must agree.
void CostModel::learn_stretch(const Dispatch& dispatch, int begin, int end) {
  double error = 0;
  for (int t = begin; t < end; ++t) error += dispatch.hours[t].cost - periods_[t].cost;
  if (std::abs(error) <= tolerance_) return;

  std::vector<std::pair<int, double>>
      newest;  // each hour's cut at the dispatch's prices, and its cost unlifted
  double unexplained = 0, weights = 0;
  const auto weight = [&](int t) {
    const Dispatch::Hour& hour = dispatch.hours[t];
    return hour.ramp_price + (hour.lacking > 0 ? problem_.scarcity_price : 0);
  };
  for (int t = begin; t < end; ++t) {
    const int cut = add_cut(t, dispatch.prices[t]);
    const Period& period = periods_[t];
    double unlifted = -kInfinity;
    for (std::size_t k = 0; k < period.cuts.size(); ++k)
      unlifted = std::max(unlifted, period.sums[k] - period.cuts[k].lift);
    newest.emplace_back(cut, unlifted);
    unexplained += dispatch.hours[t].cost - unlifted;
    weights += weight(t);
  }
  for (int t = begin; t < end; ++t) {
    Period& period = periods_[t];
    const auto [cut, unlifted] = newest[t - begin];
    const double added = weight(t) > 0 ? std::max(unexplained, 0.0) * weight(t) / weights : 0;
    for (int k = 0; k < std::ssize(period.cuts); ++k) {
      const double change = unlifted + added - period.sums[k];
      if (change >= 0 && (k != cut || added == 0)) continue;
      period.sums[k] += change;
      period.cuts[k].lift += change;
    }
    period.cuts[cut].last_used = lessons_;
    refresh(t);
  }
}

void CostModel::refresh(int hour) {
  Period& period = periods_[hour];
  double highest = kUnusedCut;
#pragma omp simd reduction(max : highest)
  for (int k = 0; k < kCuts; ++k) highest = highest > period.sums[k] ? highest : period.sums[k];
  for (int k = 0; k < kCuts; ++k) period.below.of_cut[k] = static_cast<float>(period.sums[k] - highest);
  period.cost = highest;
  ++period.revision;
}

double CostModel::cost() const {
  double sum = 0;
  for (const Period& period : periods_) sum += period.cost;
  for (const Outlook& outlook : outlooks_) sum += outlook.switching_cost;
  return sum;
}

void CostModel::set(int unit, std::span<const Mode> modes) {
  if (std::ranges::equal(modes, schedule_[unit])) return;
  for (int t = 0; t < hours_; ++t) {
    Mode& mode = schedule_[unit][t];
    if (mode == modes[t]) continue;
    const Values &from = values(unit, t, mode), &to = values(unit, t, modes[t]);
    for (int k = 0; k < kCuts; ++k) periods_[t].sums[k] += static_cast<double>(to.of_cut[k]) - from.of_cut[k];
    if ((mode == kOff) != (modes[t] == kOff)) fingerprint_ ^= scrambled(unit * hours_ + t + 1);
    mode = modes[t];
    refresh(t);
  }
  outlooks_[unit].switching_cost = units_[unit].switching_cost(modes);
}

void CostModel::set(const Schedule& schedule) {
  for (int unit = 0; unit < std::ssize(schedule); ++unit) set(unit, schedule[unit]);
}

// Each mode's cost less that of the present one, and then less that of being off.
void CostModel::look_at(int unit, int hour) {
  Outlook& outlook = outlooks_[unit];
  const Mode present = schedule_[unit][hour];
  const Values &below = periods_[hour].below, &from = values(unit, hour, present);
  double off = 0;
  for (int mode = kOff; mode < outlook.modes; ++mode) {
    const float highest =
        mode == present ? 0 : highest_sum(below.of_cut, values(unit, hour, mode).of_cut, from.of_cut);
    if (mode == kOff) off = highest;
    outlook.cost[mode * hours_ + hour] = highest - off;
  }
  outlook.revision[hour] = periods_[hour].revision;
}

double CostModel::best_response(int unit, std::span<Mode> modes, Pin pin) {
  Outlook& outlook = outlooks_[unit];
  double present = outlook.switching_cost;
  for (int t = 0; t < hours_; ++t) {
    if (outlook.revision[t] != periods_[t].revision) look_at(unit, t);
    present += outlook.cost[schedule_[unit][t] * hours_ + t];
  }
  return units_[unit].cheapest(outlook.cost, modes, pin) - present;
}

}  // namespace redline::commitment
