#include "dispatch/model/stage.hpp"

#include <cmath>
#include <limits>

#include "linalg/lanes.hpp"

namespace redline::dispatch {
namespace {

using linalg::clamped;
using linalg::larger;
using linalg::smaller;

constexpr double kNoOutput = std::numeric_limits<double>::quiet_NaN();
constexpr double kPracticallyInfinite = 1e7;  // MW; case files write "no limit" as a huge number too
constexpr double kReachOverSize = 100;

}  // namespace

Market::Market(const Network& grid, const DispatchSettings& chosen, double minutes)
    : network(grid), settings(chosen), offers(grid, chosen), ramp(static_cast<int>(grid.units.size())) {
  double size = 1;
  const auto add = [&](double limit) {
    const bool finite = std::abs(limit) < kPracticallyInfinite;
    size += finite ? std::abs(limit) : 0;
    has_unbounded_offers |= !finite;
  };
  for (int u = 0; u < ramp.size(); ++u) {
    ramp[u] = grid.units[u].ramp * minutes;
    add(grid.units[u].minimum);
    add(grid.units[u].maximum);
  }
  for (const Link& link : grid.links) {
    add(link.minimum);
    add(link.maximum);
  }
  shunt.resize(static_cast<int>(grid.buses.size()));
  for (int b = 0; b < shunt.size(); ++b) {
    shunt[b] = grid.buses[b].shunt;
    size += std::abs(grid.buses[b].demand);
  }
  reach = least_reach = std::max(kReachOverSize * size, kPracticallyInfinite / kReachOverSize);
}

void Market::widen_reach(std::span<const Conditions* const> periods) {
  reach = least_reach;
  for (const Conditions* period : periods) {
    double size = 0;
    for (const double demand : period->demand) size += std::abs(demand);
    reach = std::max(reach, kReachOverSize * size);
  }
}

void Stage::load(const Market& market, const Conditions& now, Topology& grid,
                 std::span<const double> before_low, std::span<const double> before_high) {
  conditions = &now;
  injection_.resize(0);
  if (topology_serial != grid.serial) priced_rows.clear();
  topology_serial = grid.serial;
  topology = &grid;
  if (x.size() == 0) {
    for (Vector* part : {&lower, &upper, &x, &reduced_cost}) part->assign(market.offers.size(), 0);
    for (Vector* part : {&unit_low, &unit_high}) part->assign(market.ramp.size(), 0);
    for (Vector* part : {&normal, &quiet_low, &quiet_high}) part->assign(grid.flow.lines(), 0);
    fixed_injection.assign(grid.flow.buses(), 0);
    ramp_holds.resize(market.ramp.size());
    open_zone.resize(grid.flow.lines());
    terms.resize(grid.flow.lines());
    islands_ = Islands(market.network);
  }
  if (offer_cost.size() == 0 || cost_factor_ != now.cost_factor) apply_cost_factors(market);
  bound_buses(market);
  bound_units(market, before_low, before_high);
  bound_links(market);
  islands_.amend_bounds(market, *this, most_output_);
}

// The refund of curtailment is no part of a unit's own cost.
void Stage::apply_cost_factors(const Market& market) {
  const Offers& offers = market.offers;
  cost_factor_ = conditions->cost_factor;
  offer_cost = offers.cost;
  offer_curvature = offers.curvature;
  for (int j = 0; j < offers.first_link; ++j) {
    const int unit = offers.unit_of[j];
    const double refund = market.network.units[unit].renewable ? market.settings.curtail_cost : 0;
    offer_cost[j] += (cost_factor_[unit] - 1) * (offers.cost[j] + refund);
    offer_curvature[j] *= cost_factor_[unit];
  }
  priced_rows.clear();
}

REDLINE_KERNEL void Stage::bound_buses(const Market& market) {
  const int buses = fixed_injection.size();
  const double* demand = conditions->demand.data();
  double *shed = &upper[market.offers.first_shed], *spill = &upper[market.offers.first_spill];
  std::fill(&lower[market.offers.first_shed], lower.end(), 0.0);
#pragma omp simd
  for (int b = 0; b < buses; ++b) {
    fixed_injection[b] = -demand[b] - market.shunt[b];
    shed[b] = larger(demand[b], 0);
    spill[b] = larger(-demand[b], 0);
  }
}

REDLINE_KERNEL void Stage::bound_units(const Market& market, std::span<const double> before_low,
                                       std::span<const double> before_high) {
  const Offers& offers = market.offers;
  fixed_cost = most_output_ = 0;
  is_clipped = false;
  for (int u = 0; u < unit_low.size(); ++u) {
    const Unit& unit = market.network.units[u];
    const bool on = conditions->unit_on[u] != 0, ramps = on && !unit.renewable && unit.ramp < kInfinity;
    const double most = greatest_output(unit, *conditions, u), least = smaller(conditions->minimum[u], most);
    double low = on ? larger(least, -market.reach) : 0, high = on ? smaller(most, market.reach) : 0;
    is_clipped |= low == -market.reach || high == market.reach;
    ramp_holds[u] = 0;
    if (ramps && !std::isnan(before_low[u])) {
      // Capacity wins where it does not meet the ramp window. If it might not, no row ties the two periods.
      ramp_holds[u] =
          before_high[u] - market.ramp[u] <= high && before_low[u] + market.ramp[u] >= low ? 1 : 0;
      const double slowest = clamped(before_low[u] - market.ramp[u], low, high);
      high = clamped(before_high[u] + market.ramp[u], low, high);
      low = slowest;
    }
    unit_low[u] = ramps ? low : kNoOutput;
    unit_high[u] = ramps ? high : kNoOutput;
    for (int j = offers.first_segment[u]; j < offers.first_segment[u + 1]; ++j) {
      lower[j] = on ? clamped(low, offers.from[j], offers.to[j]) - offers.origin[j] : 0;
      upper[j] = on ? clamped(high, offers.from[j], offers.to[j]) - offers.origin[j] : 0;
    }
    if (!on) continue;
    fixed_cost +=
        cost_factor_[u] * unit.cost.constant + (unit.renewable ? market.settings.curtail_cost * high : 0);
    upper[offers.first_spill + unit.bus] += larger(low, 0);
    most_output_ += high;
  }
}

void Stage::bound_links(const Market& market) {
  for (int k = 0; k < std::ssize(market.network.links); ++k) {
    const Link& link = market.network.links[k];
    const int j = market.offers.first_link + k;
    lower[j] = upper[j] = 0;
    if (conditions->link_on[k] == 0) continue;
    lower[j] = std::max(link.minimum, -market.reach);
    upper[j] = std::min(link.maximum, market.reach);
    fixed_injection[link.to] -= link.fixed_loss;
  }
}

REDLINE_KERNEL void Stage::run_power_flow(const Market& market) {
  const Offers& offers = market.offers;
  const PowerFlow& grid = topology->flow;
  Vector& injection = next_injection_;
  injection.resize(grid.buses());
  const int buses = injection.padded_size();
  const double *shed = &x[offers.first_shed], *spill = &x[offers.first_spill];
  linalg::Sum shortfall_cost;
  linalg::for_each_entry(buses, [&](auto b, auto lane) {
    injection[b] = fixed_injection[b] + shed[b] - spill[b];
    shortfall_cost.add(lane, market.settings.shed_cost * shed[b] + market.settings.spill_cost * spill[b]);
  });
  const int paid_offers = offers.first_shed & -linalg::kLanes;
  linalg::Sum paid;
  linalg::for_each_entry(paid_offers, [&](auto j, auto lane) {
    paid.add(lane, (offer_cost[j] + offer_curvature[j] / 2 * x[j]) * x[j]);
  });
  cost = fixed_cost + shortfall_cost.total() + paid.total();

  for (int j = 0; j < offers.first_link; ++j) injection[offers.bus[j]] += x[j];
  for (int j = offers.first_link; j < offers.end_of_links; ++j) {
    const Link& link = market.network.links[j - offers.first_link];
    injection[link.from] -= x[j];
    injection[link.to] += (1 - link.loss_factor) * x[j];
  }
  imbalance.assign(grid.islands(), 0);
  if (grid.islands() == 1) {
    linalg::Sum sum;
    linalg::for_each_entry(buses, [&](auto b, auto lane) { sum.add(lane, injection[b]); });
    imbalance[0] = sum.total();
  } else {
    for (int b = 0; b < grid.buses(); ++b) imbalance[grid.island_of(b)] += injection[b];
  }
  if (std::equal(injection.begin(), injection.end(), injection_.begin(), injection_.end())) return;
  std::swap(injection_, next_injection_);
  angle.assign(injection_);
  grid.solve(angle, flow);
}

REDLINE_KERNEL void Stage::price_offers(const Market& market) {
  const Offers& offers = market.offers;
  const int paid_offers = offers.first_shed & -linalg::kLanes, buses = price.padded_size();
  linalg::for_each_entry(
      paid_offers, [&](auto j) { reduced_cost[j] = offer_cost[j] - offers.gain[j] * price[offers.bus[j]]; });
  for (int j = offers.first_link; j < offers.end_of_links; ++j) {
    const Link& link = market.network.links[j - offers.first_link];
    reduced_cost[j] -= (1 - link.loss_factor) * price[link.to];
  }
  double *shed = &reduced_cost[offers.first_shed], *spill = &reduced_cost[offers.first_spill];
  const double shed_cost = market.settings.shed_cost, spill_cost = market.settings.spill_cost;
  linalg::for_each_entry(buses, [&](auto b) {
    shed[b] = shed_cost - price[b];
    spill[b] = spill_cost + price[b];
  });
}

}  // namespace redline::dispatch
