#include "dispatch/settlement.hpp"

#include <numbers>
#include <numeric>

#include "linalg/lanes.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {

void Settlement::read(const WorkingSet& set, Dispatch& dispatch) {
  if (window_.market().has_unbounded_offers) refuse_if_unbounded();
  read_offers(dispatch);
  read_lines(dispatch);
  find_price_gaps(set);
  read_prices(dispatch);
  read_binding(set, dispatch);
}

void Settlement::refuse_if_unbounded() const {
  const Market& market = window_.market();
  const Offers& offers = market.offers;
  const Stage& stage = window_[0];
  for (int j = 0; j < offers.end_of_links; ++j) {
    const double gain = std::abs(stage.reduced_cost[j] + stage.offer_curvature[j] * stage.x[j]);
    if (!market.is_at_reach(j, stage.x[j]) || gain < kFeasibility) continue;
    const std::string name = offers.is_link(j) ? "link " + market.network.links[j - offers.first_link].id
                                               : "unit " + market.network.units[offers.unit_of[j]].id;
    throw NoSolutionError("the dispatch is unbounded: give " + name + " a finite limit");
  }
}

REDLINE_KERNEL void Settlement::read_offers(Dispatch& dispatch) const {
  const Market& market = window_.market();
  const Offers& offers = market.offers;
  const Stage& stage = window_[0];
  const int buses = stage.fixed_injection.size(), units = market.ramp.size();
  dispatch.operating_cost = stage.cost;
  dispatch.generation.resize(units);
  double curtailed = 0;
  for (int u = 0; u < units; ++u) {
    const double output = dispatch.generation[u] = offers.output(u, stage.x);
    if (market.network.units[u].renewable) curtailed += offers.output(u, stage.upper) - output;
  }
  dispatch.total_curtailed = curtailed;
  const double *x = stage.x.data(), *shed = x + offers.first_shed, *spill = x + offers.first_spill;
  dispatch.link_flow.assign(x + offers.first_link, x + offers.end_of_links);
  dispatch.shed.assign(shed, shed + buses);
  dispatch.spill.assign(spill, spill + buses);
  const double* demand = stage.conditions->demand.data();
  double total_demand = 0, total_shed = 0, total_spill = 0;
#pragma omp simd reduction(+ : total_demand, total_shed, total_spill)
  for (int b = 0; b < buses; ++b) {
    total_demand += demand[b];
    total_shed += shed[b];
    total_spill += spill[b];
  }
  dispatch.total_demand = total_demand;
  dispatch.total_shed = total_shed;
  dispatch.total_spill = total_spill;
}

REDLINE_KERNEL void Settlement::read_lines(Dispatch& dispatch) const {
  const Stage& stage = window_[0];
  const double *flow = stage.flow.data(), *normal = stage.normal.data();
  dispatch.flow.assign(stage.flow.begin(), stage.flow.end());
  dispatch.zone.assign(stage.flow.size(), 0);
  dispatch.lines_lte = dispatch.lines_ste = 0;
  dispatch.penalty = 0;
  linalg::for_each_where(
      stage.flow.size(), [=](auto l) { return std::abs(flow[l]) - kZoneTolerance > normal[l]; },
      [&](int l) {
        const int zone = zone_of(flow[l], stage.conditions->ratings[l], kZoneTolerance);
        dispatch.zone[l] = zone;
        ++(zone == 1 ? dispatch.lines_lte : dispatch.lines_ste);
        if (window_.penalty() != Penalty::none) dispatch.penalty += zone_penalty(zone, window_.settings());
      });
  dispatch.lines_normal = stage.topology->lines_in_service - dispatch.lines_lte - dispatch.lines_ste;
}

// Where no offer of an island is marginal, its duals can all slide together, and the solver may have stopped
// anywhere. The price of one more MW is at the top of that range, where the next offer starts to move.
void Settlement::find_price_gaps(const WorkingSet& set) {
  const Offers& offers = window_.market().offers;
  const Stage& stage = window_[0];
  const PowerFlow& grid = stage.topology->flow;
  const auto can_rise = [&](int j) { return stage.x[j] < stage.upper[j] - kFeasibility; };
  const auto can_fall = [&](int j) { return stage.x[j] > stage.lower[j] + kFeasibility; };
  price_gap_.assign(grid.islands(), kInfinity);
  for (const WorkingOffer& offer : set.offers) {
    if (offer.stage > 0 || offers.is_link(offer.index) || !can_rise(offer.index) || !can_fall(offer.index))
      continue;
    price_gap_[grid.island_of(offers.bus[offer.index])] = 0;
  }
  if (std::find(price_gap_.begin(), price_gap_.end(), kInfinity) == price_gap_.end()) return;

  const auto limit_gap = [&](int j, int bus, double gain) {
    if (!(gain > 0 ? can_rise(j) : gain < 0 && can_fall(j))) return;
    double& gap = price_gap_[grid.island_of(bus)];
    gap = std::clamp((stage.reduced_cost[j] + stage.offer_curvature[j] * stage.x[j]) / gain, 0.0, gap);
  };
  for (int j = 0; j < offers.size(); ++j) {
    if (!offers.is_link(j)) {
      limit_gap(j, offers.bus[j], offers.gain[j]);
      continue;
    }
    const Link& link = window_.market().network.links[j - offers.first_link];
    if (grid.island_of(link.from) == grid.island_of(link.to)) {
      limit_gap(j, link.from, -link.loss_factor);
    } else {
      limit_gap(j, link.from, -1);
      limit_gap(j, link.to, 1 - link.loss_factor);
    }
  }
}

// More demand also raises the bound on shedding, or lowers that on spill where demand is negative. So the
// balance's dual is cut off at the price of each.
REDLINE_KERNEL void Settlement::read_prices(Dispatch& dispatch) const {
  const Stage& stage = window_[0];
  const PowerFlow& grid = stage.topology->flow;
  const int buses = grid.buses();
  const double shed_cost = window_.settings().shed_cost, spill_cost = window_.settings().spill_cost;
  const double* demand = stage.conditions->demand.data();
  dispatch.price.resize(buses);
  dispatch.energy_price.resize(buses);
  double *price = dispatch.price.data(), *energy = dispatch.energy_price.data();
  const auto settle = [&](int b, double gap) {
    price[b] = linalg::clamped(stage.price[b] + gap, demand[b] < 0 ? -spill_cost : -kInfinity, shed_cost);
  };
  if (grid.islands() == 1) {
    const double gap = price_gap_[0];
#pragma omp simd
    for (int b = 0; b < buses; ++b) settle(b, gap);
    std::fill_n(energy, buses, price[grid.references()[0]]);
    return;
  }
  for (int b = 0; b < buses; ++b) settle(b, price_gap_[grid.island_of(b)]);
  for (int b = 0; b < buses; ++b) energy[b] = price[grid.references()[grid.island_of(b)]];
}

void Settlement::read_binding(const WorkingSet& set, Dispatch& dispatch) const {
  constexpr double kLeastShadowPrice = 1e-6, kDegreesPerUnit = 180 / std::numbers::pi / kAngleScale;
  dispatch.binding.clear();
  dispatch.security_violation = 0;
  for (const Row& row : set.rows) {
    if (row.stage > 0) break;
    if (row.kind == RowKind::balance) continue;
    const double value = window_.activity(row), shadow_price = value > 0 ? -row.dual : row.dual;
    BindingConstraint binding{
        .element = row.element, .value = value, .limit = value, .shadow_price = shadow_price};
    if (row.kind == RowKind::security) {
      const double limit = window_.security_limit({0, row.element}), excess = std::abs(value) - limit;
      binding.kind = BindingConstraint::Kind::security;
      binding.contingency = row.lost;
      binding.limit = std::copysign(limit, value);
      binding.violation = excess > kFeasibility ? excess : 0;
      dispatch.security_violation += binding.violation;
    } else if (row.kind == RowKind::angle) {
      binding.kind = BindingConstraint::Kind::angle;
      binding.value = binding.limit = value * kDegreesPerUnit;
      binding.shadow_price /= kDegreesPerUnit;
    } else if (!row.at_kink) {
      // Not at a limit, but paying a slope: name the rating that it is beyond.
      const Ratings& ratings = window_.ratings({0, row.element});
      if (std::abs(value) < ratings.normal) continue;  // only the proximal term
      binding.limit = std::copysign(std::abs(value) > ratings.lte ? ratings.lte : ratings.normal, value);
    }
    if (std::abs(shadow_price) > kLeastShadowPrice || binding.violation > 0)
      dispatch.binding.push_back(binding);
  }
  dispatch.security_penalty = window_.settings().security_cost * dispatch.security_violation;
}

}  // namespace redline::dispatch
